import { Control } from '../../iteration/control.js';
import type { Iteration } from '../../iteration/driver.js';
import { NOISE_OPTIONS } from '../../iteration/noise.js';
import type { Measures, Result, SolverOptions, Status, Warning } from '../../iteration/result.js';
import { defineSolver, type Solver } from '../../iteration/solver.js';
import { Vector } from '../../linalg/vector.js';
import {
  checkChoice,
  checkFlag,
  checkInteger,
  checkNumber,
  checkPositive,
  given,
  type NumberArray,
  refuseOptions,
} from '../../runtime/checks.js';
import { invalid } from '../../runtime/errors.js';
import { scope } from '../../runtime/heap.js';
import {
  DISCREPANCY_STOP_OPTIONS,
  type DiscrepancyStop,
  residualTarget,
} from '../../solvers/least-squares/krylov.js';
import { Circle, type Disc, readDisc, readFarField } from './circle.js';
import type { WaveOptions } from './sources.js';
import { galerkinSplit, type Split, type Thresholding, weightedSplit } from './splits.js';

export interface SplitOptions extends WaveOptions, DiscrepancyStop, Omit<SolverOptions, 'x0'> {
  /** A disc around each source. They should be disjoint. */
  discs: readonly Disc[];
  /** Default 'reweighted'. */
  method?: 'reweighted' | 'weighted' | 'galerkin';
  /** L/2 times the paper's α, for L samples. Default 1.3e-3 √L ‖u‖, or chosen from a noise level. */
  lambda?: number;
  /** FISTA (the default), or the paper's plain soft thresholding. */
  accelerated?: boolean;
  /** ω in (0, 1/m) for m discs. Default 1/(m + 1). */
  stepSize?: number;
  /** The steps of each weighted split. Default 1000, or 10,000 for 'weighted'. */
  maxInnerIterations?: number;
  /** Whether a radius is estimated about the 'old' centre, as printed and by default, or the 'new' one. */
  radiusAbout?: 'old' | 'new';
  /** Whether the last round ends with a Galerkin split on its discs, if that is well conditioned. By default only where it gains, and without `lambda` or a noise level. */
  polish?: boolean;
  /** c: a Galerkin split uses the orders up to c κ r. Default e/2. */
  orderFactor?: number;
  /** The largest condition number that a Galerkin split may have. Default 1e5. */
  maxCondition?: number;
}

interface Extra {
  /** The far field of each source. `x` holds the same, one after another. */
  parts: Float64Array[];
  discs: Disc[];
  /** The discs after each round of reweighting. */
  rounds: Disc[][];
  lambda?: number;
  /** Of the Galerkin system, if one was formed. */
  condition?: number;
}

export interface SplitResult extends Result, Extra {}

const THRESHOLDING_OPTIONS = [
  'lambda',
  'accelerated',
  'stepSize',
  'maxInnerIterations',
  ...DISCREPANCY_STOP_OPTIONS,
];
const REWEIGHTING_OPTIONS = ['radiusAbout', 'energyTolerance', 'polish'];
const GALERKIN_OPTIONS = ['orderFactor', 'maxCondition'];
const ROUNDS = 5;
/** A part below these multiples of the residual is partly lost, or shows too little of its source for a radius. */
const [LOST, FAINT] = [2, 5];
/** Sources whose Galerkin system has a larger condition number are hard to tell apart. */
const CLOSE = 1000;

function readDiscs(value: unknown, { reach, waveNumber }: Circle): Disc[] {
  if (!Array.isArray(value) || value.length === 0)
    throw invalid('discs', 'a non-empty list of { centre, radius }', value);
  return value.map((entry, j) => {
    const { centre, radius } = readDisc(entry, `discs[${j}]`);
    const extent = Math.hypot(...centre) + radius;
    if (extent >= reach)
      throw invalid(`|centre| + radius of discs[${j}]`, `below ${reach}, or the samples are aliased`, extent);
    return { centre, radius: Math.max(radius, 1 / waveNumber) };
  });
}

