// Step rules, and how they are read from a user's options.
import { conjugateExponent } from '../../functions/mirror-maps/lp-space.js';
import { PowerMirror } from '../../functions/mirror-maps/norm-mirrors.js';
import {
  checkChoice,
  checkNonnegative,
  checkNumber,
  checkPositive,
  given,
  refuseOptions,
} from '../../runtime/checks.js';
import { unsupported } from '../../runtime/errors.js';
import type { Beginning } from './begin.js';
import { backtracking, boundSearch, descending, exactSearch } from './line-searches.js';
import type { StepRule } from './loop.js';
import type { DualState } from './state.js';
import { StateView } from './state-view.js';
import type { StepName, StepOptions } from './types.js';

export const STEP_OPTIONS: readonly string[] = [
  'stepRule',
  'stepSize',
  'relaxation',
  'maxStepSize',
  'nonlinearity',
  'operatorNorm',
];

/** The rate of the a priori stop needs a cap. This one, over ‖F′‖², is about that of Jin's experiments. */
const A_PRIORI_CAP = 4000;

export interface AllStepOptions extends Omit<StepOptions, 'stepRule'> {
  stepRule?: string;
  /** The α of t (k + 1)^−α. */
  decay?: number;
  /** The G of the dual space's smoothness. */
  dualSmoothness?: number;
}

/** A checked choice of step. */
export interface StepChoice {
  readonly step: StepName | NonNullable<StepOptions['stepSize']>;
  readonly relaxation: number;
  readonly maxStepSize: number;
  readonly decay: number;
  readonly operatorNorm: number | undefined;
  readonly smoothness: number | undefined;
  readonly isSampled: boolean;
  /** Whether the user has left the step to the method. */
  readonly isDefault: boolean;
}

function readRuleOrSize(
  options: AllStepOptions,
  names: readonly StepName[],
  usual: StepName,
): StepChoice['step'] {
  const { stepSize } = options;
  if (stepSize === undefined) return checkChoice(options.stepRule ?? usual, 'stepRule', names);
  refuseOptions(options, ['stepRule'], 'to a stepSize that you give');
  return typeof stepSize === 'function' ? stepSize : checkPositive(stepSize, 'stepSize');
}

/** `usual` is the default among the rules in `names`. */
export function readStep(
  options: AllStepOptions,
  names: readonly StepName[],
  isSampled = false,
  usual: StepName = names[0],
): StepChoice {
  const {
    relaxation = 1,
    maxStepSize = Infinity,
    decay = 0,
    operatorNorm,
    dualSmoothness: smoothness,
  } = options;
  const step = readRuleOrSize(options, names, usual);
  const where = typeof step === 'string' ? `to the stepRule '${step}'` : 'to a stepSize that you give';
  if (typeof step !== 'string' || step === 'exact' || step === 'backtracking')
    refuseOptions(options, ['relaxation', 'dualSmoothness'], where);
  if (step !== 'constant' && typeof step !== 'number') refuseOptions(options, ['decay'], where);
  if (typeof step !== 'string' || step === 'exact') refuseOptions(options, ['operatorNorm'], where);
  return {
    step,
    relaxation: checkPositive(relaxation, 'relaxation'),
    maxStepSize: maxStepSize === Infinity ? maxStepSize : checkPositive(maxStepSize, 'maxStepSize'),
    decay: checkNumber(decay, 'decay', 'at least 0 and below 1', (power) => power >= 0 && power < 1),
    operatorNorm: operatorNorm === undefined ? undefined : checkPositive(operatorNorm, 'operatorNorm'),
    smoothness: smoothness === undefined ? undefined : checkPositive(smoothness, 'dualSmoothness'),
    isSampled,
    isDefault: given(options, ['stepRule', 'stepSize', 'relaxation']).length === 0,
  };
}

/** The power s in which the mirror function is convex. */
export function convexityDegree({ map }: DualState): number {
  return map instanceof PowerMirror ? map.degree : 2;
}

/** The G with h*(ξ + d) ≤ h*(ξ) + ⟨x, d⟩ + G ‖d‖^s* / s*, where one is known. */
function knownSmoothness({ map }: DualState): number | undefined {
  if (map.modulus > 0) return 1 / map.modulus;
  const isPower = map instanceof PowerMirror && map.degree > 2 && map.degree === map.space.exponent;
  return isPower ? 2 ** (2 - conjugateExponent(map.degree)) : undefined;
}

export function smoothnessOf(state: DualState, choice: StepChoice): number {
  const smoothness = choice.smoothness ?? knownSmoothness(state);
  if (smoothness !== undefined) return smoothness;
  throw unsupported(
    `the stepRule '${choice.step}' needs a strongly convex mirror function: give the entropy a mass, or your own mirror a modulus`,
  );
}

