import type { Control } from '../iteration/control.js';
import type { Outcome } from '../iteration/driver.js';
import type { PenalisedSolver, Response } from '../iteration/penalised.js';
import { isSuccess } from '../iteration/result.js';
import { Random } from '../linalg/random.js';
import { Vector } from '../linalg/vector.js';
import { roughNorm } from '../solvers/least-squares/dense-pencil.js';
import { randomSigns } from '../solvers/least-squares/spectra.js';
import { noiseByDifferences } from './noise-estimate.js';
import {
  type Grid,
  type Influence,
  MEMORY,
  type Path,
  ROUGH_SLACK,
  type RuleProblem,
  type Sample,
  type Traces,
} from './path.js';

/** Beyond this many unknowns a solve is dear, and the curves are smooth enough for a coarse grid. */
const MANY_UNKNOWNS = 4096;
/** There are enough probes to perturb this many entries in all, up to a limit. */
const PROBED_ENTRIES = 2048;
const MOST_PROBES = 4;
/** The size of a perturbation, relative to the residual. */
const NUDGE = 0.3;
const MOST_FAILURES = 2;
/** The squared t-statistic, beyond what the best of many columns gets by chance, that counts as a match. */
const BEYOND_CHANCE = 4;

/** From this many rows on, the roughness of b gives a fair upper bound on its noise. */
const MANY_ROWS = 1024;
const LEAST_NOISE = 1e-4;
const HEADROOM = 8;

/** A rule that looks for the best prediction finds it near the noise level, and can skip the dear solves far above. */
export function solverGrid({ A, b, solver, isLasso, loss }: RuleProblem, isPredictive: boolean): Grid {
  const limit = solver.limit();
  const highest = Math.min(limit.lambda, HEADROOM * solver.guessLambda(limit.residualNorm));
  const canSkip = isPredictive && !isLasso && loss === 'squares' && A.rows >= MANY_ROWS && !A.complexOutput;
  const noise = canSkip ? noiseByDifferences(b, A.outputShape ?? [A.rows]) * Math.sqrt(A.rows) : 0;
  const top =
    noise > LEAST_NOISE * b.norm() ? Math.min(highest, HEADROOM * solver.guessLambda(noise)) : highest;
  const perDecade = isLasso
    ? 10
    : A.cols > MANY_UNKNOWNS || solver.spectra || (solver.respond && isPredictive)
      ? 2.5
      : 5;
  return { top, floor: (isLasso ? 1e-8 : 1e-12) * highest, ratio: 10 ** (1 / perDecade) };
}

/** A second solver that follows the first on slightly changed data. */
interface Probe {
  readonly solver: PenalisedSolver;
  readonly signs: Vector;
  readonly b: Vector;
  size: number;
}

/**
 * The path of any solver, by warm-started solves. Its response to noise is measured by solving again on perturbed
 * data: Ramani, Blu and Unser, "Monte-Carlo SURE".
 */
export class SolverPath implements Path {
  readonly rows: number;
  readonly degree: number;
  readonly isSpectral = false;
  private readonly solutions = new Map<number, Vector>();
  private readonly change: Vector;
  private readonly image: Vector;
  private probes: Probe[] | undefined;
  private norm: number | undefined;
  /** For counts, their standard deviations up to a common factor. */
  private readonly spread: Vector | undefined;
  private misfit = 0;
  private intercept = 0;
  private failures = 0;
  /** Of the last sample, if the solver knew it. */
  private response: Response | undefined;

  constructor(
    private readonly problem: RuleProblem,
    readonly grid: Grid,
    private readonly control: Control,
    private readonly seed: number,
  ) {
    this.degree = problem.solver.spectra ? 2 : 1;
    this.change = Vector.empty(problem.A.cols);
    this.image = Vector.empty(problem.A.rows);
    this.spread = problem.deviance && problem.b.clone().sqrt();
    // A count of zero cannot be perturbed, and so counts neither as a row nor towards the degrees of freedom.
    this.rows = this.spread ? this.image.divide(this.spread, this.spread).sum() || 1 : problem.measurements;
  }

  sample(lambda: number): Sample | undefined {
    if (this.control.isSpent || this.failures === MOST_FAILURES) return undefined;
    const { x, status, residualNorm, objective, intercept = 0 } = this.solve(lambda);
    if (status === 'diverged' || this.control.isSpent) return undefined;
    this.failures = isSuccess(status) ? 0 : this.failures + 1;
    const { A, b, deviance } = this.problem;
    const { image } = this;
    // Rounding must not take a mean below zero.
    const misfit = deviance
      ? Math.sqrt(deviance(A.applyInto(x, image).scale(1, image, intercept).clamp(0, Infinity).add(-1, b)))
      : residualNorm;
    if (!(misfit < Infinity)) return undefined;
    [this.misfit, this.intercept] = [misfit, intercept];
    for (const [earlier, solution] of this.solutions) {
      if (earlier <= MEMORY * this.grid.ratio * lambda) break;
      solution.free();
      this.solutions.delete(earlier);
    }
    this.solutions.set(lambda, x.clone());
    return { lambda, residualNorm, misfit, penalty: Math.max(0, objective - misfit ** 2 / 2) / lambda };
  }