function readThresholding(options: SplitOptions, field: Vector, control: Control): Thresholding {
  const [size, count] = [field.length / 2, options.discs.length];
  if (options.lambda !== undefined) refuseOptions(options, NOISE_OPTIONS, 'when lambda is given');
  const step = checkNumber(
    options.stepSize ?? 1 / (count + 1),
    'stepSize',
    `in (0, 1/${count})`,
    (omega) => omega > 0 && omega * count < 1,
  );
  return {
    lambda: checkPositive(options.lambda ?? (1.3e-3 * Math.sqrt(size) * field.norm() || 1), 'lambda'),
    target: residualTarget(options, field),
    accelerated: checkFlag(options.accelerated, 'accelerated', true),
    backtracking: false,
    stepSize: step / size,
    tolerance: control.tolerance ?? 1e-7,
    maxIterations: checkInteger(
      options.maxInnerIterations ?? (options.method === 'weighted' ? 10_000 : 1000),
      'maxInnerIterations',
    ),
  };
}

/** A step is one split, and for the reweighted method an update of the discs. */
class Splitting implements Iteration {
  readonly method: 'reweighted' | 'weighted' | 'galerkin';
  readonly maxIterations = ROUNDS;
  readonly x: Vector;
  readonly report: Omit<Extra, 'parts'>;
  private readonly circle: Circle;
  private readonly thresholding: Thresholding;
  private readonly galerkin: [factor: number, maxCondition: number] | undefined;
  private readonly usesNewCentre: boolean;
  private readonly choosesPolish: boolean;
  private measures: Measures;
  private status: Status | undefined;
  private hasShrunk = false;
  private isUnpolished = false;

  constructor(
    private readonly field: Vector,
    options: SplitOptions,
    private readonly control: Control,
  ) {
    this.method = checkChoice(options.method ?? 'reweighted', 'method', [
      'reweighted',
      'weighted',
      'galerkin',
    ]);
    const where = `to the method '${this.method}'`;
    if (this.method !== 'reweighted') refuseOptions(options, REWEIGHTING_OPTIONS, where);
    if (this.method === 'galerkin') refuseOptions(options, [...THRESHOLDING_OPTIONS, 'tolerance'], where);
    this.choosesPolish =
      this.method === 'reweighted' && given(options, ['polish', 'lambda', ...NOISE_OPTIONS]).length === 0;
    if (this.method === 'galerkin' || checkFlag(options.polish, 'polish', this.choosesPolish))
      this.galerkin = [
        checkPositive(options.orderFactor ?? Math.E / 2, 'orderFactor'),
        checkPositive(options.maxCondition ?? 1e5, 'maxCondition'),
      ];
    else refuseOptions(options, GALERKIN_OPTIONS, 'without a Galerkin split');
    this.circle = new Circle(field.length / 2, options);
    this.report = { discs: readDiscs(options.discs, this.circle), rounds: [] };
    this.thresholding = readThresholding(options, field, control);
    this.usesNewCentre = checkChoice(options.radiusAbout ?? 'old', 'radiusAbout', ['old', 'new']) === 'new';
    this.x = Vector.zeros(field.length * options.discs.length);
    this.measures = { objective: field.dot(field) / 2, residualNorm: field.norm() };
    if (field.norm() === 0) this.status = 'converged';
  }

  stop(): Status | undefined {
    return this.status;
  }

  step(): void {
    scope(() => {
      const { circle, field, report, thresholding, control, method, galerkin } = this;
      if (method !== 'galerkin') {
        const split = weightedSplit(circle, field, report.discs, thresholding, control);
        report.lambda = thresholding.lambda = split.lambda;
        this.adopt(split);
        if (method === 'weighted' || control.interruption())
          this.status = control.interruption() ?? split.status;
        else if (!this.updateDiscs()) return;
        if (
          thresholding.target !== undefined &&
          this.status === 'converged' &&
          split.status !== 'discrepancy'
        )
          this.status = split.status;
      }
      if (!galerkin || control.interruption()) return;
      const split = galerkinSplit(circle, field, report.discs, ...galerkin);
      report.condition = split.condition;
      this.isUnpolished = method !== 'galerkin' && !(split.status === 'converged' && this.gainsBy(split));
      if (!this.isUnpolished) this.adopt(split);
      if (method === 'galerkin') this.status = split.status;
    });
  }

  measure(): Measures {
    return this.measures;
  }