/** The step that minimises the bound on the next Bregman distance, for ⟨d, x − truth⟩ ≥ share ‖r‖ᵖ. */
export function explicitStep(state: DualState, share: number, smoothness: number, norm: number): number {
  const { residualNorm, problem } = state.fit;
  const degree = convexityDegree(state);
  const ratio = residualNorm ** ((problem.term.degree ?? 2) - 1) / norm;
  return (share / smoothness) ** (degree - 1) * ratio ** (degree - 1) * (residualNorm ** (degree - 1) / norm);
}

/** The share of the residual that noise and nonlinearity cannot explain. */
export function unexplainedShare({ state, stopping }: Beginning): number {
  const eta = stopping.nonlinearity;
  return Math.max(0, 1 - eta - ((1 + eta) * state.problem.noise) / state.testedNorm);
}

/** ‖r‖^(s − p), which gives a fixed step the right units outside Hilbert space. */
export function stepUnit(state: DualState): number {
  return state.fit.residualNorm ** (convexityDegree(state) - (state.problem.term.degree ?? 2));
}

function namedRule(beginning: Beginning, name: StepName, choice: StepChoice): StepRule {
  const { state, stopping } = beginning;
  const { relaxation, isSampled } = choice;
  const operatorNorm = (): number => choice.operatorNorm ?? state.fit.operatorNorm();
  const explicit = (share: number, smoothness: number): number =>
    explicitStep(state, share, smoothness, state.map.dualNorm(state.direction));
  if (name === 'exact') return exactSearch(state, { limit: () => choice.maxStepSize });
  if (name === 'backtracking') {
    const modulus = (): number => state.map.modulus || 1 / state.map.space.norm(state.point.x);
    return backtracking(
      state,
      () => (modulus() < Infinity ? modulus() : 1) / operatorNorm() ** 2,
      2,
      choice.maxStepSize,
    );
  }
  if (state.problem.term.name !== 'norm')
    throw unsupported(
      `the stepRule '${name}' needs the squared loss; give a stepSize, or the stepRule 'backtracking' or 'exact'`,
    );
  const margin = isSampled ? 1 - stopping.nonlinearity : stopping.margin();
  const smoothness =
    name === 'line-search' ? (choice.smoothness ?? knownSmoothness(state) ?? 1) : smoothnessOf(state, choice);
  const degree = convexityDegree(state);
  const constant = (): number =>
    ((margin / smoothness) ** (degree - 1) * stepUnit(state)) / operatorNorm() ** degree;
  if (name === 'constant') return () => relaxation * constant();

  const search = name === 'line-search' ? boundSearch(state) : undefined;
  const adaptive = (): number => {
    if (name === 'minimal-error') return explicit(margin, smoothness);
    if (!isSampled && state.whole.residualNorm <= stopping.tau * state.problem.noise) return constant();
    const share = isSampled ? 1 : unexplainedShare(beginning);
    return search?.(share, explicit(share, smoothness)) ?? explicit(share, smoothness);
  };
  const needsCap =
    stopping.rule === 'a-priori' && state.problem.noise > 0 && !isSampled && choice.maxStepSize === Infinity;
  return () => Math.min(relaxation * adaptive(), needsCap ? A_PRIORI_CAP * constant() : Infinity);
}

/**
 * The adaptive rules aim at a residual of zero, and overshoot ever more as they near the best fit to noisy data. A
 * run of a fixed length returns its last iterate, so without a noise level its default steps must descend.
 */
export function steadied({ state, stopping }: Beginning, choice: StepChoice, rule: StepRule): StepRule {
  const isBlind = stopping.steps !== undefined && state.problem.noise === 0;
  const isSearched = choice.step === 'exact' || choice.step === 'backtracking';
  return isBlind && choice.isDefault && !choice.isSampled && !isSearched ? descending(state, rule) : rule;
}

/** The rule with its cap and its decay, in the current scope. */
export function stepRule(beginning: Beginning, choice: StepChoice): StepRule {
  const { state } = beginning;
  const { step, maxStepSize, decay } = choice;
  const view = new StateView(state);
  const own = (): number =>
    typeof step === 'function' ? checkNonnegative(step(view), 'the result of stepSize') : Number(step);
  const rule = typeof step === 'string' ? namedRule(beginning, step, choice) : own;
  const unit = step === 'exact' || step === 'backtracking' ? () => 1 : () => stepUnit(state);
  // A batch does not know its own noise, so it is damped by what all the equations showed after the last pass.
  const isDamped = choice.isSampled && (step === 'noise-aware' || step === 'line-search');
  const damping = (): number => (isDamped ? unexplainedShare(beginning) : (state.iterations + 1) ** -decay);
  const cap = (): number => (maxStepSize === Infinity ? maxStepSize : maxStepSize * unit());
  return steadied(beginning, choice, () => damping() * Math.min(rule(), cap()));
}
