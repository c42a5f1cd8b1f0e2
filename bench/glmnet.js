// Cross-validated paths against cv.glmnet, on one thread: node bench/glmnet.js [CASE...]
// Both standardise, fit an intercept, and get the same ten folds. Each keeps its default tolerance.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { configure, dense, solve, solvePath, sparse } from 'wellposed';
import { seeded } from '../test/support/random.js';
import { processorSeconds, rounded, table } from './measure.js';

const FOLDS = 10;
const [DENSE, SPARSE] = [
  { rows: 500, cols: 2000 },
  { rows: 2000, cols: 10_000, perRow: 50 },
];
const CASES = {
  'elastic-net-dense': { ...DENSE, loss: 'squares', l1Ratio: 0.5 },
  'elastic-net-sparse': { ...SPARSE, loss: 'squares', l1Ratio: 0.5 },
  'logistic-dense': { ...DENSE, loss: 'logistic', l1Ratio: 1 },
  'logistic-sparse': { ...SPARSE, loss: 'logistic', l1Ratio: 1 },
};

/** Dense neighbours are correlated by a half. Sparse columns grow rarer with their number, as words do. */
function entriesOf({ rows, cols, perRow }, random) {
  if (!perRow) {
    let last = 0;
    return { value: new Float64Array(rows * cols).map(() => (last = 0.5 * last + random.normal())) };
  }
  const places = Array.from({ length: rows }, () => [
    ...new Set(Array.from({ length: perRow }, () => Math.floor(cols * random.uniform() ** 3))),
  ]);
  const col = Int32Array.from(places.flat());
  const row = Int32Array.from(places.flatMap((own, i) => own.map(() => i)));
  return { row, col, value: Float64Array.from(col, () => 0.5 + random.uniform()) };
}

function standardScores(values) {
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  const deviation = Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length);
  return values.map((value) => (value - mean) / deviation);
}

function problemOf(spec) {
  const { rows, cols, loss } = spec;
  const random = seeded(1);
  const entries = entriesOf(spec, random);
  const A = entries.row ? sparse({ rows, cols, ...entries }) : dense(entries.value, rows, cols);
  const signal = standardScores(
    A.apply(new Float64Array(cols).map((_, j) => (j < 90 && j % 3 === 0 ? random.normal() : 0))),
  );
  // glmnet scales b to unit variance, which changes an elastic net unless b has that already.
  const b =
    loss === 'logistic'
      ? signal.map((z) => Number(random.uniform() < 1 / (1 + Math.exp(-3 * z))))
      : standardScores(signal.map((z) => z + 0.5 * random.normal()));
  return { entries, A, b, folds: b.map((_, i) => i % FOLDS) };
}

function glmnet({ rows, cols, loss, l1Ratio }, { entries, b, folds }) {
  const folder = mkdtempSync(join(tmpdir(), 'glmnet-'));
  try {
    for (const [name, values] of Object.entries({ ...entries, b, folds }))
      writeFileSync(join(folder, name), Float64Array.from(values));
    const script = fileURLToPath(new URL('peers/glmnet.R', import.meta.url));
    const words = [script, folder, loss === 'logistic' ? 'binomial' : 'gaussian', l1Ratio, rows, cols].map(
      String,
    );
    const env = { ...process.env, OPENBLAS_NUM_THREADS: '1' };
    const [seconds, lambda, score] = execFileSync('Rscript', words, { encoding: 'utf8', env })
      .split(' ')
      .map(Number);
    const lambdas = new Float64Array(new Uint8Array(readFileSync(join(folder, 'lambdas'))).buffer);
    return { seconds, score, lambda: rows * lambda, lambdas: lambdas.map((value) => rows * value) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const fastest = (body) =>
  [0, 1].map(() => processorSeconds(body)).reduce((p, q) => (p.seconds < q.seconds ? p : q));

configure({ threads: 1 });
const row = table(
  "Ten-fold cross-validation, and the whole path at glmnet's λ",
  ...[
    'Case',
    'glmnet, s',
    'Our cv, s',
    'Our path, s',
    'Speed-up',
    'Path alone, as 1/11 of glmnet',
    'Converged',
    'λ, ours / glmnet',
    'Held-out error, ours / glmnet',
  ],
);
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CASES)) {
  const spec = CASES[name];
  if (!spec) throw new Error(`there is no case ${name}; expected any of ${Object.keys(CASES).join(', ')}`);
  const problem = problemOf(spec);
  const { A, b, folds } = problem;
  const theirs = glmnet(spec, problem);
  const options = {
    penalty: 'elastic-net',
    l1Ratio: spec.l1Ratio,
    loss: spec.loss,
    intercept: true,
    standardise: true,
  };
  // Our rule has a coarser grid than glmnet's, and stops once it is past the minimum.
  const chosen = fastest(() => solve(A, b, { ...options, lambda: 'cv', folds }));
  const path = fastest(() => solvePath(A, b, { ...options, lambdas: theirs.lambdas }));
  const { curve, lambda, converged } = chosen.value;
  row(
    name,
    ...[theirs.seconds, chosen.seconds, path.seconds].map((seconds) => rounded(seconds)),
    rounded(theirs.seconds / (chosen.seconds + path.seconds)),
    rounded(theirs.seconds / (FOLDS + 1) / path.seconds),
    converged && path.value.converged,
    rounded(lambda / theirs.lambda),
    rounded(Math.min(...curve.map(({ score }) => score)) / theirs.score, 4),
  );
}
