import { L2Ball } from '../../functions/constraints/sets.js';
import { LpSpace } from '../../functions/mirror-maps/lp-space.js';
import { EuclideanMirror } from '../../functions/mirror-maps/norm-mirrors.js';
import type { Iteration } from '../../iteration/driver.js';
import type { Measures, Status, Warning } from '../../iteration/result.js';
import { selectLargest } from '../../linalg/select.js';
import { Vector } from '../../linalg/vector.js';
import { roughColumnSquares } from '../../operators/column-sizes.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { emptyIndices } from '../../runtime/span.js';
import { productSizes } from '../../solvers/least-squares/column-lengths.js';
import { Block, l1Ball } from './blocks.js';
import { Extragradient, MOST_GROWTH, type Sample } from './extragradient.js';

export interface LevelSettings {
  p: number;
  /** δ, which is zero with a fixed radius. */
  noise: number;
  fixedRadius: number | undefined;
  /** L */
  columnNorm: number;
  geometry: 'power' | 'entropy';
  isConstant: boolean;
  warmStart: boolean;
  normSlack: number;
  stageGap: number;
  tolerance: number;
  accuracy: number | undefined;
  /** The most by which a relative tolerance lets the fit exceed δ. */
  mostExcess: number;
}

/** Data that need L ‖x‖₁ to be this many times ‖b‖ lie outside the range of A, to working precision. */
const HOPELESS = 1e10;

/**
 * Mirror Prox on the least ‖Ax − b‖ₚ over ‖x‖₁ ≤ radius, as a game between x / radius and a dual vector y. Each
 * stage that proves its radius too small for the noise level hands a larger one to the next.
 */
export class LevelScheme implements Iteration {
  readonly method = 'mirror-prox-l1';
  readonly maxIterations = 50_000;
  readonly remedy = 'the noise level may be too low. For uneven or similar columns, use basisPursuit';
  readonly steps: Extragradient;
  /** The best fit so far, with A x − b and its p-norm. */
  readonly x: Vector;
  readonly residual: Vector;
  fit: number;
  /** The y behind the greatest lower bound on what is minimised, and Aᵀy. */
  readonly dual: Vector;
  readonly correlations: Vector;
  /** No x that meets the noise level has a smaller l1 norm. */
  normBound = 0;
  /** No x within the radius has a smaller fit. */
  fitBound = 0;
  radius: number;
  stages = 0;
  readonly dataNorm: number;
  /** The columns' lengths, with L for the longest. */
  private readonly lengths: Vector;
  private readonly productSize = Vector.empty(1);

  constructor(
    private readonly A: LinearMap,
    private readonly b: Vector,
    private readonly settings: LevelSettings,
  ) {
    const { p, geometry, columnNorm, fixedRadius, isConstant } = settings;
    const blocks = [
      l1Ball(geometry, A.cols),
      p === 2
        ? new Block(A.rows, new EuclideanMirror(new LpSpace(A.rows), new L2Ball(1)), 0.5)
        : l1Ball(geometry, A.rows),
    ];
    const safe = 1 / (columnNorm * Math.sqrt(blocks[0].range * blocks[1].range));
    const sizes = { first: safe, least: safe, most: isConstant ? safe : MOST_GROWTH * safe };
    this.steps = new Extragradient(blocks, (z, out) => this.evaluate(z, out), sizes);
    this.lengths = roughColumnSquares(A).clone().sqrt();
    this.lengths.scale(columnNorm / this.lengths.max() || 0);
    this.x = Vector.zeros(A.cols);
    this.residual = b.clone().scale(-1);
    this.dataNorm = this.normOf(b);
    this.fit = this.dataNorm;
    this.dual = Vector.zeros(A.rows);
    this.correlations = Vector.zeros(A.cols);
    this.radius = fixedRadius ?? 0;
    if (this.fit > settings.noise)
      this.offerDual(this.steepestDual(), A.adjointInto(this.dual, this.correlations));
  }

