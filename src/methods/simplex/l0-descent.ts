import { exp, log } from '../../functions/elementary.js';
import type { Oracle } from '../../functions/objectives/oracle.js';
import { Control } from '../../iteration/control.js';
import { type Iteration, iterate } from '../../iteration/driver.js';
import type { Measures, Status } from '../../iteration/result.js';
import { selectLargest, sortDownwards } from '../../linalg/select.js';
import { Vector } from '../../linalg/vector.js';
import { scope } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import { emptyIndices, type Indices } from '../../runtime/span.js';
import { SimplexDescent } from './accelerated-bregman.js';
import type { SimplexLoss } from './losses.js';

export interface L0Settings {
  /** λ, or the number of entries that the first step is to keep. */
  sparsity: { lambda: number } | { nonzeros: number };
  stepSize: number;
  /** The tolerance in the units of f. */
  bound: number;
  accelerated: boolean;
}

/** After this many steps on one support, a burst of accelerated steps minimises on it. */
const PATIENCE = 50;
const BURST = 200;

/** Exact Bregman steps on f(x) + λ nnz(x) over the simplex. After the first, only its survivors take part. */
export class L0Descent implements Iteration {
  readonly method = 'l0-simplex';
  readonly maxIterations = 10_000;
  lambda: number;
  private oracle: Oracle;
  /** The entries that take part, and their places once there is a choice. */
  private values: Vector;
  private places: Indices | undefined;
  private readonly work: Vector;
  private readonly room: Indices;
  private count: number;
  private objective: number;
  private decrease = Infinity;
  private calmSteps = 0;

  constructor(
    private readonly loss: SimplexLoss,
    private readonly b: Vector,
    readonly x: Vector,
    private readonly settings: L0Settings,
  ) {
    const { sparsity } = settings;
    this.oracle = loss.oracle(b);
    this.values = x;
    this.work = Vector.empty(x.length);
    this.room = emptyIndices(x.length);
    this.lambda = 'lambda' in sparsity ? sparsity.lambda : 0;
    if (loss.smoothness === 0) {
      const gains = this.oracle.gradient(x, this.work).scale(-1);
      x.fill(0).set(selectLargest(gains, -Infinity, this.room.part(0, 1)).view()[0], 1);
      this.decrease = 0;
    }
    this.count = x.support(this.room).length;
    this.objective = this.measure().objective;
    // The promised number then holds under any limit.
    if ('nonzeros' in sparsity && loss.smoothness > 0) this.step();
  }

  stop(): Status | undefined {
    return this.decrease <= this.settings.bound && (this.calmSteps > 0 || this.count === 1)
      ? 'converged'
      : undefined;
  }

  step(): void {
    const { settings, x } = this;
    if (settings.accelerated && this.calmSteps % PATIENCE === PATIENCE - 1) scope(() => this.burst());
    const { values, oracle } = this;
    const work = this.work.part(0, values.length);
    const gradient = oracle.gradient(values, work);
    log(values, values).add(-settings.stepSize, gradient);
    const sorted = sortDownwards(work.copy(exp(values, values, 1, -values.max())));
    let most = values.length;
    if (!this.places && 'nonzeros' in settings.sparsity) {
      most = Math.min(most, settings.sparsity.nonzeros);
      this.lambda = Math.log1p(ratioToKeep(sorted, most)) / settings.stepSize;
    }
    const count = kernels.simplexSurvivors(most, sorted, Math.expm1(settings.stepSize * this.lambda));
    const kept = selectLargest(values, 0, this.room.part(0, count));
    const survivors = work.part(0, count).gather(values, kept);
    survivors.scale(1 / survivors.sum());
    if (this.places) values.fill(0).scatterAdd(survivors, kept);
    else {
      this.places = emptyIndices(count).write(kept.toArray());
      this.values = survivors.clone();
      this.oracle = this.loss.oracle(this.b, this.places);
    }
    x.fill(0).scatterAdd(this.values, this.places);
    this.calmSteps = count === this.count ? this.calmSteps + 1 : 0;
    this.count = count;
    const objective = this.oracle.value(this.values) + this.lambda * count;
    [this.decrease, this.objective] = [this.objective - objective, objective];
  }

  measure(): Measures {
    const { oracle, values } = this;
    return {
      objective: oracle.value(values) + this.lambda * this.count,
      residualNorm: oracle.residualNorm(values),
    };
  }

  private burst(): void {
    const { oracle, values } = this;
    const descent = new SimplexDescent(oracle, values, this.loss.smoothness, 0, {});
    const { x, objective } = iterate(descent, new Control({ maxIterations: BURST }, 'a burst'));
    if (objective < oracle.value(values)) values.copy(x);
  }
}

/** A ratio between rₖ and rₖ₋₁, where rₘ is entry m + 1 of a falling list over the sum of the first m. */
function ratioToKeep(sorted: Vector, k: number): number {
  const ratio = (m: number): number => (m < sorted.length ? sorted.get(m) / sorted.part(0, m).sum() : 0);
  return k === 1 ? 2 * ratio(1) : Math.sqrt(ratio(k - 1) * ratio(k));
}
