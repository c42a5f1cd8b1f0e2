import { ElasticNet } from '../../functions/penalties/elastic-net.js';
import { towards } from '../../iteration/balance.js';
import type { Iteration } from '../../iteration/driver.js';
import type { Measures, Status } from '../../iteration/result.js';
import { Vector } from '../../linalg/vector.js';
import type { PursuitProblem } from './problem.js';

const RELAXATION = 1.6;
/** Problems that take longer than this tend to circle round their solution, which an anchor damps. */
const PLAIN_STEPS = 300;
const RESTART_GAIN = 0.2;
const FIRST_EPOCH = 5;
const EPOCH_GROWTH = 1.4;

/**
 * Basis pursuit where A Aᵀ = I, so that the projection on the constraint is exact and cheap. A step applies A and Aᵀ
 * once. The threshold follows how far the primal and dual variables move.
 */
export class DouglasRachford implements Iteration {
  readonly method = 'douglas-rachford';
  readonly maxIterations = 20_000;
  readonly x: Vector;
  private readonly penalty: ElasticNet;
  /** x plus the threshold times a subgradient of ‖·‖₁ at x. */
  private readonly z: Vector;
  private readonly reflected: Vector;
  private readonly residual: Vector;
  private readonly gradient: Vector;
  private readonly markedX: Vector;
  private readonly markedZ: Vector;
  private threshold: number;
  private steps = 0;
  private nextTuning = FIRST_EPOCH;
  private nextTest = 0;
  private anchoredSteps = 0;
  private firstMove = 0;
  private move = Infinity;

  constructor(
    private readonly problem: PursuitProblem,
    x0: Vector | undefined,
  ) {
    const { A, b, nonnegative } = problem;
    this.penalty = new ElasticNet(1, 0, { nonnegative });
    [this.x, this.z, this.reflected, this.gradient, this.markedX, this.markedZ] = new Array<number>(6)
      .fill(A.cols)
      .map(Vector.zeros);
    this.residual = Vector.empty(A.rows);
    this.threshold = b.norm() / Math.sqrt(A.cols);
    if (x0) this.penalty.prox(this.z.copy(x0), 0, this.x);
    this.mark();
  }

  stop(): Status | undefined {
    const { problem, x, reflected } = this;
    const norm1 = x.norm1();
    const isPromising = Math.abs(norm1 - problem.lowerBound) <= 2 * problem.tolerance * norm1;
    if (this.steps < this.nextTest || !isPromising) return undefined;
    this.nextTest = 2 + 1.05 * this.steps;
    if (!problem.accepts(reflected.copy(x))) return undefined;
    x.copy(reflected);
    return 'converged';
  }

  step(): void {
    const { x, z, reflected, residual, gradient, problem } = this;
    if (this.steps++ >= this.nextTuning || this.move <= RESTART_GAIN * this.firstMove) this.tune();
    problem.A.roundTrip(reflected.combine(2, x, -1, z), 1, problem.b, residual, gradient);
    problem.noteDual(residual, gradient);
    const overshoot = Math.max(0, 1 - problem.noise / residual.norm()) || 0;
    // The projection is reflected − overshoot gradient, and the plain step moves z by that minus x.
    const target = reflected.combine(1, x, -overshoot, gradient);
    if (this.steps <= PLAIN_STEPS) z.combine(1 - RELAXATION, z, RELAXATION, target);
    else this.anchoredStep(target);
    this.penalty.prox(z, this.threshold, x);
  }

  measure(): Measures {
    return this.problem.measure(this.x);
  }

  /** Halpern's iteration, restarted: Lu and Yang, "Restarted Halpern PDHG for linear programming". */
  private anchoredStep(target: Vector): void {
    const { z } = this;
    this.move = z.distance(target);
    if (this.anchoredSteps++ === 0) this.firstMove = this.move;
    const share = this.anchoredSteps / (this.anchoredSteps + 1);
    z.combine(-share, z, 2 * share, target).add(1 - share, this.markedZ);
  }

  private tune(): void {
    const { x, z, markedX, markedZ, threshold } = this;
    const primalMove = markedX.add(-1, x).norm();
    const dualMove = markedZ.add(-1, z).distance(markedX) / threshold;
    this.threshold = towards(threshold, primalMove / dualMove);
    const ratio = this.threshold / threshold;
    z.combine(ratio, z, 1 - ratio, x);
    this.mark();
    this.nextTuning = EPOCH_GROWTH * this.steps;
    [this.anchoredSteps, this.firstMove, this.move] = [0, 0, Infinity];
  }

  private mark(): void {
    this.markedX.copy(this.x);
    this.markedZ.copy(this.z);
  }
}
