// Solving with a weighted sum of Jacobians plus a multiple of the identity.
import { Lu } from '../../linalg/lu.js';
import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import { VectorCallback } from '../../operators/callback.js';
import type { Linearisation, NonlinearMap } from '../../operators/nonlinear-map.js';
import { checkFunction } from '../../runtime/checks.js';
import { emptyIndices, type Indices } from '../../runtime/span.js';

/** b ← M⁻¹ b, valid until the next factorisation. */
export type Solve = (b: Vector) => Vector;

/** Each function returns undefined if its matrix is singular. */
export interface ShiftedJacobian {
  /** For F′(x) + shift I, where `point` stands at x. */
  at(x: Vector, point: Linearisation, shift: number): Solve | undefined;
  /** For weight F′(v) + (1 − weight) F′(x) + shift I, with the x of the last call of `at`. */
  blended(v: Vector, weight: number, shift: number): Solve | undefined;
}

/**
 * Your own solver for (Σ weight F′(x) + shift I) out = rhs, with one or two terms in the sum. It returns the function
 * that solves, which is used a few times, or nothing if the matrix is singular.
 */
export type ShiftedSolver = (
  terms: { x: Float64Array; weight: number }[],
  shift: number,
) => ((rhs: Float64Array, out: Float64Array) => unknown) | undefined;

/** Pivoted LU, since the Jacobian of a monotone map need not be symmetric. */
export class DenseJacobian implements ShiftedJacobian {
  private readonly first: Matrix;
  private readonly work: Matrix;
  private readonly pivots: Indices;
  private readonly other: Linearisation;
  private readonly value: Vector;

  constructor(F: NonlinearMap) {
    [this.first, this.work] = [Matrix.empty(F.cols, F.cols), Matrix.empty(F.cols, F.cols)];
    this.pivots = emptyIndices(F.cols);
    this.other = F.linearisation();
    this.value = Vector.empty(F.cols);
  }

  at(_x: Vector, point: Linearisation, shift: number): Solve | undefined {
    this.work.copy(point.derivative().copyRows(undefined, this.first));
    return this.factor(shift);
  }

  blended(v: Vector, weight: number, shift: number): Solve | undefined {
    const { other, work } = this;
    if (!other.evaluate(v, this.value).isFinite()) return undefined;
    other.derivative().copyRows(undefined, work);
    if (weight !== 1) work.data.combine(weight, work.data, 1 - weight, this.first.data);
    return this.factor(shift);
  }

  private factor(shift: number): Solve | undefined {
    const lu = Lu.factor(this.work.addDiagonal(shift), this.pivots);
    return lu && ((b) => lu.solve(b));
  }
}

export class CallbackJacobian implements ShiftedJacobian {
  private x: Float64Array = new Float64Array(0);

  constructor(private readonly solver: ShiftedSolver) {
    checkFunction(solver, 'shiftedSolver');
  }

  at(x: Vector, _point: Linearisation, shift: number): Solve | undefined {
    this.x = x.toArray();
    return this.prepare([{ x: this.x, weight: 1 }], shift);
  }

  blended(v: Vector, weight: number, shift: number): Solve | undefined {
    const rest = weight === 1 ? [] : [{ x: this.x, weight: 1 - weight }];
    return this.prepare([{ x: v.toArray(), weight }, ...rest], shift);
  }

  private prepare(...system: Parameters<ShiftedSolver>): Solve | undefined {
    const solve = this.solver(...system);
    if (solve === undefined) return undefined;
    const name = 'the result of shiftedSolver';
    const callback = new VectorCallback(name, checkFunction(solve, name));
    return (b) => callback.run(b, b);
  }
}
