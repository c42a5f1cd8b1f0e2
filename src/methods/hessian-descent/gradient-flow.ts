import { checkStartValue, type ObjectiveLike, readOracle } from '../../functions/objectives/oracle.js';
import { Control } from '../../iteration/control.js';
import type { Iteration } from '../../iteration/driver.js';
import type { Measures, Result, SolverOptions, Status } from '../../iteration/result.js';
import { defineSolver, type Solver } from '../../iteration/solver.js';
import { asVolume } from '../../linalg/fft.js';
import { readVector, type Vector } from '../../linalg/vector.js';
import {
  checkChoice,
  checkFraction,
  checkInteger,
  checkNonnegative,
  checkPositive,
  checkShape,
  checkSize,
  type NumberArray,
  refuseOptions,
  sizeOf,
} from '../../runtime/checks.js';
import { invalid, wrongLength } from '../../runtime/errors.js';
import { Density, type Field, Phase } from './flow-fields.js';
import { type FlowProblem, FlowStep } from './flow-step.js';

export interface GradientFlowOptions extends SolverOptions {
  /** The field at time zero, at the centres of the cells. */
  x0: NumberArray;
  /** The width of a cell. */
  spacing: number;
  /** The τ. The last step is shortened to end at `duration`. */
  timeStep: number;
  duration: number;
  /** A density u ≥ 0 with mobility u (the default), or a phase field in [−1, 1] with mobility 1 − u². */
  equation?: 'wasserstein' | 'cahn-hilliard';
  /** One to three axes. By default one. */
  shape?: number | readonly number[];
  /** 'variable-metric' drops the barrier, and does not keep the bounds. Default 'mirror'. */
  variant?: 'mirror' | 'variable-metric';
  /** The ε of the entropy, or for a phase field [ε₁, ε₂] at −1 and 1. By default it follows the curvature of the energy in each cell. */
  barrierWeight?: number | readonly [number, number];
  /** A fixed η in (0, 1] for the iterations inside a time step. By default each is searched for. */
  stepSize?: number;
  /** For each time step. Default 10,000. */
  maxInnerIterations?: number;
}

export interface GradientFlowResult extends Result {
  /** The time of x. */
  time: number;
  /** For each time step, the iterations that it took. */
  innerIterations: number[];
  /** The integral of the field, at the start and after each time step. */
  masses: number[];
}

const OPTIONS = [
  'spacing',
  'timeStep',
  'duration',
  'equation',
  'shape',
  'variant',
  'barrierWeight',
  'stepSize',
  'maxInnerIterations',
];

function isWithin(x: Vector, { bounds: [lower, upper] }: Field): boolean {
  return x.min() >= lower && x.max() <= upper;
}

class Flow implements Iteration {
  readonly method = 'gradient-flow';
  readonly maxIterations: number;
  readonly record: Omit<GradientFlowResult, keyof Result>;
  private readonly solver: FlowStep;
  private energy: number;
  private ending: Status | undefined;
  private isFinished = true;
  private hasLeftBounds = false;

  constructor(
    private readonly problem: FlowProblem,
    readonly x: Vector,
    private readonly timeStep: number,
    private readonly duration: number,
    control: Control,
  ) {
    this.maxIterations = Math.ceil((duration / timeStep) * (1 - 1e-12));
    this.solver = new FlowStep(problem, control);
    this.energy = checkStartValue(problem.energy, x, 'energy');
    this.record = { time: 0, innerIterations: [], masses: [problem.cellVolume * x.sum()] };
  }

  stop(): Status | undefined {
    if (this.ending || this.record.innerIterations.length < this.maxIterations) return this.ending;
    if (this.hasLeftBounds) return 'infeasible';
    return this.isFinished ? 'converged' : 'stalled';
  }

