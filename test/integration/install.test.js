// The package as users get it: from a tarball and from git, outside the checkout.
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { ROOT, run } from '../support/process.js';

const scratch = mkdtempSync(join(tmpdir(), 'wellposed-install-'));
const source = join(scratch, 'source');
const entries = Object.keys(manifest.exports)
  .filter((name) => manifest.exports[name].import)
  .map((name) => join('wellposed', name));

beforeAll(() => {
  for (const file of run('git', ['ls-files', '--cached', '--others', '--exclude-standard'])
    .stdout.trim()
    .split('\n')) {
    if (!existsSync(join(ROOT, file))) continue;
    mkdirSync(dirname(join(source, file)), { recursive: true });
    cpSync(join(ROOT, file), join(source, file));
  }
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid'];
  for (const words of [
    ['init', '-q'],
    ['add', '-A'],
    [...identity, 'commit', '-qm', 'Snapshot'],
  ])
    run('git', words, { cwd: source });
});
afterAll(() => rmSync(scratch, { recursive: true }));

/** An environment whose PATH has Node, npm and a shell, and nothing else. */
function withoutCompilers() {
  const PATH = mkdtempSync(join(scratch, 'bin-'));
  for (const name of ['node', 'npm', 'sh'])
    symlinkSync(run('sh', ['-c', `command -v ${name}`]).stdout.trim(), join(PATH, name));
  return { ...process.env, PATH };
}

function packed() {
  const { stdout } = run('npm', ['start'], { cwd: source, env: withoutCompilers(), timeout: 400_000 });
  expect(stdout).toMatch(/lambda .*\nerror before .*\nerror after .*\ntime /);
  run('npm', ['pack'], { cwd: source });
  return inReadme(/\.tgz$/);
}

/** What the README says to install, for our clone. */
function inReadme(pattern) {
  const origins = readFileSync(join(ROOT, 'README.md'), 'utf8').match(/(?<=^npm install )\S+/gm);
  return origins.find((origin) => pattern.test(origin)).replace('/path/to/clone', source);
}