  warning(): Warning | undefined {
    const { report, control } = this;
    const index = control.iterations > 0 ? report.discs.findIndex((_, j) => this.isWeak(j, LOST)) : -1;
    if (index >= 0) {
      const message = `parts[${index}] is hardly above the residual, so much of it may be lost; for clean data lower lambda, or use the method 'galerkin'`;
      return { code: 'weak-source', message };
    }
    if (!this.isUnpolished || (report.condition as number) <= CLOSE) return undefined;
    const message =
      'the discs are so wide for their distances that the parts may hold much of each other; give tighter discs or cleaner data';
    return { code: 'close-sources', message };
  }

  /** Thresholding, and not noise, has taken much of it. */
  private isFaint(index: number): boolean {
    return this.isWeak(index, FAINT) && this.measures.residualNorm * FAINT ** 2 < this.field.norm();
  }

  /** What is left unexplained may belong to any source. */
  private isWeak(index: number, margin: number): boolean {
    const { length } = this.field;
    return this.x.part(index * length, length).norm() < margin * this.measures.residualNorm;
  }

  /** Whether least squares moves the parts by far more than it can have magnified the noise, which its residual shows. */
  private gainsBy({ parts, measures, condition }: Split & { condition: number }): boolean {
    const magnified = (condition * measures.residualNorm) / Math.sqrt(this.field.length);
    return !this.choosesPolish || Math.min(parts.distance(this.x), this.field.norm()) > 10 * magnified;
  }

  private adopt({ parts, measures }: Split): void {
    this.x.copy(parts);
    this.measures = measures;
  }

  /** Returns whether this round was the last. */
  private updateDiscs(): boolean {
    const { circle, report, field } = this;
    let hasChanged = false;
    report.discs = report.discs.map((old, j) => {
      const part = this.x.part(j * field.length, field.length);
      if (part.maxAbs() === 0 || (this.choosesPolish && this.isFaint(j))) return old;
      const centre = circle.locate(part, old, 1);
      const estimate = circle.radius(part, this.usesNewCentre ? centre : old.centre);
      const radius = Math.min(old.radius, Math.max(estimate, 1 / circle.waveNumber));
      const shift = Math.hypot(centre[0] - old.centre[0], centre[1] - old.centre[1]);
      this.hasShrunk ||= radius < old.radius;
      hasChanged ||= radius < old.radius || shift > 1.5 * circle.resolution;
      return { centre, radius };
    });
    const isLast = report.rounds.push(report.discs) === (this.control.maxIterations ?? ROUNDS) || !hasChanged;
    if (isLast && !this.hasShrunk) this.status = 'stalled';
    else if (!hasChanged) this.status = 'converged';
    return isLast;
  }
}

/**
 * Splits a two-dimensional far field u into those of well separated sources: Griesmaier and Sylvester, "Far field
 * splitting by iteratively reweighted l1 minimization". It minimises ½‖Σⱼ uⱼ − u‖² + λ Σⱼ Σₙ wₙ(κ rⱼ) |bⱼₙ|, where bⱼ
 * holds the Fourier coefficients of uⱼ about the centre of disc j. An inner step costs 2m FFTs.
 *
 * 'weighted' has converged as `fista` does (default tolerance 1e-7). 'reweighted' has when a round shrinks no disc and
 * moves none by more than a grid step, and has stalled if no radius ever shrank; `maxIterations` counts its rounds
 * (default 5). 'galerkin' has converged if its condition number is at most `maxCondition`.
 */
export const splitFarField: Solver<[farField: NumberArray, options: SplitOptions], SplitResult> =
  defineSolver((farField: NumberArray, options: SplitOptions) => {
    const control = new Control(options, 'splitFarField', [
      'waveNumber',
      'discs',
      'method',
      ...THRESHOLDING_OPTIONS,
      ...REWEIGHTING_OPTIONS,
      ...GALERKIN_OPTIONS,
    ]);
    refuseOptions(options, ['x0'], 'to splitFarField, which starts from zero');
    const field = readFarField(farField);
    const iteration = new Splitting(field, options, control);
    const { x, report } = iteration;
    const extra = (): Extra => ({
      ...report,
      parts: report.discs.map((_, j) => x.part(j * field.length, field.length).toArray()),
    });
    return { iteration, control, extra };
  });
