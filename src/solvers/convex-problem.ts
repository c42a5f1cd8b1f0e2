import { type Form, formOf, type LossForm, lossFormOf } from '../functions/form.js';
import { halfSquaredNorm } from '../functions/penalties/elastic-net.js';
import type { Penalty } from '../functions/penalty.js';
import { median } from '../linalg/select.js';
import { Vector } from '../linalg/vector.js';
import type { LinearMap } from '../operators/linear-map.js';
import { isStored } from '../operators/matrices/stored.js';
import { currentRegion, type Region, scope } from '../runtime/heap.js';
import type { LinearConstraints } from './linear-constraints.js';
import { Structure } from './structure.js';

/** A matrix-free operator's column norms are found by products if it has no more rows or columns than this. */
const MOST_PROBES = 2048;
/** Under a robust loss, a datum counts as no larger than this many typical ones. */
const OUTLYING = 100;

/** The size beyond which an entry of b, or of the residual, is an outlier that must not set any scale. */
export function outlierLevel({ below, above, softness, isCounts, isLabels }: LossForm, b: Vector): number {
  if (isCounts || isLabels || above === Infinity) return Infinity;
  const typical = Math.sqrt(scope(() => median(b.clone().multiply(b, b), 0)));
  const level = Math.max(OUTLYING * typical, 2 * softness * Math.max(below, above));
  return level < b.maxAbs() ? level : Infinity;
}

/** min h(A x − b) + λ R(x), for any b and λ. It lives in the scope that made it. */
export class ConvexProblem {
  readonly loss: Penalty;
  readonly lossForm: LossForm;
  readonly isLeastSquares: boolean;
  /** Undefined for a user's own penalty. */
  readonly form: Form | undefined;
  readonly structure: Structure = new Structure(this);
  private data: { b: Vector; outlierLevel: number } | undefined;
  private readonly region: Region = currentRegion();
  private readonly norms = new Map<LinearMap, Vector>();

  /** The data term h is ½‖·‖² unless a `loss` is given. */
  constructor(
    readonly A: LinearMap,
    readonly penalty: Penalty,
    loss?: Penalty,
    readonly linear?: LinearConstraints,
  ) {
    this.loss = loss ?? halfSquaredNorm();
    this.lossForm = lossFormOf(loss);
    this.isLeastSquares = loss === undefined;
    this.form = formOf(penalty);
  }

  get b(): Vector {
    if (!this.data) throw new RangeError('the problem has no data');
    return this.data.b;
  }

  get outlierLevel(): number {
    return this.data?.outlierLevel ?? Infinity;
  }

  /** How many unknowns the penalty and the constraints concern. */
  get penalised(): number {
    return this.A.cols - Number(this.form?.hasFreeEntry ?? false);
  }

  /** The operator in the penalty, if it has one. */
  get K(): LinearMap | undefined {
    return this.form ? this.form.K : this.penalty.analysis?.K;
  }

  /** It reads b until the next call. */
  setData(b: Vector): void {
    this.loss.setData(b);
    this.penalty.setData(b);
    this.data = { b, outlierLevel: outlierLevel(this.lossForm, b) };
  }

  /** The length of every column of A or K, or a bound on them where they would be dear to find. */
  columnNorms(map: LinearMap): Vector {
    const isCheap = isStored(map) || Math.min(map.rows, map.cols) <= MOST_PROBES;
    const norms =
      this.norms.get(map) ??
      this.region.run(() =>
        isCheap ? map.columnSquares().clone().sqrt() : Vector.empty(map.cols).fill(map.normBound()),
      );
    this.norms.set(map, norms);
    return norms;
  }
}
