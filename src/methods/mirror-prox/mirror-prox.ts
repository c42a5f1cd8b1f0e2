import { CONSTRAINT_OPTIONS, readConstraint } from '../../functions/constraints/read-constraints.js';
import type { Penalty } from '../../functions/penalty.js';
import type { ConstraintOptions } from '../../functions/types.js';
import { Control } from '../../iteration/control.js';
import type { Iteration } from '../../iteration/driver.js';
import type { Measures, Result, SolverOptions, Status } from '../../iteration/result.js';
import { defineSolver, type Solver } from '../../iteration/solver.js';
import { Vector } from '../../linalg/vector.js';
import { VectorCallback } from '../../operators/callback.js';
import {
  checkChoice,
  checkFunction,
  checkOptions,
  checkPositive,
  checkSize,
  refuseOptions,
} from '../../runtime/checks.js';
import { invalid } from '../../runtime/errors.js';
import { scope } from '../../runtime/heap.js';
import { readGeometry } from '../convex-minimisation/geometry.js';
import { Block, l1Ball } from './blocks.js';
import { Extragradient, MOST_GROWTH, partsOf, type Sample, type StepSizes } from './extragradient.js';
import { readAccuracy, readStepRule } from './options.js';

/** A run of unknowns, and the set that they lie in. */
export interface MirrorProxBlock extends ConstraintOptions {
  size: number;
  /** 'euclidean' (the default) takes any set, 'entropy' needs `simplex` or `l1Radius`, and 'power' `l1Radius`. */
  geometry?: 'euclidean' | 'entropy' | 'power';
  /** On an unbounded set, about how far the solution is from the start. It balances the blocks' steps. Default 1. */
  radius?: number;
}

export interface MirrorProxOptions extends SolverOptions {
  blocks: readonly MirrorProxBlock[];
  /** Default 'adaptive'. */
  stepRule?: 'adaptive' | 'constant';
  /** The first step size γ, which 'constant' needs. */
  stepSize?: number;
  /** An absolute bound on `objective`, in place of `tolerance`. */
  accuracy?: number;
}

export interface MirrorProxResult extends Result {
  /** Evaluations of the field. */
  calls: number;
}

interface Factor {
  block: Block;
  set: Penalty | undefined;
  isBounded: boolean;
}

function readFactor({ size, ...options }: MirrorProxBlock, x0: Vector | undefined): Factor {
  const geometry = checkChoice(options.geometry ?? 'euclidean', 'geometry', [
    'euclidean',
    'entropy',
    'power',
  ]);
  if (geometry === 'power' || (geometry === 'entropy' && options.l1Radius !== undefined)) {
    refuseOptions(options, ['nonnegative', 'radius'], `to an l1 ball with geometry '${geometry}'`);
    const block = l1Ball(geometry, size, checkPositive(options.l1Radius, 'l1Radius'), x0);
    return { block, set: readConstraint(options, size, false), isBounded: true };
  }
  const { map, set, start, distanceBound } = readGeometry(
    { ...options, geometry, radius: undefined },
    size,
    x0,
  );
  if (distanceBound !== undefined) {
    refuseOptions(options, ['radius'], 'to a bounded set');
    return { block: new Block(size, map, distanceBound || 1, start), set, isBounded: true };
  }
  const range = checkPositive(options.radius ?? 1, 'radius') ** 2 / 2;
  return { block: new Block(size, map, range, start), set, isBounded: false };
}

function readFactors(blocks: readonly MirrorProxBlock[], control?: Control): Factor[] {
  if (!Array.isArray(blocks) || blocks.length === 0)
    throw invalid('blocks', 'a list of { size } with their sets', blocks);
  let length = 0;
  for (const [k, block] of blocks.entries()) {
    checkOptions(block, `blocks[${k}]`, ['size', 'geometry', 'radius', ...CONSTRAINT_OPTIONS]);
    length += checkSize(block.size, `blocks[${k}].size`);
  }
  checkSize(length, 'the total size of blocks');
  const x0 = control?.start(length);
  const starts = x0 && partsOf(x0, blocks);
  return blocks.map((block, k) => readFactor(block, starts?.[k]));
}

/** The length of the step that tells which constraints bind, relative to the point. */
const PROBE = 1e-4;

class MirrorProx implements Iteration {
  readonly method = 'mirror-prox';
  readonly maxIterations = 50_000;
  readonly remedy = 'check that the field is monotone, and raise tolerance or maxIterations';
  readonly x: Vector;
  readonly steps: Extragradient;
  private readonly blocks: Block[];
  private readonly isBounded: boolean;
  private readonly work: Vector;
  error: number;
  private readonly bound: number;
  private isStuck = false;

