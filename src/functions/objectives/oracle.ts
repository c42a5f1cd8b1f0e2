// The function that a first-order method minimises: the user's own, or a ready-made one that stays in the heap.
import type { Random } from '../../linalg/random.js';
import { Vector } from '../../linalg/vector.js';
import { VectorCallback } from '../../operators/callback.js';
import { checkArray, checkFunction, checkSize, type NumberArray } from '../../runtime/checks.js';
import { invalid, WellposedError } from '../../runtime/errors.js';

/**
 * Your own function f. The arrays are reused from call to call, so copy what you keep; the callbacks may use the
 * library. Stochastic methods pass `sample`, a random integer below 2³² that names one realisation of the noise.
 */
export interface ObjectiveDefinition {
  /** The number of unknowns. It may be left out if `x0` is given. */
  size?: number;
  value(x: Float64Array): number;
  /** Writes a gradient or subgradient, or an unbiased estimate of one, into `out`, which arrives as zeros. */
  gradient?(x: Float64Array, out: Float64Array, sample: number): unknown;
  /** The derivative along a unit direction, or an estimate of it. */
  derivative?(x: Float64Array, direction: Float64Array, sample: number): number;
  /** The value of one realisation, for finite differences of a random function. */
  sampleValue?(x: Float64Array, sample: number): number;
}

/** A ready-made function. Solvers evaluate it in WebAssembly, with no callback. It holds nothing that needs freeing. */
export interface Objective {
  /** Undefined if any number of unknowns will do. */
  readonly size: number | undefined;
  value(x: NumberArray): number;
  gradient(x: NumberArray, out?: Float64Array): Float64Array;
}

/** A function on its own stands for `{ value }`. */
export type ObjectiveLike = Objective | ObjectiveDefinition | ((x: Float64Array) => number);

export interface Constants {
  /** The Lipschitz constant of the smooth part's gradient. */
  smoothness: number;
  /** The Lipschitz constant of the other part. */
  lipschitz: number;
}

/** A function of resident vectors, which lives in the scope that made it. Its results may be NaN or infinite. */
export abstract class Oracle {
  readonly hasGradient: boolean = true;
  /** Whether `derivative` works. */
  readonly hasDerivative: boolean = true;
  /** No value is below this. */
  readonly floor: number = -Infinity;

  constructor(readonly size: number) {}

  abstract value(x: Vector): number;

  /** A subgradient of f, or with a `sample` of that realisation. `out` is not x. */
  abstract gradient(x: Vector, out: Vector, sample?: number): Vector;

  sampleValue(x: Vector, _sample: number): number {
    return this.value(x);
  }

  /** `work` is room for a gradient. */
  derivative(x: Vector, direction: Vector, sample: number, work: Vector): number {
    return this.gradient(x, work, sample).dot(direction);
  }

  /** If f is known to be a smooth function plus a Lipschitz one: their constants in the l1 or l2 norm. */
  constants(_norm: 1 | 2): Constants | undefined {
    return undefined;
  }

  /** The Lipschitz constant of the gradient, if f is known to have one. */
  gradientLipschitz(norm: 1 | 2): number | undefined {
    const constants = this.constants(norm);
    return constants?.lipschitz === 0 ? constants.smoothness : undefined;
  }

  /** The root mean square of that constant over the realisations, in the Euclidean norm, or a bound on it. */
  sampleLipschitz(): number | undefined {
    return this.gradientLipschitz(2);
  }

  /** A function with the same values where x sums to one, and with no larger constants. */
  onSimplex(): Oracle {
    return this;
  }

  /** ‖Ax − b‖₂ if f fits data, and otherwise zero. */
  residualNorm(_x: Vector): number {
    return 0;
  }

  measure(x: Vector): { objective: number; residualNorm: number } {
    return { objective: this.value(x), residualNorm: this.residualNorm(x) };
  }
}

/** The name of a new realisation. */
export function drawSample(random: Random): number {
  return random.below(2 ** 32);
}

/** The key under which a ready-made objective builds its oracle for a number of unknowns. */
export const ORACLE: unique symbol = Symbol('oracle');

class CallbackOracle extends Oracle {
  override readonly hasGradient: boolean;
  override readonly hasDerivative: boolean;
  // Each oracle serves one run, so a callback that starts another run cannot reach these arrays.
  private readonly point: Float64Array;
  private readonly direction: Float64Array;
  private readonly gradientCallback: VectorCallback;
  private sample = 0;

  constructor(
    private readonly definition: ObjectiveDefinition,
    private readonly name: string,
    size: number,
  ) {
    super(size);
    checkFunction(definition.value, `${name}.value`);
    for (const key of ['gradient', 'derivative', 'sampleValue'] as const)
      if (definition[key] !== undefined) checkFunction(definition[key], `${name}.${key}`);
    this.hasGradient = definition.gradient !== undefined;
    this.hasDerivative = this.hasGradient || definition.derivative !== undefined;
    this.point = new Float64Array(size);
    this.direction = new Float64Array(definition.derivative ? size : 0);
    this.gradientCallback = new VectorCallback(`${name}.gradient`, (x, out) =>
      definition.gradient?.(x, out, this.sample),
    );
  }

