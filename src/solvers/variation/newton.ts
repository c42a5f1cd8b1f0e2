import type { Measures, Status } from '../../iteration/result.js';
import { Cholesky } from '../../linalg/cholesky.js';
import { Matrix } from '../../linalg/matrix.js';
import { positiveRoot } from '../../linalg/roots.js';
import { Vector } from '../../linalg/vector.js';
import { gramOf } from '../../operators/gram.js';
import { scope } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import type { VariationMethod } from './iteration.js';
import type { VariationProblem } from './problem.js';

/** The first and the largest weight ρ, in units of λ over the size of x. */
const FIRST_WEIGHT = 30;
const HEAVIEST = 1e10;
const GROWTH = 5;
/** The multipliers move once a Newton step gains no more than this share of what their move does. */
const INEXACT = 0.1;
/** The share of their curvature that differences keep outside the ball. It keeps the system regular. */
const DAMPING = 1e-7;
/** Moves of the multipliers at the largest weight after which rounding is taken to have won. */
const PATIENCE = 30;

/**
 * The augmented Lagrangian method with semismooth Newton steps: Li, Sun and Toh, "A highly efficient semismooth Newton
 * augmented Lagrangian method for solving lasso problems". With the multipliers p of the differences and u ≤ 0 of the
 * bound, it solves Aᵀ(Az − b) + Dᵀ proj(p + ρDz) + min(0, u + σz) = 0. A step factors one matrix, and the number of
 * steps hardly depends on the condition of A.
 */
export class VariationNewton implements VariationMethod {
  readonly method = 'newton';
  readonly maxIterations = 2000;
  readonly x: Vector;
  private readonly gram: Matrix;
  private readonly hessian: Matrix;
  private readonly z: Vector;
  private readonly p: Vector;
  private readonly u: Vector;
  private readonly sigma: Vector;
  /** p + ρDz and u + σz. They are updated and not recomputed, since a large ρ would magnify the rounding of z. */
  private readonly slopes: Vector;
  private readonly levels: Vector;
  /** Their projections, which are the next multipliers. */
  private readonly field: Vector;
  private readonly bound: Vector;
  private rho = 1;
  private unitWeight = 1;
  private tolerance = 0;
  private heavyRounds = 0;
  private objective = 0;

  constructor(private readonly problem: VariationProblem) {
    const { A, model } = problem;
    this.gram = gramOf(A);
    this.hessian = Matrix.empty(A.cols, A.cols);
    const vectors = (count: number, length: number): Vector[] =>
      new Array(count).fill(length).map(Vector.zeros);
    [this.x, this.z, this.u, this.sigma, this.levels, this.bound] = vectors(6, A.cols);
    [this.p, this.slopes, this.field] = vectors(3, model.D.fieldLength);
  }

  restart(p?: Vector): void {
    this.bound.fill(0);
    if (p) this.field.copy(p);
    else this.field.fill(0);
  }

  rescale(factor: number): void {
    this.field.scale(factor);
  }

  begin(tolerance: number): void {
    const { A, b, lambda } = this.problem;
    this.tolerance = tolerance;
    this.heavyRounds = 0;
    this.unitWeight = (lambda * Math.sqrt(A.cols)) / (Math.max(this.x.norm(), b.norm() / A.normBound()) || 1);
    this.z.copy(this.x);
    this.moveMultipliers(FIRST_WEIGHT * this.unitWeight);
  }

  stop(): Status | undefined {
    const { objective, error } = this.problem.appraise(this.x, this.field);
    this.objective = objective;
    if (error <= this.tolerance) return 'converged';
    return this.heavyRounds >= PATIENCE ? 'stalled' : undefined;
  }

  merit(): number {
    return this.objective;
  }

  step(): void {
    const { x, z, p, u, sigma, field, bound, rho } = this;
    const gain = scope(() => this.descend());
    const change = x.combine(1, u, -1, bound);
    const worth = field.distance(p) ** 2 / rho + change.divide(change.multiply(change, change), sigma).sum();
    if (this.problem.model.nonnegative) x.divide(x.clamp(0, Infinity, this.levels), sigma);
    else x.copy(z);
    if (gain > INEXACT * worth) return;
    if (rho >= HEAVIEST * this.unitWeight) this.heavyRounds++;
    this.moveMultipliers(Math.min(HEAVIEST * this.unitWeight, GROWTH * rho));
  }

  measure(): Measures {
    return this.problem.measure(this.x, this.field);
  }