describe.each([
  ['a tarball', packed],
  ['git', () => inReadme(/^git/)],
])('installed from %s', (_, origin) => {
  const cwd = mkdtempSync(join(scratch, 'user-'));
  const node = (file, text) => {
    writeFileSync(join(cwd, file), text);
    return JSON.parse(run(process.execPath, ['--no-experimental-require-module', file], { cwd }).stdout);
  };
  const mainJob = `
    const { x } = solve([[1, 0], [0, 1]], [3, 0.5], { penalty: 'l1', lambda: 1 });
    const before = runtimeInfo().liveBytes;
    const { A } = shaw(16);
    console.log(JSON.stringify([...x, runtimeInfo().liveBytes > before]));`;

  beforeAll(() => {
    writeFileSync(join(cwd, 'package.json'), '{}');
    // Two adapters need ml-matrix. BullMQ stays out, as it does for most users.
    run('npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', origin(), 'ml-matrix'], {
      cwd,
      timeout: 400_000,
    });
  });

  test('import runs the main job, and the entry points share one engine', () => {
    const imports = `${entries.map((name) => `import '${name}';`).join('')} import { solve, runtimeInfo } from 'wellposed'; import { shaw } from 'wellposed/problems';`;
    expect(node('main.mjs', imports + mainJob)).toEqual([2, 0, true]);
  });

  test('so does require', () => {
    const imports = `${entries.map((name) => `require('${name}');`).join('')} const { solve, runtimeInfo } = require('wellposed'), { shaw } = require('wellposed/problems');`;
    expect(node('main.cjs', imports + mainJob)).toEqual([2, 0, true]);
  });

  test('require reads and writes every format, and the command writes its report', () => {
    const script = `
      const { readArray, writeArray } = require('wellposed/io');
      const copy = (type) => writeArray('x.' + type, [[0, 1]]).then(() => readArray('x.' + type));
      Promise.all(['csv', 'json', 'npy', 'npz', 'mtx', 'mat', 'png', 'tif', 'sgy'].map(copy))
        .then((arrays) => console.log(JSON.stringify(arrays.map(({ data }) => data.join()))));`;
    expect(node('files.cjs', script)).toEqual(Array(9).fill('0,1'));
    run(
      join(cwd, 'node_modules/.bin/wellposed'),
      ['denoise', 'x.png', '--lambda', '0.1', '--report', 'x.html'],
      { cwd },
    );
    expect(readdirSync(cwd)).toContain('x.html');
  });

  test('the pool finds its threads, the queue names what it lacks, and fft.js is replaced', () => {
    const job = `
      const found = [createPool().solve([[2]], [6]).then(({ x }) => x[0]), connectQueue({ redis: 'redis://127.0.0.1:1' }).catch((error) => error.message)];
      Promise.all([...found, new FFT(4).size]).then((values) => console.log(JSON.stringify(values)));`;
    const imports = [
      ['{ createPool }', 'batch'],
      ['{ connectQueue }', 'queue'],
      ['FFT', 'backend/fft.js'],
    ];
    const expected = [expect.closeTo(3, 12), expect.stringContaining('npm install bullmq ioredis'), 4];
    expect(
      node(
        'pool.mjs',
        imports.map(([names, entry]) => `import ${names} from 'wellposed/${entry}';`).join('') + job,
      ),
    ).toEqual(expected);
    expect(
      node(
        'pool.cjs',
        imports.map(([names, entry]) => `const ${names} = require('wellposed/${entry}');`).join('') + job,
      ),
    ).toEqual(expected);
  });

  test('the main entry loads no other package', () => {
    const script = `require('wellposed'); console.log(JSON.stringify(Object.keys(require.cache).filter((path) => /node_modules.(?!wellposed)/.test(path))));`;
    expect(node('alone.cjs', script)).toEqual([]);
  });

  test('the command line runs the main job', () => {
    writeFileSync(join(cwd, 'A.csv'), '1,0\n0,1\n');
    writeFileSync(join(cwd, 'b.csv'), '3\n0.5\n');
    const { stdout } = run(
      join(cwd, 'node_modules/.bin/wellposed'),
      ['solve', 'A.csv', 'b.csv', '--penalty', 'l1', '--lambda', '1', '--json'],
      { cwd },
    );
    expect(JSON.parse(stdout)).toMatchObject({ x: [2, 0], status: 'converged' });
  });

  const WRONG_OPTIONS = [
    "{ penalty: 'l3' }",
    "{ penalty: 'l1', method: 'fsita' }",
    "{ penalty: 'l1', l1Ratio: 0.5 }",
    "{ penalty: 'tv', weights: [1] }",
    "{ penalty: 'group' }",
    "{ loss: 'huber' }",
    '{ huberThreshold: 1 }',
    '{ noise: 1, noiseStd: 1 }',
    '{ noise: 1, lambda: 1 }',
    "{ noise: 1, lambda: 'gcv' }",
  ];

  test('its types check, as ESM and as CommonJS', () => {
    const text = `
      ${entries.map((name, i) => `import * as entry${i} from '${name}';`).join('\n')}
      import { dense, solve, type Result } from 'wellposed';
      import FFT from 'wellposed/backend/fft.js';
      const fft: FFT = new FFT(4);
      const result: Result = solve(dense([[1]]), [1], { penalty: 'tv', noiseStd: 0.1 });
      const F = { rows: 1, cols: 1, apply() {}, jacobian: () => [[1]] };
      const shift: number | undefined = solve(F, [1], { method: 'newton-lavrentiev', noise: 0.1 }).shift;
      solve([[1]], [1], { method: 'kaczmarz', noise: 0.1, sampler: (k) => k % 1 });
      entry0.solveMany(F, [[1]], { noise: [0.1], stepRule: 'constant' });
      const job: import('wellposed/batch').BatchOptions[] = [{ method: 'kaczmarz', seed: 1 }, { nonzeros: 2 }, { penalty: 'tv' }];
      // @ts-expect-error
      solve(F, [1], { method: 'landweber', variant: 'averaged' });
      for (const penalty of ['l1', 'l2', 'tv'] as const) solve([[1]], [1], { penalty, lambda: 1, method: 'fista' });
      const options: entry0.SolveOptions = { penalty: 'group', groups: 1, loss: 'huber', huberThreshold: 1 };
      solve([[1]], [1], { ...options, maxIterations: 5 });
      solve([[1]], [1], { penalty: { value: () => 0, prox() {} }, lambda: 'gcv' });
      solve([[1]], [1], { nonzeros: 1, noise: 0.1 });
      entry0.solveMany([[1]], [[1]], { penalty: 'l1', lambda: [1] });
      ${WRONG_OPTIONS.map((wrong) => `// @ts-expect-error\nsolve([[1]], [1], ${wrong});`).join('\n')}`;
    for (const file of ['types.mts', 'types.cts']) writeFileSync(join(cwd, file), text);
    const settings = [
      '--noEmit',
      '--strict',
      '--module',
      'node16',
      '--lib',
      'es2022',
      '--typeRoots',
      join(ROOT, 'node_modules/@types'),
      '--types',
      'node',
    ];
    expect(
      run(join(ROOT, 'node_modules/.bin/tsc'), [...settings, 'types.mts', 'types.cts'], { cwd }).stdout,
    ).toBe('');
  });
});