  step(): number {
    const { problem, solver, record, x } = this;
    const count = record.innerIterations.length + 1;
    const time = count === this.maxIterations ? this.duration : count * this.timeStep;
    const ending = solver.run(x, time - record.time);
    if (ending === 'interrupted') return 0;
    const energy = ending === 'failed' ? Number.NaN : problem.energy.value(solver.state.u);
    const hasRisen = energy > this.energy + 1e-6 * Math.abs(this.energy);
    if (!Number.isFinite(energy) || (ending === 'unfinished' && hasRisen && !this.hasLeftBounds)) {
      this.ending = 'diverged';
      return 0;
    }
    x.copy(solver.state.u);
    this.energy = energy;
    this.isFinished &&= ending === 'converged';
    this.hasLeftBounds ||= !isWithin(x, problem.field);
    record.time = time;
    record.innerIterations.push(solver.iterations);
    record.masses.push(problem.cellVolume * x.sum());
    return 1;
  }

  measure(): Measures {
    return this.problem.energy.measure(this.x);
  }
}

function readField(
  { equation = 'wasserstein', barrierWeight }: GradientFlowOptions,
  weight: number,
  x: Vector,
): Field {
  const isPhase = checkChoice(equation, 'equation', ['wasserstein', 'cahn-hilliard']) === 'cahn-hilliard';
  const isPair = isPhase && Array.isArray(barrierWeight) && barrierWeight.length === 2;
  const [low, high = low] = (isPair ? barrierWeight : [barrierWeight ?? weight]).map((entry) =>
    checkPositive(entry, 'barrierWeight'),
  );
  const field = isPhase ? new Phase([low, high]) : new Density(low);
  const [lower, upper] = field.bounds;
  if (!isWithin(x, field)) {
    const index = x.view().findIndex((entry) => entry < lower || entry > upper);
    throw invalid(`x0[${index}]`, isPhase ? 'from -1 to 1' : 'zero or more', x.get(index));
  }
  if (!isPhase) checkPositive(x.max(), 'the largest entry of x0');
  return field;
}

/**
 * Follows ∂u/∂t = div(m(u) grad E′(u)) with no flux through the boundary, by implicit steps that keep the mass and the
 * bounds and lower the energy: Wang and Yan, "Hessian informed mirror descent". `energy` is the integral E, so its
 * gradient is E′ times the volume of a cell. An iteration is a time step, and `objective` is the energy.
 *
 * A time step iterates until ‖u⁺ − u‖ ≤ tolerance ‖u‖, by default 1e-8; an iteration takes a gradient and a few banded
 * solves. The flow has converged if it reached `duration` and every time step passed that test.
 */
export const gradientFlow: Solver<[energy: ObjectiveLike, options: GradientFlowOptions], GradientFlowResult> =
  defineSolver((definition: ObjectiveLike, options: GradientFlowOptions = {} as GradientFlowOptions) => {
    const control = new Control(options, 'gradientFlow', OPTIONS);
    const x = readVector(options.x0, 'x0');
    const shape = checkShape(options.shape ?? checkSize(x.length, 'the length of x0'), 'shape', 3);
    if (sizeOf(shape) !== x.length) throw wrongLength('x0', x.length, sizeOf(shape), 'the product of shape');
    const spacing = checkPositive(options.spacing, 'spacing');
    const timeStep = checkPositive(options.timeStep, 'timeStep');
    const hasBarrier =
      checkChoice(options.variant ?? 'mirror', 'variant', ['mirror', 'variable-metric']) === 'mirror';
    if (!hasBarrier) refuseOptions(options, ['barrierWeight'], "to variant 'variable-metric'");
    const problem = {
      energy: readOracle(definition, 'energy', x.length),
      field: readField(options, spacing ** 2 / (40 * timeStep), x),
      grid: asVolume(shape),
      spacing,
      cellVolume: spacing ** shape.length,
      hasBarrier,
      isMatched: hasBarrier && options.barrierWeight === undefined,
      stepSize:
        options.stepSize === undefined ? undefined : checkFraction(options.stepSize, 'stepSize', '(]'),
      tolerance: control.tolerance ?? 1e-8,
      maxInnerIterations: checkInteger(options.maxInnerIterations ?? 10_000, 'maxInnerIterations'),
    };
    if (hasBarrier) problem.field.lift(x);
    const iteration = new Flow(problem, x, timeStep, checkNonnegative(options.duration, 'duration'), control);
    return { iteration, control, extra: () => iteration.record };
  });
