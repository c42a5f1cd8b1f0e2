// The linear solve of every lp method: weighted least squares over the changes of the residual that are feasible.
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';

/** A change of x, and the change of the residual that it makes. */
export class Change {
  readonly x: Vector;
  readonly residual: Vector;

  constructor(cols: number, rows: number) {
    this.x = Vector.zeros(cols);
    this.residual = Vector.zeros(rows);
  }

  /** this = a this + b other */
  mix(a: number, b: number, other: Change): this {
    this.x.combine(a, this.x, b, other.x);
    this.residual.combine(a, this.residual, b, other.residual);
    return this;
  }

  clear(): void {
    this.x.fill(0);
    this.residual.fill(0);
  }
}

export interface WeightedSolver {
  /** Sets positive weights h, which must stay as they are until the next call. `tolerance` is that of the solves. */
  reweight(weights: Vector, tolerance: number): void;
  /** Finds the feasible change v of the residual that minimises ½ Σ hᵢvᵢ² − ⟨g, v⟩. */
  solve(g: Vector, out: Change): void;
  /** Removes from y its part along the feasible changes. False if that could not be done to rounding. */
  project(y: Vector): boolean;
}

/** An approximate inverse of Bᵀ diag(h) B. */
export interface Preconditioner {
  reweight(weights: Vector, tolerance: number): void;
  /** It may take out of `residual` a part that does not matter. */
  apply(residual: Vector, out: Vector): Vector;
  /** After this many steps of conjugate gradients, `refresh` is called. */
  readonly patience: number;
  /** Returns whether the preconditioner has changed, so that more steps are worthwhile. */
  refresh(): boolean;
}

/** The size of a residual, relative to the data, below which it is rounding error. */
const ROUNDING = 1e-14;
const DRIFT = 100;

/** The feasible changes are the range of B, and the normal equations are solved by conjugate gradients. */
export class NormalEquations implements WeightedSolver {
  private weights: Vector | undefined;
  private tolerance = 0;
  private readonly solution: Vector;
  private readonly residual: Vector;
  private readonly direction: Vector;
  private readonly work: Vector;
  private readonly image: Vector;
  private readonly weighted: Vector;
  private readonly part: Vector;

  /** `plain` is for unit weights. `lift` turns coefficients of B's columns into a change of x. */
  constructor(
    private readonly B: LinearMap,
    private readonly plain: Preconditioner,
    private readonly preconditioner: Preconditioner,
    private readonly lift: (z: Vector, out: Vector) => unknown,
  ) {
    [this.solution, this.residual, this.direction, this.work] = [0, 1, 2, 3].map(() => Vector.zeros(B.cols));
    [this.image, this.weighted, this.part] = [0, 1, 2].map(() => Vector.empty(B.rows));
  }

  reweight(weights: Vector, tolerance: number): void {
    this.weights = weights;
    this.tolerance = tolerance;
    this.preconditioner.reweight(weights, tolerance);
  }

  solve(g: Vector, out: Change): void {
    const weights = this.weights as Vector;
    const floor = Number.EPSILON ** 2 * this.weighted.divide(g, weights).dot(g);
    this.B.adjointInto(g, this.residual);
    this.iterate(weights, this.tolerance, floor, out.residual);
    this.lift(this.solution, out.x);
  }

  /** `out` becomes the feasible change of the residual that is nearest to y. */
  nearest(y: Vector, out: Change): void {
    const unit = y.norm() || 1;
    this.B.adjointInto(this.image.scale(1 / unit, y), this.residual);
    this.iterate(undefined, 0, ROUNDING ** 2, out.residual);
    out.residual.scale(unit);
    this.lift(this.solution.scale(unit), out.x);
  }

  /** `out` becomes the shortest y with Bᵀy = slope, if there is one. */
  shortest(slope: Vector, out: Vector): Vector {
    const unit = slope.norm() || 1;
    this.residual.scale(1 / unit, slope);
    this.iterate(undefined, ROUNDING, 0, out);
    return out.scale(unit);
  }

  project(y: Vector): boolean {
    // What is left after heavy cancellation is mostly error, and is projected again.
    for (let pass = 0; pass < 3; pass++) {
      const size = y.norm();
      if (size === 0) return true;
      this.B.adjointInto(this.image.scale(1 / size, y), this.residual);
      const isExact = this.iterate(undefined, 0, ROUNDING ** 2, this.part);
      const left = y.add(-size, this.part).norm();
      if (!isExact) return false;
      if (left > size / 4 && this.isNormal(y, left)) return true;
    }
    return false;
  }

  /** Afresh, since the residual that conjugate gradients carry along drifts from the true one. */
  private isNormal(y: Vector, size: number): boolean {
    const { residual } = this;
    this.B.adjointInto(this.image.scale(1 / size, y), residual);
    return this.plain.apply(residual, this.work).dot(residual) <= (DRIFT * ROUNDING) ** 2;
  }

  /** Solves Bᵀ diag(weights) B solution = residual, with `image` = B solution. Returns whether it got there. */
  private iterate(weights: Vector | undefined, tolerance: number, floor: number, total: Vector): boolean {
    const { B, solution, residual, direction, work, image } = this;
    const preconditioner = weights ? this.preconditioner : this.plain;
    solution.fill(0);
    total.fill(0);
    let gained = 0;
    do {
      let [previous, target] = [Infinity, floor];
      direction.fill(0);
      for (let steps = 0; ; steps++) {
        const energy = preconditioner.apply(residual, work).dot(residual);
        if (steps === 0) target = Math.max(floor, tolerance ** 2 * (gained || energy));
        if (energy <= target) return true;
        if (steps >= preconditioner.patience) break;
        B.applyInto(direction.combine(1, work, energy / previous, direction), image);
        const weighted = weights ? this.weighted.multiply(weights, image) : image;
        const length = energy / weighted.dot(image);
        if (!(length > 0 && length < Infinity)) break;
        solution.add(length, direction);
        total.add(length, image);
        residual.add(-length, B.adjointInto(weighted, work));
        gained += length * energy;
        previous = energy;
      }
    } while (preconditioner.refresh());
    return false;
  }
}

/** The residual is x itself, and the feasible changes are those that C maps to zero. */
export class NullSpaceSolver implements WeightedSolver {
  private readonly inverse: Vector;
  private readonly normal: Change;

  /** `rows` solves over the range of Cᵀ. */
  constructor(
    private readonly rows: NormalEquations,
    equations: number,
    unknowns: number,
  ) {
    this.inverse = Vector.empty(unknowns);
    this.normal = new Change(equations, unknowns);
  }

  reweight(weights: Vector, tolerance: number): void {
    this.rows.reweight(this.inverse.fill(1).divide(this.inverse, weights), Math.min(tolerance, 1e-8));
  }

  solve(g: Vector, out: Change): void {
    const { rows, inverse, normal } = this;
    const v = out.residual.multiply(g, inverse);
    // The change is a difference of much larger vectors. Later passes remove what cancellation leaves.
    for (let pass = 0; pass < 3; pass++) {
      rows.solve(v, normal);
      const size = v.norm();
      if (v.add(-1, normal.residual.multiply(normal.residual, inverse)).norm() > size / 4) break;
    }
    if (!rows.project(v)) v.fill(0);
    out.x.copy(v);
  }

  project(y: Vector): boolean {
    // Every combination of the rows is exactly normal, however rough its coefficients.
    this.rows.nearest(y, this.normal);
    y.copy(this.normal.residual);
    return true;
  }
}
