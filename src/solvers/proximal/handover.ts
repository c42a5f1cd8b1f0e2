import type { Measures, Status } from '../../iteration/result.js';
import type { Vector } from '../../linalg/vector.js';
import { currentRegion, type Region } from '../../runtime/heap.js';
import { Admm } from './admm.js';
import type { ProximalIteration, ProximalProblem } from './problem.js';
import { ProximalGradient } from './proximal-gradient.js';

/** With the number of unknowns, about as many FISTA steps as a solve by ADMM costs. */
const LEAST_BUDGET = 100;

/**
 * FISTA, and ADMM from there if that is slow. FISTA ends well-conditioned problems before ADMM has factored its
 * matrix, and on ill-conditioned ones ADMM needs a hundredth of the steps.
 */
export class Handover implements ProximalIteration {
  readonly maxIterations: number;
  private readonly region: Region = currentRegion();
  private readonly first: ProximalIteration;
  private second: ProximalIteration | undefined;
  private current: ProximalIteration;
  private budget = 0;
  private tolerance = 0;

  constructor(private readonly problem: ProximalProblem) {
    this.current = this.first = new ProximalGradient(problem);
    this.maxIterations = this.first.maxIterations;
  }

  get method(): string {
    return this.current.method;
  }

  get x(): Vector {
    return this.current.x;
  }

  reset(x0: Vector | undefined): void {
    this.current = this.first;
    this.first.reset(x0);
  }

  begin(tolerance: number): void {
    this.tolerance = tolerance;
    this.budget = LEAST_BUDGET + this.problem.A.cols;
    this.current.begin(tolerance);
  }

  stop(): Status | undefined {
    return this.current.stop();
  }

  step(): void {
    if (this.current === this.first && this.budget-- === 0) {
      this.second ??= this.region.run(() => new Admm(this.problem));
      this.current = this.second;
      this.current.reset(this.first.x);
      this.current.begin(this.tolerance);
    }
    this.current.step(1);
  }

  merit(isLast: boolean): number | undefined {
    return this.current.merit?.(isLast);
  }

  threshold(): number {
    return this.current.threshold();
  }

  measure(): Measures {
    return this.current.measure();
  }
}
