import { Control } from '../../iteration/control.js';
import type { Measures, SolverOptions, Status } from '../../iteration/result.js';
import type { Matrix } from '../../linalg/matrix.js';
import { selectLargest } from '../../linalg/select.js';
import { Vector } from '../../linalg/vector.js';
import { readData, readOperator } from '../../operators/convert.js';
import type { LinearMap } from '../../operators/linear-map.js';
import type { OperatorLike } from '../../operators/types.js';
import { checkFlag, checkInteger, type NumberArray } from '../../runtime/checks.js';
import { unsupported } from '../../runtime/errors.js';
import * as kernels from '../../runtime/kernels.js';
import { emptyIndices, type Indices } from '../../runtime/span.js';
import {
  DISCREPANCY_STOP_OPTIONS,
  type DiscrepancyStop,
  residualTarget,
} from '../../solvers/least-squares/krylov.js';

export interface GreedyOptions extends SolverOptions, DiscrepancyStop {
  /** Whether to work with columns of unit norm. Default true; turn it off only if they have that already. */
  normalise?: boolean;
}

export interface SparsityOptions extends GreedyOptions {
  /** The most non-zero entries: the paper's k. */
  nonzeros: number;
}

/** What all pursuits share: A with unit columns, the iterate in the user's units, and the tests on its residual. */
export class GreedyProblem {
  readonly control: Control;
  readonly A: LinearMap;
  readonly b: Vector;
  readonly x: Vector;
  /** b − A x */
  readonly residual: Vector;
  /** Zero for a zero column. */
  readonly inverseNorms: Vector;
  private readonly scores: Vector;
  private readonly room: Indices;
  private readonly bound: number;
  private readonly target: number | undefined;

  constructor(
    readonly method: string,
    operator: OperatorLike,
    data: NumberArray,
    options: GreedyOptions,
    ownOptions: readonly string[],
  ) {
    this.control = new Control(options, method, [...ownOptions, 'normalise', ...DISCREPANCY_STOP_OPTIONS]);
    const A = readOperator(operator);
    if (A.complexInput) throw unsupported(`${method} needs real unknowns; found an A whose input is complex`);
    this.A = A;
    this.b = readData(data, A);
    this.x = this.control.start(A.cols) ?? Vector.zeros(A.cols);
    if (this.b.norm() === 0) this.x.fill(0);
    this.residual = this.b.clone();
    if (options.x0) A.residual(this.x, this.b, this.residual).scale(-1);
    this.scores = Vector.empty(A.cols);
    this.room = emptyIndices(A.cols);
    this.inverseNorms = Vector.empty(A.cols).fill(1);
    if (checkFlag(options.normalise, 'normalise', true))
      this.inverseNorms.divide(this.inverseNorms, this.scores.sqrt(A.columnSquares()));
    this.bound = (this.control.tolerance ?? 1e-10) * this.b.norm();
    this.target = residualTarget(options, this.b);
  }

  /** The most columns that can be independent. */
  get capacity(): number {
    return Math.min(this.A.rows, this.A.cols);
  }

  checkNonzeros(value: unknown): number {
    return checkInteger(value, 'nonzeros', 1, this.capacity);
  }

  /** The inner products of y with the unit columns. */
  correlate(y: Vector, out: Vector): Vector {
    return this.A.adjointInto(y, out).multiply(out, this.inverseNorms);
  }

  /** The unit columns at `indices`, as the first rows of `room`. */
  columns(indices: Indices, room: Matrix): Matrix {
    const factors = this.scores.part(0, indices.length).gather(this.inverseNorms, indices);
    return this.A.copyColumns(indices, room.window(0, indices.length)).scale(factors);
  }

  /** x as coefficients of the unit columns. */
  coefficients(out: Vector): Vector {
    return out.divide(this.x, this.inverseNorms);
  }

  setCoefficients(values: Vector, indices: Indices): void {
    this.x.fill(0).scatterAdd(values, indices).multiply(this.x, this.inverseNorms);
  }

  /** The positions, in order, of the `count` largest magnitudes above `floor`. They last until the next call. */
  largest(values: Vector, count: number, floor = 0): Indices {
    const scores = this.scores.part(0, values.length);
    kernels.vectorMagnitudes(values.length, values, scores);
    return selectLargest(scores, floor, this.room.part(0, Math.min(count, values.length)));
  }

  fits(): Status | undefined {
    const size = this.residual.norm();
    if (this.target !== undefined && size <= this.target) return 'discrepancy';
    return size <= this.bound ? 'converged' : undefined;
  }

  measure(): Measures {
    const residualNorm = this.A.residual(this.x, this.b, this.residual).scale(-1).norm();
    return { objective: residualNorm ** 2 / 2, residualNorm };
  }
}
