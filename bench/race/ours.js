// wellposed as a contestant. The effort is its tolerance.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import * as wellposed from 'wellposed';
import { peakBytes } from '../measure.js';
import { readNumbers, writeNumbers } from './contestant.js';

const { basisPursuit, compose, convolution, dct, dense, lasso, lassoPath, restriction } = wellposed;
const { solveMany, sparse, tikhonov, totalVariation } = wellposed;

const folder = process.argv[2];
const given = JSON.parse(readFileSync(join(folder, 'problem.json'), 'utf8'));
for (const file of readdirSync(folder).filter((name) => /(?<!^x)\.(f64|i32)$/.test(name))) {
  given[file.slice(0, -4)] = readNumbers(join(folder, file));
}
if (process.env.BENCH_THREADS) wellposed.configure({ threads: Number(process.env.BENCH_THREADS) });

const { rows, cols, b, lambda, lambdas, indptr, indices, data } = given;
const matrix = (format) =>
  given.A ? dense(given.A, rows, cols) : sparse({ format, rows, cols, indptr, indices, data });
const blur = ({ kernel, height, width, boundary }) =>
  convolution({ kernel, kernelShape: [15, 15], shape: [height, width], boundary });

const [build, solve] = {
  lasso: [() => matrix('csc'), (A, tolerance) => lasso(A, b, { lambda: lambdas[0], tolerance })],
  elastic: [
    () => matrix('csc'),
    (A, tolerance) =>
      wellposed.solve(A, b, {
        penalty: 'elastic-net',
        l1Ratio: given.l1Ratio,
        lambda: lambdas[0],
        tolerance,
      }),
  ],
  path: [() => matrix('csc'), (A, tolerance) => lassoPath(A, b, { lambdas, tolerance })],
  nnls: [
    matrix,
    (A, tolerance) =>
      solveMany(A, { data: given.B, count: given.count }, { penalty: 'none', nonnegative: true, tolerance }),
  ],
  decay: [
    matrix,
    (A, tolerance) => {
      const regulariser = Array.from({ length: cols - 2 }, (_, i) =>
        new Float64Array(cols).map((_, j) => [1, -2, 1][j - i] ?? 0),
      );
      return solveMany(
        A,
        { data: given.B, count: given.count },
        { regulariser, lambda, nonnegative: true, tolerance },
      );
    },
  ],
  unmixing: [
    matrix,
    (A, tolerance) => solveMany(A, { data: given.B, count: given.count }, { simplex: true, tolerance }),
  ],
  bounded: [matrix, (A, tolerance) => wellposed.solve(A, b, { lower: 0, upper: 1, tolerance })],
  pursuit: [
    () => compose(restriction(given.kept, given.size), dct(given.size)),
    (A, tolerance) => basisPursuit(A, b, { noise: given.noise, tolerance }),
  ],
  tv: [
    () => blur(given),
    (A, tolerance) => totalVariation(A, b, { lambda, boundary: given.boundary, tolerance }),
  ],
  tikhonov: [() => matrix('csr'), (A, tolerance) => tikhonov(A, b, { lambda, tolerance })],
}[given.kind];

const began = performance.now();
const A = build();
const setUp = (performance.now() - began) / 1000;

for await (const line of createInterface({ input: process.stdin })) {
  const before = performance.now();
  const { x, iterations } = solve(A, Number(line));
  const seconds = (performance.now() - before) / 1000;
  writeNumbers(folder, 'x', x);
  console.log(seconds, setUp, peakBytes(), iterations ?? '');
}
