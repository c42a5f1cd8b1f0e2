// The Lagrange multipliers that keep a step on a few linear constraints.
import type { MirrorPoint } from '../../functions/mirror-maps/mirror-map.js';
import { Cholesky } from '../../linalg/cholesky.js';
import { Matrix } from '../../linalg/matrix.js';
import { positiveRoot } from '../../linalg/roots.js';
import { Vector } from '../../linalg/vector.js';
import { AffineSet, type LinearConstraints } from '../equalities.js';
import type { HessianMirror, Metric } from './barrier.js';

const NEWTON_STEPS = 100;
/** Of a Newton step for the multipliers. Longer ones are met only on constraints that cannot be reached. */
const LONGEST_STEP = 1000;

export class Multipliers {
  readonly isConsistent: boolean = true;
  /** The norm of the shortest solution of the constraints. */
  readonly reach: number = 0;
  /** The constraints as N x = levels, with orthonormal rows. */
  private readonly normals: Matrix;
  private readonly levels: Vector;
  /** The rows of N H⁻¹, and N H⁻¹ Nᵀ. */
  private readonly images: Matrix;
  private readonly system: Matrix;
  private factor: Cholesky | undefined;
  private readonly short: [Vector, Vector];
  private readonly long: [Vector, Vector];

  constructor(constraints: LinearConstraints | undefined, size: number) {
    const shortest = Vector.zeros(size);
    const set = constraints && new AffineSet(constraints);
    this.isConsistent = set?.restore(shortest) ?? true;
    this.reach = shortest.norm();
    this.normals = set?.rank ? set.normals() : Matrix.empty(0, size);
    const { rows } = this.normals;
    this.levels = rows > 0 ? this.normals.apply(shortest, Vector.empty(rows)) : Vector.empty(0);
    this.images = Matrix.empty(rows, size);
    this.system = Matrix.empty(rows, rows);
    this.short = [Vector.empty(rows), Vector.empty(rows)];
    this.long = [shortest, Vector.empty(size)];
  }

  /** The independent constraints. */
  get count(): number {
    return this.normals.rows;
  }

  /** Adds to a gradient the normal that makes H⁻¹ gradient keep the constraints. False if there is none. */
  reduce(metric: Metric, gradient: Vector): boolean {
    const { normals, images, short, long } = this;
    if (normals.rows === 0) return true;
    if (!this.prepare(metric)) return false;
    for (let pass = 0; pass < 2; pass++)
      gradient.add(-1, normals.adjoint(this.solve(images.apply(gradient, short[0])), long[0]));
    return gradient.isFinite();
  }

  /** Removes from v its part along the normals. */
  confine(v: Vector): Vector {
    const { normals, short, long } = this;
    return normals.rows === 0 ? v : v.add(-1, normals.adjoint(normals.apply(v, short[0]), long[0]));
  }

  /** Sets x from the dual vector, moved along the normals until x meets the constraints. False if that fails. */
  project(mirror: HessianMirror, point: MirrorPoint): boolean {
    const { normals, levels } = this;
    const [[miss, move], [change, base]] = [this.short, this.long];
    const { x, dual } = point;
    mirror.toPrimal(point);
    if (!x.isFinite() || normals.rows === 0) return x.isFinite();
    const measure = (): Vector => normals.apply(x, miss).add(-1, levels);
    // The slope of a convex function of the multipliers, which turns positive at the best length.
    const slopeAt = (length: number): number => {
      dual.combine(1, base, -length, change);
      mirror.toPrimal(point);
      return x.isFinite() ? -measure().dot(move) : Infinity;
    };
    let error = measure().norm() / x.norm();
    for (let count = 0; count < NEWTON_STEPS && error > 4 * Number.EPSILON && this.prepare(mirror); count++) {
      if (!normals.adjoint(this.solve(move.copy(miss)), change).isFinite()) break;
      const atZero = -miss.dot(move);
      base.copy(dual);
      if (!(Math.abs(slopeAt(1)) <= -atZero / 4) && error > 1e-12)
        slopeAt(positiveRoot(slopeAt, 1, { tolerance: 1e-6, limit: LONGEST_STEP }));
      const before = error;
      error = miss.norm() / x.norm();
      if (error < 1e-12 && error > before / 2) break;
    }
    return x.isFinite() && miss.norm() <= 1e-10 * x.norm();
  }

  private prepare(metric: Metric): boolean {
    const { normals, images, system } = this;
    for (let k = 0; k < normals.rows; k++) metric.solve(normals.row(k), images.row(k));
    system.product(images, normals, { transposeB: true });
    // Entries at their bounds can leave fewer free ones than there are constraints.
    this.factor = Cholesky.factor(system.addDiagonal(1e-14 * system.data.maxAbs()));
    return this.factor !== undefined;
  }

  private solve(v: Vector): Vector {
    return (this.factor as Cholesky).solve(v);
  }
}
