// npm run bench [-- NAME...] [--alone]. A name is a workload, a suite of them, or one of OTHERS.
import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { PYTHON } from '../test/support/python.js';
import { rounded, table } from './measure.js';
import { race } from './race/race.js';
import { SUITES } from './race/workloads.js';

const PACKAGES =
  'python3-scipy python3-sklearn python3-skimage r-cran-glmnet libopenblas-dev libfftw3-dev gcc';
const WORKLOADS = Object.assign({}, ...Object.values(SUITES));
const OTHERS = [
  'kernels',
  'threads',
  'start',
  'serverless',
  'adapters',
  'lp',
  'sparse',
  'exact',
  'glmnet',
  'single-rows',
  'full-steps',
  'batch',
];

const words = process.argv.slice(2);
const withPeer = !words.includes('--alone');
const asked = words.filter((word) => word !== '--alone');
const names = (asked.length > 0 ? asked : ['main', ...OTHERS]).flatMap((name) =>
  name in SUITES ? Object.keys(SUITES[name]) : name,
);

function fail(message) {
  console.error(message);
  process.exit(1);
}

const unknown = names.find((name) => !(name in WORKLOADS || OTHERS.includes(name)));
if (unknown)
  fail(
    `No benchmark ${unknown}. There are: ${[...Object.keys(SUITES), ...Object.keys(WORKLOADS), ...OTHERS].join(', ')}`,
  );

const runs = (command, ...rest) => spawnSync(command, rest, { encoding: 'utf8' }).status === 0;
const needsR = withPeer && names.some((name) => name.startsWith('path'));
if (
  !runs(PYTHON, '-c', 'import scipy, sklearn, skimage') ||
  (needsR && !runs('Rscript', '-e', 'library(glmnet)'))
) {
  fail(
    `The peers are missing. On Debian: apt-get install ${PACKAGES}\nSet PYTHON to use another interpreter.`,
  );
}

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}`);
const raced = names.filter((name) => name in WORKLOADS);
if (raced.length > 0) {
  const row = table(
    'Solvers (ours / peer)',
    'Workload',
    'Peer',
    'Speed-up',
    'Warm, ms',
    'First solve, ms',
    'With set-up, ms',
    'Peak MB',
    'Effort',
  );
  mkdirSync('out/race', { recursive: true });
  for (const name of raced) {
    const outcome = await race(await WORKLOADS[name](), { withPeer });
    const { ours, peer } = outcome;
    const both = (key, unit, digits) =>
      [ours, peer].flatMap((entry) => (entry ? rounded(entry[key] * unit, digits) : [])).join(' / ');
    const times = ['seconds', 'firstSeconds', 'coldSeconds'].map((key) => both(key, 1000));
    row(
      name,
      peer?.name ?? '',
      peer ? rounded(peer.seconds / ours.seconds, 2) : '',
      ...times,
      both('peakBytes', 1e-6),
      both('effort', 1, 2),
    );
    writeFileSync(`out/race/${name}.json`, JSON.stringify(outcome));
  }
}
for (const name of OTHERS) if (names.includes(name)) await import(`./${name}.js`);
