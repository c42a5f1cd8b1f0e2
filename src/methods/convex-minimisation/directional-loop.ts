// One run of a directional derivative method, which is also one stage of its restarts.
import type { Oracle } from '../../functions/objectives/oracle.js';
import type { Measures, Status, Warning } from '../../iteration/result.js';
import type { Vector } from '../../linalg/vector.js';
import { ThreeSequence } from '../acceleration/three-sequence.js';
import type { DirectionalOracle } from './directional-oracle.js';
import type { Geometry } from './geometry.js';
import type { NoiseSurvey } from './noise-survey.js';
import { Watchdog } from './watchdog.js';

export type DirectionalVariant = 'accelerated' | 'plain' | 'gaussian';

export interface DirectionalProblem {
  readonly objective: Oracle;
  readonly oracle: DirectionalOracle;
  readonly geometry: Geometry;
  readonly variant: DirectionalVariant;
  readonly smoothness: number;
  readonly maxCalls: number;
  /** Present if the gradient's noise was estimated. */
  readonly survey: NoiseSurvey | undefined;
  /** Of the mirror step, counted from 0 in each stage. */
  stepSize(step: number): number;
}

const METHODS = {
  accelerated: 'accelerated-directional-descent',
  plain: 'directional-descent',
  gaussian: 'gaussian-directional-descent',
};

const REMEDIES: Partial<Record<Status, string>> = {
  stalled:
    'errors of the derivatives or differences keep expectedGap above accuracy; ask for less, or give exact derivatives',
  diverged: "the run blew up; raise smoothness or batchSize, lower stepFactor, or use the variant 'plain'",
};

export class DirectionalRun {
  readonly method: string;
  readonly maxIterations = 10_000_000;
  readonly x: Vector;
  /** In this stage. */
  steps = 0;
  /** The status after the last step. */
  ending: () => Status = () => 'max-iterations';
  protected readonly scheme: ThreeSequence;
  private readonly watchdog: Watchdog;

  constructor(
    protected readonly problem: DirectionalProblem,
    readonly length: number,
  ) {
    const { geometry, oracle, objective, variant } = problem;
    this.method = METHODS[variant];
    this.scheme = new ThreeSequence(geometry.map, geometry.start, (x, out) => oracle.estimate(x, out));
    this.x = this.scheme.x;
    this.watchdog = new Watchdog(objective, this.x);
  }

  get hasDiverged(): boolean {
    return this.watchdog.hasDiverged;
  }

  stop(): Status | undefined {
    const { oracle, maxCalls } = this.problem;
    if (this.hasDiverged) return 'diverged';
    if (this.steps < this.length)
      return oracle.calls + oracle.batchSize > maxCalls ? 'max-iterations' : undefined;
    const status = this.ending();
    return this.problem.survey?.holdsAt(this.x) === false && status === 'converged' ? 'stalled' : status;
  }

  warning(status: Status): Warning | undefined {
    const message = REMEDIES[status];
    return this.problem.survey?.warning ?? (message ? { code: 'unfinished', message } : undefined);
  }

  step(): void {
    const { scheme, x } = this;
    const { oracle, variant, smoothness, stepSize } = this.problem;
    const step = this.steps++;
    if (variant === 'accelerated') scheme.step(2 / (step + 2), stepSize(step), 1 / (2 * smoothness));
    else {
      if (variant === 'plain') x.combine(step / (step + 1), x, 1 / (step + 1), scheme.z.x);
      scheme.map.step(scheme.z, stepSize(step), oracle.estimate(scheme.z.x, scheme.gradient));
      if (variant === 'gaussian') x.copy(scheme.z.x);
    }
    this.watchdog.check(oracle.slope, this.steps >= this.length);
  }

  measure(): Measures {
    return this.problem.objective.measure(this.x);
  }
}
