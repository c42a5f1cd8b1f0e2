import { Matrix } from '../linalg/matrix.js';
import type { Random } from '../linalg/random.js';
import { Vector } from '../linalg/vector.js';
import { selectRows } from '../operators/algebra/subset.js';
import { DenseMap, denseFromEntries } from '../operators/matrices/dense.js';
import { dct } from '../operators/transforms/dct.js';
import type { Operator } from '../operators/types.js';
import { checkChoice, checkInteger, checkSize } from '../runtime/checks.js';
import { scope } from '../runtime/heap.js';
import { drawSign, drawSubset, streamFor } from './draws.js';
import { checkProblemOptions, type Problem, type ProblemOptions, problemOf } from './problem.js';

export interface CompressedSensingOptions extends ProblemOptions {
  rows: number;
  cols: number;
  /** How many entries of the truth are not zero. */
  nonzeros: number;
  /** Entries N(0, 1/rows) (the default) or ±1/√rows, or random rows of the orthonormal DCT, matrix-free. */
  matrix?: 'gaussian' | 'bernoulli' | 'dct';
  /** The non-zero entries: standard normal (the default), ±1, or the moduli of standard normal values. */
  amplitudes?: 'gaussian' | 'signs' | 'positive';
}

export interface SparseProblem extends Problem {
  /** Where the truth is not zero, in increasing order. */
  readonly support: Int32Array;
}

function sensingMatrix(kind: string, rows: number, cols: number, random: Random): Operator {
  if (kind === 'dct')
    return selectRows(dct(cols), drawSubset(random, cols, checkInteger(rows, 'rows', 1, cols)));
  const size = 1 / Math.sqrt(rows);
  if (kind === 'bernoulli') return denseFromEntries(rows, cols, () => size * drawSign(random));
  const entries = checkSize(rows * cols, 'rows times cols');
  return new DenseMap(
    rows,
    cols,
    () => new Matrix(random.fillNormal(Vector.empty(entries)).scale(size), rows, cols),
  );
}

/** Random measurements of a sparse vector. The seed draws the matrix, the vector and the noise. */
export function compressedSensing(options: CompressedSensingOptions): SparseProblem {
  checkProblemOptions(options, 'compressedSensing', ['rows', 'cols', 'nonzeros', 'matrix', 'amplitudes']);
  const [rows, cols] = [checkSize(options.rows, 'rows'), checkSize(options.cols, 'cols')];
  const matrix = checkChoice(options.matrix ?? 'gaussian', 'matrix', ['gaussian', 'bernoulli', 'dct']);
  const amplitudes = checkChoice(options.amplitudes ?? 'gaussian', 'amplitudes', [
    'gaussian',
    'signs',
    'positive',
  ]);
  const random = streamFor('signal', options.seed);
  const support = drawSubset(random, cols, checkInteger(options.nonzeros, 'nonzeros', 0, cols));
  const normal = scope(() => random.fillNormal(Vector.empty(support.length)).toArray());
  const amplitude = { gaussian: Number, signs: Math.sign, positive: Math.abs }[amplitudes];
  const truth = new Float64Array(cols);
  for (const [k, index] of support.entries()) truth[index] = amplitude(normal[k]);
  const A = sensingMatrix(matrix, rows, cols, streamFor('matrix', options.seed));
  return { ...problemOf(A, truth, options), support };
}