  constructor(
    private readonly factors: readonly Factor[],
    field: VectorCallback,
    stepSizes: (guess: number, isBounded: boolean) => StepSizes,
    boundFor: (error: number) => number,
  ) {
    const blocks = factors.map(({ block }) => block);
    this.blocks = blocks;
    this.x = Vector.empty(blocks.reduce((total, { size }) => total + size, 0));
    for (const [k, part] of partsOf(this.x, blocks).entries()) blocks[k].read(blocks[k].start, part);
    this.work = Vector.empty(this.x.length);
    const first = field.runFinite(this.x, Vector.empty(this.x.length));
    this.isBounded = factors.every(({ isBounded }) => isBounded);
    this.error = this.isBounded
      ? this.gapOf(first.dot(this.x), first)
      : this.residualOf({ z: this.x, field: first });
    this.bound = boundFor(this.error);
    const rise = this.isBounded
      ? this.error
      : Math.sqrt(Math.max(...blocks.map(({ range }) => range))) * this.error;
    const sizes = stepSizes(1 / (rise || 1), this.isBounded);
    this.steps = new Extragradient(blocks, (z, out) => field.runFinite(z, out), sizes);
  }

  stop(): Status | undefined {
    if (this.error <= this.bound) return 'converged';
    return this.isStuck ? 'stalled' : undefined;
  }

  step(): void {
    const { steps } = this;
    const { leader, mean } = steps;
    this.isStuck = !steps.step();
    if (this.isStuck) return;
    if (this.isBounded) {
      this.offer(mean.z, this.gapOf(steps.meanProduct, mean.field));
      this.offer(leader.z, this.gapOf(leader.field.dot(leader.z), leader.field));
    } else this.offer(leader.z, this.residualOf(leader));
  }

  measure(): Measures {
    const measures = { objective: this.error, residualNorm: 0 };
    return this.isBounded ? { ...measures, gap: this.error } : measures;
  }

  private offer(z: Vector, error: number): void {
    if (!(error < this.error)) return;
    this.error = error;
    this.x.copy(z);
  }

  /** The norm of the part of the field that the sets let z follow, read off a short projected step. */
  private residualOf({ z, field }: Sample): number {
    const { factors, blocks, work } = this;
    const [points, slopes, moved] = [z, field, work].map((vector) => partsOf(vector, blocks));
    for (const [k, { set }] of factors.entries()) {
      const step = (PROBE * (points[k].maxAbs() || Math.sqrt(blocks[k].range))) / slopes[k].maxAbs();
      moved[k].copy(slopes[k]);
      if (set && Number.isFinite(step))
        set
          .prox(moved[k].combine(1, points[k], -step, slopes[k]), 0, moved[k])
          .add(-1, points[k])
          .scale(1 / step);
    }
    return work.norm();
  }

  /** The largest product − ⟨field, u⟩ over all u in the sets. */
  private gapOf(product: number, field: Vector): number {
    const parts = partsOf(this.work.scale(-1, field), this.blocks);
    return Math.max(
      0,
      this.factors.reduce((total, { set }, k) => total + (set?.conjugate(parts[k], 1) ?? Infinity), product),
    );
  }
}

/**
 * Solves the variational inequality of a monotone field F on a product of simple sets: Nemirovski, "Prox-method with
 * rate of convergence O(1/t) for variational inequalities". For the saddle point of a convex-concave f(u, v), F is
 * (∂f/∂u, −∂f/∂v). A step evaluates F twice, and once more for each rejected step size.
 *
 * On bounded sets `objective` is a proven bound on the saddle gap, and otherwise the norm of the part of F(x)
 * that the sets do not hold back. It has converged when that is at most `tolerance` (1e-4) of its value at the start
 * or at the centres of the sets, whichever is larger. Default: 50,000 steps.
 */
export const mirrorProx: Solver<
  [field: (z: Float64Array, out: Float64Array) => unknown, options: MirrorProxOptions],
  MirrorProxResult
> = defineSolver(
  (
    field: (z: Float64Array, out: Float64Array) => unknown,
    options: MirrorProxOptions = {} as MirrorProxOptions,
  ) => {
    const control = new Control(options, 'mirrorProx', ['blocks', 'stepRule', 'stepSize', 'accuracy']);
    const callback = new VectorCallback('field', checkFunction(field, 'field'));
    const isConstant = readStepRule(options) === 'constant';
    const stepSizes = (guess: number, isBounded: boolean): StepSizes => {
      const first = checkPositive(options.stepSize ?? (isConstant ? undefined : guess), 'stepSize');
      if (isConstant) return { first, least: first, most: first };
      return { first, least: 0, most: Math.max(first, guess) * (isBounded ? MOST_GROWTH : 1e100) };
    };
    const factors = readFactors(options.blocks, control);
    const accuracy = readAccuracy(options);
    // A good start must not make the test harder.
    const isWarm = options.x0 !== undefined && accuracy === undefined;
    const cold = isWarm
      ? scope(() => new MirrorProx(readFactors(options.blocks), callback, stepSizes, () => 0).error)
      : 0;
    const boundFor = (error: number): number =>
      accuracy ?? (control.tolerance ?? 1e-4) * Math.max(error, cold);
    const iteration = new MirrorProx(factors, callback, stepSizes, boundFor);
    return { iteration, control, extra: () => ({ calls: iteration.steps.calls + (isWarm ? 2 : 1) }) };
  },
);