  /** Kernels have columns that are short because they say nothing, so some column must still match the residual. */
  isPremature(lambda: number, residualNorm: number): boolean {
    const { problem, change, image, rows } = this;
    const { A, b } = problem;
    if (!this.grid.isPremature?.(lambda, residualNorm / Math.sqrt(rows))) return false;
    A.adjointInto(A.residual(this.solution(lambda), b, image).scale(1, image, this.intercept), change);
    if (problem.nonnegative) change.clamp(-Infinity, 0);
    const share = change.divide(change.multiply(change, change), A.columnSquares()).max() / residualNorm ** 2;
    return rows * share > BEYOND_CHANCE + 2 * Math.log(A.cols);
  }

  /** A lasso's fit is locally a projection on its non-zeros: Zou, Hastie and Tibshirani. */
  traces(lambda: number): Traces | undefined {
    if (!this.problem.isLasso) return this.influence(lambda);
    const x = this.solution(lambda);
    const count = this.change.divide(x, x).sum();
    return { freedom: count, squares: count, amplification: 1 };
  }

  influence(lambda: number): Influence | undefined {
    const { problem, control, change, image, spread } = this;
    if (this.response) {
      return this.judged(this.response, this.response.x);
    }
    const x = this.solution(lambda);
    const wanted =
      (NUDGE * Math.max(this.misfit, 1e-9 * (spread ?? problem.b).norm())) / Math.sqrt(this.rows);
    const total = { freedom: 0, squares: 0, variance: 0 };
    this.probes ??= this.makeProbes();
    const share = 1 / this.probes.length;
    for (const probe of this.probes) {
      if (!(probe.size > 0 && probe.size < 2 * wanted)) {
        probe.size = wanted;
        probe.b.combine(1, problem.b, wanted, spread ? image.multiply(probe.signs, spread) : probe.signs);
        probe.solver.reset(spread ? probe.b.clamp(0, Infinity) : probe.b, x);
      }
      const outcome = probe.solver.solve(lambda, control, ROUGH_SLACK);
      if (outcome.status === 'diverged' || control.isSpent) return undefined;
      problem.A.applyInto(change.combine(1 / probe.size, outcome.x, -1 / probe.size, x), image);
      if (outcome.intercept !== undefined)
        image.scale(1, image, (outcome.intercept - this.intercept) / probe.size);
      if (spread) image.divide(image, spread);
      total.freedom += share * image.dot(probe.signs);
      total.squares += share * image.dot(image);
      total.variance += share * change.dot(change);
    }
    return this.judged(total, x);
  }

  private solve(lambda: number): Pick<Outcome, 'x' | 'status' | 'residualNorm' | 'objective' | 'intercept'> {
    const { problem, control } = this;
    const isFree = !control.isObserved && control.maxIterations === undefined;
    this.response = isFree ? problem.solver.respond?.(lambda) : undefined;
    if (!this.response) return problem.solver.solve(lambda, control, ROUGH_SLACK);
    const { x, steps, residualNorm, penalty } = this.response;
    control.iterations += steps;
    return { x, status: 'converged', residualNorm, objective: residualNorm ** 2 / 2 + lambda * penalty };
  }

  private judged(total: Pick<Influence, 'freedom' | 'squares' | 'variance'>, x: Vector): Influence {
    const { problem, spread } = this;
    this.norm ??= roughNorm(problem.A) / (spread ? spread.norm() / Math.sqrt(this.rows) : 1);
    return {
      freedom: total.freedom,
      squares: total.squares,
      variance: total.variance,
      amplification: (this.norm ** 2 * total.variance) / total.squares || 1,
      unrest: spread || this.degree === 2 ? undefined : total.variance / x.dot(x) || 0,
    };
  }

  distance(lambda: number, other: number): number {
    return this.solution(lambda).distance(this.solution(other));
  }

  /** Moves the solver back to the kept solution nearest to λ. The solver forgets all else. */
  returnTo(lambda: number): void {
    const away = (other: number): number => Math.abs(Math.log(other / lambda));
    const [nearest] = [...this.solutions.keys()].sort((p, q) => away(p) - away(q));
    if (nearest !== undefined) this.problem.solver.reset(this.problem.b, this.solution(nearest));
  }

  private solution(lambda: number): Vector {
    const x = this.solutions.get(lambda);
    if (!x) throw new RangeError(`no solution is kept for λ = ${lambda}`);
    return x;
  }

  private makeProbes(): Probe[] {
    const { problem } = this;
    const { rows } = problem.A;
    const random = new Random(this.seed);
    return Array.from({ length: Math.min(MOST_PROBES, Math.ceil(PROBED_ENTRIES / rows)) }, () => ({
      solver: problem.rebuild(),
      signs: randomSigns(random, rows),
      b: Vector.empty(rows),
      size: 0,
    }));
  }
}