  stop(): Status | undefined {
    const { settings, dataNorm } = this;
    const { fixedRadius, noise, accuracy, tolerance, columnNorm } = settings;
    if (fixedRadius !== undefined) {
      const bound =
        accuracy ?? tolerance * Math.min(columnNorm * fixedRadius, this.sizeInUse() + this.dataNorm);
      return columnNorm === 0 || this.fit - this.fitBound <= bound ? 'converged' : undefined;
    }
    const size = this.normBound === Infinity ? Infinity : columnNorm * this.normBound;
    // Without a solution the size grows for ever, and so would an accuracy relative to it.
    const bound =
      accuracy ??
      Math.min(
        tolerance * Math.min(size, this.sizeInUse()),
        Math.sqrt(tolerance) * dataNorm,
        settings.mostExcess,
      );
    if (size > HOPELESS * dataNorm) return 'infeasible';
    return this.fit - noise <= bound ? 'converged' : undefined;
  }

  step(): void {
    const { steps, settings } = this;
    const shortfall = this.fitBound - settings.noise;
    const isTooSmall = shortfall > 0 && this.fit - settings.noise <= (1 + settings.stageGap) * shortfall;
    if (this.stages === 0 || (settings.fixedRadius === undefined && isTooSmall)) this.beginStage();
    steps.step();
    this.offer(steps.mean);
    this.offer(steps.leader);
  }

  measure(): Measures {
    const isFixed = this.settings.fixedRadius !== undefined;
    const objective = isFixed ? this.fit : this.x.norm1();
    const gap = Math.max(0, objective - (isFixed ? this.fitBound : this.normBound));
    return { objective, residualNorm: this.residual.norm(), gap };
  }

  warning(): Warning | undefined {
    if (!(this.normBound > 2 * this.x.norm1() && this.fit < this.dataNorm / 2)) return undefined;
    const message = `no x like this one meets the noise level, and lowerBound is for those that do; raise it to ${this.fit.toPrecision(2)}`;
    return { code: 'noise-too-low', message };
  }

  /** About L ‖x‖₁, but neither a long column that x leaves alone nor a bound that no x attains inflates it. */
  private sizeInUse(): number {
    return 2 * productSizes(this.x, this.lengths, this.productSize).get(0);
  }

  private beginStage(): void {
    const { fixedRadius, normSlack, warmStart } = this.settings;
    this.stages++;
    if (fixedRadius !== undefined) return;
    this.radius = (1 + normSlack) * this.normBound;
    this.fitBound = 0;
    this.offerDual(this.dual, this.correlations);
    this.steps.restart(warmStart);
  }

  private normOf(residual: Vector): number {
    return this.settings.p === 2 ? residual.norm() : residual.maxAbs();
  }

  /** The best answer to x = 0. */
  private steepestDual(): Vector {
    const { b, dual, dataNorm } = this;
    dual.scale(-1 / dataNorm, b);
    if (this.settings.p === 2) return dual;
    const [place] = selectLargest(dual.multiply(dual, dual), 0, emptyIndices(1)).toArray();
    dual.fill(0).set(place, -Math.sign(b.get(place)));
    return dual;
  }

  /** F(ξ, y) = (Aᵀy, b / radius − A ξ) */
  private evaluate(z: Vector, out: Vector): void {
    const { rows, cols } = this.A;
    const image = out.part(cols, rows);
    this.A.adjointInto(z.part(cols, rows), out.part(0, cols));
    image.combine(1 / this.radius, this.b, -1, this.A.applyInto(z.part(0, cols), image));
  }

  /** F is affine, so the average field is the field of the average. */
  private offer({ z, field }: Sample): void {
    const { rows, cols } = this.A;
    const { radius } = this;
    const fit = radius * this.normOf(field.part(cols, rows));
    if (fit < this.fit) {
      this.fit = fit;
      this.x.scale(radius, z.part(0, cols));
      this.residual.scale(-radius, field.part(cols, rows));
    }
    this.offerDual(z.part(cols, rows), field.part(0, cols));
  }

  /** For every x, ‖Ax − b‖ ≥ −⟨b, y⟩ − ‖Aᵀy‖∞ ‖x‖₁. */
  private offerDual(y: Vector, correlations: Vector): void {
    const { noise, fixedRadius } = this.settings;
    const [height, slope] = [-this.b.dot(y), correlations.maxAbs()];
    const fitBound = height - slope * this.radius;
    const normBound = fixedRadius === undefined && height > noise ? (height - noise) / slope : 0;
    if (fixedRadius === undefined ? normBound > this.normBound : fitBound > this.fitBound) {
      this.dual.copy(y);
      this.correlations.copy(correlations);
    }
    this.fitBound = Math.max(this.fitBound, fitBound);
    this.normBound = Math.max(this.normBound, normBound);
  }
}
