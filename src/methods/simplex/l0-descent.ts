import { exp, log } from '../../functions/elementary.js';
import type { Oracle } from '../../functions/objectives/oracle.js';
import type { Control } from '../../iteration/control.js';
import { type Iteration, iterate } from '../../iteration/driver.js';
import type { Measures, Status } from '../../iteration/result.js';
import { selectLargest, sortDownwards } from '../../linalg/select.js';
import { Vector } from '../../linalg/vector.js';
import { scope } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import { emptyIndices, type Indices } from '../../runtime/span.js';
import { CHANGE_TOLERANCE, SimplexDescent } from './accelerated-bregman.js';
import type { SimplexLoss } from './losses.js';

export interface L0Settings {
  /** λ, or the number of entries that the first step is to keep. */
  sparsity: { lambda: number } | { nonzeros: number };
  stepSize: number;
  /** The tolerance in the units of f. */
  bound: number;
  accelerated: boolean;
}

/** After this many steps on one support, a faster method minimises on it. */
const PATIENCE = 50;

/** Exact Bregman steps on f(x) + λ nnz(x) over the simplex. After the first, only its survivors take part. */
export class L0Descent implements Iteration {
  readonly method = 'l0-simplex';
  readonly maxIterations = 10_000;
  readonly remedy =
    'its support may be right, but not the values on it. Leave accelerated on, and even the scales of the columns';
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
  /** Whether f is known to be least on the support. */
  private isLeast = false;
  private isStuck = false;

  constructor(
    private readonly loss: SimplexLoss,
    private readonly b: Vector,
    readonly x: Vector,
    private readonly settings: L0Settings,
    private readonly control: Control,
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
    const isProven = this.isLeast || this.count === 1 || !this.settings.accelerated;
    return this.isSlow && isProven ? 'converged' : this.isStuck ? 'stalled' : undefined;
  }

  private get isSlow(): boolean {
    return this.decrease <= this.settings.bound && (this.calmSteps > 0 || this.count === 1);
  }

  step(): void {
    const { settings, x } = this;
    const isDue = this.calmSteps % PATIENCE === PATIENCE - 1 || (this.isSlow && !this.isLeast);
    if (settings.accelerated && isDue) this.isLeast = scope(() => this.minimiseOnSupport());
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
    this.isLeast &&= count === this.count;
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

  /** Returns whether it got there. */
  private minimiseOnSupport(): boolean {
    const { loss, b, x, values, control } = this;
    const support = x.support(this.room);
    const [oracle, start] = [loss.oracle(b, support), Vector.empty(support.length).gather(x, support)];
    const exact = loss.minimiser?.(b, control, support);
    const { smoothness: L } = loss;
    const found = exact
      ? { x: exact, status: control.interruption() }
      : iterate(new SimplexDescent(oracle, start, L, CHANGE_TOLERANCE * L, {}), control.inner());
    if (oracle.value(found.x) < this.oracle.value(values))
      values.gather(x.fill(0).scatterAdd(found.x, support), this.places as Indices);
    this.isStuck = found.status === 'max-iterations' || found.status === 'stalled';
    return found.status === undefined || found.status === 'converged';
  }
}

/** A ratio between rₖ and rₖ₋₁, where rₘ is entry m + 1 of a falling list over the sum of the first m. */
function ratioToKeep(sorted: Vector, k: number): number {
  const ratio = (m: number): number => (m < sorted.length ? sorted.get(m) / sorted.part(0, m).sum() : 0);
  return k === 1 ? 2 * ratio(1) : Math.sqrt(ratio(k - 1) * ratio(k));
}
