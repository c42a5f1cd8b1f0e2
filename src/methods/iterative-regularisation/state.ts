import {
  clonePoint,
  copyPoint,
  type MirrorMap,
  type MirrorPoint,
} from '../../functions/mirror-maps/mirror-map.js';
import type { Vector } from '../../linalg/vector.js';
import { Fit } from './fit.js';
import type { InverseProblem } from './problem.js';
import type { Geometry } from './read-mirror.js';

/** Where the iteration stands: what its parts read. */
export class DualState {
  /** Its X is the space of the mirror map. */
  readonly problem: InverseProblem;
  readonly map: MirrorMap;
  readonly point: MirrorPoint;
  readonly penaltyWeight: number | undefined;
  /** All the equations. With a sampler they are evaluated between passes only. */
  whole: Fit;
  /** The equations of this step. */
  fit: Fit;
  direction: Vector;
  iterations = 0;
  /** The residual norm of all the equations at the last stopping test. Observers do not move it. */
  testedNorm = Infinity;
  /** Whether a step projects, as mirror descent does, instead of leaving the dual vector outside the set. */
  projects = false;
  private trial: { point: MirrorPoint; fit: Fit; size: number | undefined } | undefined;

  constructor(problem: InverseProblem, { map, start, penaltyWeight }: Geometry) {
    this.problem = { ...problem, X: map.space };
    this.map = map;
    this.point = start;
    this.penaltyWeight = penaltyWeight;
    this.whole = this.fit = new Fit(this.problem).evaluate(start.x);
    this.direction = start.dual;
  }

  /** Returns a function that evaluates a step of some size without taking it. The last one tried costs nothing to take. */
  trials(): (size: number, forGradient?: boolean) => { point: MirrorPoint; fit: Fit } {
    this.trial ??= { point: clonePoint(this.point), fit: new Fit(this.problem), size: undefined };
    const { trial } = this;
    return (size, forGradient) => {
      if (size !== trial.size) trial.fit.evaluate(this.propose(size, trial.point).x, forGradient);
      trial.size = size;
      return trial;
    };
  }

  /** The point after a step of this size, in `out`. */
  propose(size: number, out: MirrorPoint): MirrorPoint {
    const { map, point, direction } = this;
    return this.projects ? map.step(point, size, direction, out) : map.dualStep(point, size, direction, out);
  }

  /** Takes a step on all the equations, and evaluates them. */
  move(size: number): void {
    const { trial, point, whole } = this;
    if (trial?.size === size) {
      copyPoint(trial.point, point);
      trial.fit.knownNorm = whole.knownNorm;
      [this.whole, this.fit, trial.fit] = [trial.fit, trial.fit, whole];
    } else whole.evaluate(this.propose(size, point).x, true);
    if (trial) trial.size = undefined;
  }
}
