// Oracles whose work stays in the heap.
import { Matrix } from '../../linalg/matrix.js';
import { Random } from '../../linalg/random.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { DenseMap } from '../../operators/matrices/dense.js';
import { sharedOffset } from '../../operators/shared-offset.js';
import { emptyIndices, type Indices } from '../../runtime/span.js';
import { signedPower } from '../elementary.js';
import { LpSpace } from '../mirror-maps/lp-space.js';
import type { Penalty } from '../penalty.js';
import { type Constants, Oracle } from './oracle.js';

/** The function of the residual: ½‖·‖², ‖·‖₁, or a smooth data term. */
export type ResidualLoss = 'squares' | 'l1' | Penalty;

/** loss(A x − b). A realisation is the loss of `batchSize` rows drawn with replacement, scaled to be unbiased. */
export class MisfitOracle extends Oracle {
  override readonly floor = 0;
  private readonly residual: Vector;
  private readonly batch: { rows: Matrix; chosen: Indices; data: Vector; residual: Vector } | undefined;
  private drawn: number | undefined;

  constructor(
    readonly A: LinearMap,
    readonly b: Vector,
    readonly loss: ResidualLoss = 'squares',
    batchSize?: number,
  ) {
    super(A.cols);
    this.residual = Vector.empty(A.rows);
    if (batchSize === undefined) return;
    const [data, residual] = [Vector.empty(batchSize), Vector.empty(batchSize)];
    this.batch = { rows: Matrix.empty(batchSize, A.cols), chosen: emptyIndices(batchSize), data, residual };
  }

  value(x: Vector): number {
    return this.lossOf(this.A.residual(x, this.b, this.residual));
  }

  gradient(x: Vector, out: Vector, sample?: number): Vector {
    const { A, b, batch, residual } = this;
    if (batch && sample !== undefined) {
      const slopes = this.slopesOf(this.batchResidual(x, sample));
      return batch.rows.adjoint(slopes, out).scale(A.rows / slopes.length);
    }
    if (this.loss !== 'squares') return A.adjointInto(this.slopesOf(A.residual(x, b, residual)), out);
    A.roundTrip(x, 1, b, residual, out);
    return out;
  }

  override sampleValue(x: Vector, sample: number): number {
    const residual = this.batchResidual(x, sample);
    return (this.A.rows / residual.length) * this.lossOf(residual);
  }

  override constants(norm: 1 | 2): Constants {
    const { A, loss } = this;
    const square = norm === 2 ? A.normBound() ** 2 : A.columnSquares().max();
    return loss === 'l1'
      ? { smoothness: 0, lipschitz: Math.sqrt(A.rows * square) }
      : { smoothness: square, lipschitz: 0 };
  }

  /** A batch's Hessian differs from the whole one by at most this much, in the mean square of Frobenius's norm. */
  override sampleLipschitz(): number | undefined {
    const { A, batch } = this;
    const whole = this.gradientLipschitz(2);
    if (whole === undefined || !batch) return whole;
    return whole + Math.sqrt(A.rows / batch.data.length) * A.rowSquares().norm();
  }

  override onSimplex(): Oracle {
    const shared = sharedOffset(this.A);
    if (!shared) return this;
    return new MisfitOracle(
      shared.centred,
      this.b.clone().add(-1, shared.offset),
      this.loss,
      this.batch?.data.length,
    );
  }

  override residualNorm(x: Vector): number {
    return this.A.residual(x, this.b, this.residual).norm();
  }

  private batchResidual(x: Vector, sample: number): Vector {
    const { A, b, batch } = this;
    if (!batch) return A.residual(x, b, this.residual);
    if (sample !== this.drawn) {
      const draws = new Random(sample).fillUniform(batch.data).scale(A.rows);
      // Writing into integers rounds down.
      batch.chosen.write(draws.clamp(0, A.rows - 1).view());
      A.copyRows(batch.chosen, batch.rows);
      batch.data.gather(b, batch.chosen);
      this.drawn = sample;
    }
    return batch.rows.apply(x, batch.residual).add(-1, batch.data);
  }

  private lossOf(residual: Vector): number {
    const { loss } = this;
    if (loss === 'squares') return residual.dot(residual) / 2;
    return loss === 'l1' ? residual.norm1() : loss.value(residual);
  }

  private slopesOf(residual: Vector): Vector {
    const { loss } = this;
    if (loss === 'squares') return residual;
    return loss === 'l1'
      ? signedPower(residual, 0, residual)
      : (loss.smoothness?.gradient(residual, residual) as Vector);
  }
}

/** ½ xᵀQ x + cᵀx, for a symmetric Q or none. */
export class QuadraticOracle extends Oracle {
  private readonly image: Vector;

  constructor(
    private readonly Q: LinearMap | undefined,
    private readonly c: Vector,
  ) {
    super(c.length);
    this.image = Vector.empty(c.length);
  }

  value(x: Vector): number {
    return this.c.dot(x) + (this.Q?.applyInto(x, this.image).dot(x) ?? 0) / 2;
  }

  gradient(x: Vector, out: Vector): Vector {
    return this.Q?.applyInto(x, out).add(1, this.c) ?? out.copy(this.c);
  }

  override constants(norm: 1 | 2): Constants {
    const { Q } = this;
    const smoothness = norm === 1 && Q instanceof DenseMap ? Q.matrix.data.maxAbs() : (Q?.normBound() ?? 0);
    return { smoothness, lipschitz: 0 };
  }
}

/** ‖x − centre‖ₚ for a finite p. Its subgradient is zero at a kink. */
export class NormOracle extends Oracle {
  private readonly space: LpSpace;
  private readonly offset: Vector;

  constructor(
    p: number,
    private readonly centre: Vector,
  ) {
    super(centre.length);
    this.space = new LpSpace(centre.length, p);
    this.offset = Vector.empty(centre.length);
  }

  value(x: Vector): number {
    return this.space.norm(this.offset.combine(1, x, -1, this.centre));
  }

  gradient(x: Vector, out: Vector): Vector {
    this.space.dualityMap(out.combine(1, x, -1, this.centre), 1, out);
    return out;
  }

  override constants(norm: 1 | 2): Constants {
    return { smoothness: 0, lipschitz: this.size ** Math.max(0, 1 / this.space.exponent - 1 / norm) };
  }
}