  value(x: Vector): number {
    return this.checked(this.definition.value(this.shown(x)), 'value');
  }

  gradient(x: Vector, out: Vector, sample = 0): Vector {
    this.sample = sample;
    return this.gradientCallback.run(x, out);
  }

  override sampleValue(x: Vector, sample: number): number {
    if (!this.definition.sampleValue) return this.value(x);
    return this.checked(this.definition.sampleValue(this.shown(x), sample), 'sampleValue');
  }

  override derivative(x: Vector, direction: Vector, sample: number, work: Vector): number {
    if (!this.definition.derivative) return super.derivative(x, direction, sample, work);
    this.direction.set(direction.view());
    return this.checked(this.definition.derivative(this.shown(x), this.direction, sample), 'derivative');
  }

  private shown(x: Vector): Float64Array {
    this.point.set(x.view());
    return this.point;
  }

  private checked(result: unknown, callback: string): number {
    if (typeof result === 'number') return result;
    throw invalid(`the result of ${this.name}.${callback}`, 'a number', result);
  }
}

/** The number of unknowns that an objective states, if it does. */
export function statedSize(objective: unknown, name: string): number | undefined {
  const size = (objective as ObjectiveDefinition | undefined)?.size;
  return size === undefined ? undefined : checkSize(size, `${name}.size`);
}

/** The number of unknowns, from the objective or else from the starting point. */
export function readSize(objective: unknown, x0: unknown): number {
  const size = statedSize(objective, 'objective');
  if (size !== undefined) return size;
  if (x0 !== undefined) return checkSize(checkArray(x0, 'x0').length, 'the length of x0');
  throw new WellposedError(
    'INVALID_ARGUMENT',
    'the number of unknowns is not known; give x0 or objective.size',
  );
}

/** The oracle for a user's argument, in the current scope. */
export function readOracle(objective: unknown, name: string, size: number, needsGradient = true): Oracle {
  const given = typeof objective === 'function' ? { value: objective } : objective;
  if (typeof given !== 'object' || given === null)
    throw invalid(name, '{ value, gradient } or one of the ready-made objectives', objective);
  const stated = statedSize(given, name) ?? size;
  if (stated !== size)
    throw new WellposedError('SHAPE_MISMATCH', `${name} has ${stated} unknowns; expected ${size}`);
  const oracle =
    ORACLE in given
      ? (given[ORACLE] as (size: number) => Oracle)(size)
      : new CallbackOracle(given as ObjectiveDefinition, name, size);
  if (needsGradient && !oracle.hasGradient) throw invalid(`${name}.gradient`, 'a function', undefined);
  return oracle;
}

/** Refuses a function that is not finite where the run starts, since no iterate could be returned. */
export function checkStartValue(oracle: Oracle, x: Vector, name = 'objective'): number {
  const value = oracle.value(x);
  if (!Number.isFinite(value)) throw invalid(`the value of ${name} at the start`, 'finite', value);
  return value;
}

/** Σ factorₖ fₖ + offset */
export class SumOracle extends Oracle {
  override readonly hasGradient: boolean;
  override readonly hasDerivative: boolean;
  private readonly work: Vector;

  constructor(
    private readonly terms: readonly Oracle[],
    private readonly factors: readonly number[],
    private readonly offset = 0,
  ) {
    super(terms[0].size);
    this.hasGradient = terms.every((term) => term.hasGradient);
    this.hasDerivative = terms.every((term) => term.hasDerivative);
    this.work = Vector.empty(this.size);
  }

  value(x: Vector): number {
    return this.offset + this.total((term) => term.value(x));
  }

  gradient(x: Vector, out: Vector, sample?: number): Vector {
    out.fill(0);
    for (let k = 0; k < this.terms.length; k++)
      out.add(this.factors[k], this.terms[k].gradient(x, this.work, sample));
    return out;
  }

  override sampleValue(x: Vector, sample: number): number {
    return this.offset + this.total((term) => term.sampleValue(x, sample));
  }

  override derivative(x: Vector, direction: Vector, sample: number, work: Vector): number {
    return this.total((term) => term.derivative(x, direction, sample, work));
  }

  override constants(norm: 1 | 2): Constants | undefined {
    const sum = (key: keyof Constants): number =>
      this.total((term) => term.constants(norm)?.[key] ?? Number.NaN);
    const smoothness = sum('smoothness');
    return Number.isNaN(smoothness) ? undefined : { smoothness, lipschitz: sum('lipschitz') };
  }

  override sampleLipschitz(): number | undefined {
    const total = this.total((term) => term.sampleLipschitz() ?? Number.NaN);
    return Number.isNaN(total) ? this.gradientLipschitz(2) : total;
  }

  override onSimplex(): Oracle {
    return new SumOracle(
      this.terms.map((term) => term.onSimplex()),
      this.factors,
      this.offset,
    );
  }

  override residualNorm(x: Vector): number {
    return Math.hypot(...this.terms.map((term) => term.residualNorm(x)));
  }

  private total(of: (term: Oracle) => number): number {
    return this.terms.reduce((sum, term, k) => sum + this.factors[k] * of(term), 0);
  }
}