  private moveMultipliers(rho: number): void {
    const { z, p, u, sigma } = this;
    const { A, model } = this.problem;
    this.rho = rho;
    p.copy(this.field);
    model.D.apply(z, this.slopes).scale(rho).add(1, p);
    if (!model.nonnegative) return;
    u.copy(this.bound);
    sigma.scale(rho / (FIRST_WEIGHT * this.unitWeight), A.columnSquares(), rho);
    this.levels.multiply(sigma, z).add(1, u);
  }

  /** out = the projection of from + step D direction on the dual ball. */
  private project(step: number, direction: Vector, from: Vector, out: Vector): Vector {
    const { lambda, model } = this.problem;
    kernels.variationAscentStep(...model.D.grid, model.isotropic, lambda, step, direction, from, out);
    return out;
  }

  /** One Newton step with an exact line search. Returns the rate at which it set out downhill. */
  private descend(): number {
    const { z, slopes, levels, field, bound, rho } = this;
    const { A, b, model } = this.problem;
    const [gradient, direction, lift] = [A.cols, A.cols, A.cols].map(Vector.empty);
    const [image, turn] = [A.rows, field.length].map(Vector.empty);
    A.roundTrip(z, 1, b, image, gradient);
    const [oldField, oldBound] = [this.project(0, z, slopes, field), bound.clamp(-Infinity, 0, levels)].map(
      (multiplier) => multiplier.clone(),
    );
    model.D.adjoint(field, gradient, 1, gradient).add(1, bound);
    direction.scale(-1, gradient);
    this.factor()?.solve(direction);
    const gain = -direction.dot(gradient);
    const curvature = A.applyInto(direction, image).norm() ** 2;
    model.D.apply(direction, turn);
    lift.multiply(this.sigma, direction);
    const slopeAt = (t: number): number =>
      t * curvature -
      gain +
      this.project(t * rho, direction, slopes, field)
        .add(-1, oldField)
        .dot(turn) +
      bound.combine(1, levels, t, lift).clamp(-Infinity, 0).add(-1, oldBound).dot(direction);
    const length = gain > 0 ? positiveRoot(slopeAt, 1, { tolerance: 1e-10, atZero: -gain, limit: 1e3 }) : 0;
    z.add(length, direction);
    this.project(0, z, slopes.add(length * rho, turn), field);
    bound.clamp(-Infinity, 0, levels.add(length, lift));
    return gain;
  }

  /** AᵀA + ρ DᵀJD + σ where the bound holds, with J the derivative of the projection. */
  private factor(): Cholesky | undefined {
    const { hessian, bound, rho } = this;
    const { D } = this.problem.model;
    const [unit, held, diagonal] = [D.size, D.size, D.size].map(Vector.zeros);
    const [differentiate, move] = [this.projectionDerivative(), Vector.empty(D.fieldLength)];
    held.divide(bound, bound).multiply(held, this.sigma);
    // If A does not see the mean, nothing else need hold it.
    const meanWeight = this.problem.flatImage.maxAbs() === 0 ? (DAMPING * rho) / D.size : 0;
    for (let jitter = 1e-15; jitter < 1; jitter *= 100) {
      for (let j = 0; j < D.size; j++) {
        unit.set(j, 1);
        const row = D.adjoint(differentiate(D.apply(unit, move)), hessian.row(j), rho, this.gram.row(j));
        if (meanWeight > 0) row.scale(1, row, meanWeight);
        diagonal.set(j, jitter * row.get(j));
        unit.set(j, 0);
      }
      const factor = Cholesky.factor(hessian.addDiagonal(0, diagonal.add(1, held)));
      if (factor) return factor;
    }
    return undefined;
  }

  /** In place. Inside the ball it is the identity; outside it shrinks, and removes the part along the vector. */
  private projectionDerivative(): (move: Vector) => Vector {
    const { slopes } = this;
    const { lambda, model } = this.problem;
    const size = model.isotropic ? model.D.size : slopes.length;
    const axesOf = (field: Vector): Vector[] =>
      Array.from({ length: field.length / size }, (_, axis) => field.part(axis * size, size));
    const [lengths, shrink, along, term] = [size, size, size, size].map(Vector.zeros);
    const normals = axesOf(slopes.clone());
    for (const normal of normals) lengths.add(1, term.multiply(normal, normal));
    lengths.sqrt();
    for (const normal of normals) normal.divide(normal, lengths, lambda).scale(Math.sqrt(1 - DAMPING));
    shrink.divide(term.fill(lambda), lengths.clamp(lambda, Infinity));
    return (move) => {
      const axes = axesOf(move);
      along.fill(0);
      for (const [i, axis] of axes.entries()) along.add(1, term.multiply(axis, normals[i]));
      for (const [i, axis] of axes.entries())
        axis.add(-1, term.multiply(along, normals[i])).multiply(axis, shrink);
      return move;
    };
  }
}
