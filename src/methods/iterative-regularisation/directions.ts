// Search directions other than the gradient.
import { conjugateExponent } from '../../functions/mirror-maps/lp-space.js';
import { Vector } from '../../linalg/vector.js';
import { VectorCallback } from '../../operators/callback.js';
import { unsupported } from '../../runtime/errors.js';
import type { Direction } from './loop.js';
import type { DualState } from './state.js';
import { StateView } from './state-view.js';
import { convexityDegree } from './steps.js';
import type { IterationState } from './types.js';

/** d = g + momentum (‖r‖ / ‖r before‖)ᵖ d, of Estatico, Gratton, Lenti and Titley-Peloquin. */
export function conjugateDirection(state: DualState, momentum: number): Direction {
  const direction = Vector.zeros(state.map.space.size);
  let before = Infinity;
  const next = (): Vector => {
    const { fit, problem } = state;
    const share = momentum * (fit.residualNorm / before) ** (problem.term.degree ?? 2);
    before = fit.residualNorm;
    return direction.combine(1, fit.gradient(), share, direction);
  };
  const restart = (): void => {
    before = Infinity;
  };
  return Object.assign(next, { restart });
}

/** The ν of 2 g − ν q: ‖g‖^s* / ‖v‖ʳ, the proved ‖w‖ / ‖z‖, the printed ‖g‖² / ‖q‖², or a number. */
export type Correction = 'balanced' | 'proved' | 'printed' | number;

/** d = 2 g − ν T* J(T J* g), of Wang, Wang and Han. */
export function homotopyDirection(state: DualState, correction: Correction): Direction {
  const { map, problem } = state;
  const { X, Y, term } = problem;
  if (X.exponent === 1 || term.degree === undefined)
    throw unsupported(
      'the homotopy direction applies neither to the entropy nor to a loss other than a norm',
    );
  const [power, dualDegree] = [term.degree, conjugateExponent(convexityDegree(state))];
  const [direction, image] = [Vector.empty(X.size), Vector.empty(Y.size)];
  return () => {
    const { fit } = state;
    const gradient = fit.gradient();
    const gradientNorm = X.dual.dualityMap(gradient, dualDegree, direction);
    const imageNorm = Y.dualityMap(fit.derivative().applyInto(direction, image), power, image);
    fit.adjoint(image, direction);
    const weights = {
      balanced: () => gradientNorm ** dualDegree / imageNorm ** power,
      proved: () => (fit.residualNorm / imageNorm) ** (power - 1),
      printed: () => (gradientNorm / map.dualNorm(direction)) ** 2,
    };
    const weight = typeof correction === 'number' ? correction : weights[correction]();
    return direction.combine(2, gradient, Number.isFinite(weight) ? -weight : 0, direction);
  };
}

/** d = Σ (I − t T*T)ʲ g over j < order: `order` Landweber steps of size t on the linearised equation. */
export function seriesDirection(state: DualState, order: number, size: () => number): Direction {
  const { X, Y } = state.problem;
  const [direction, term, image] = [X, X, Y].map((space) => Vector.empty(space.size));
  return () => {
    const { fit } = state;
    direction.copy(fit.gradient());
    for (let done = 1; done < order; done++) {
      image.combine(1, fit.residual, -size(), fit.derivative().applyInto(direction, image));
      direction.add(1, fit.adjoint(image, term));
    }
    return direction;
  };
}

export function customDirection(
  state: DualState,
  own: (state: IterationState, out: Float64Array) => unknown,
): Direction {
  const view = new StateView(state);
  const callback = new VectorCallback('direction', (_, out) => own(view, out));
  const direction = Vector.empty(state.map.space.size);
  return () => callback.run(state.point.x, direction);
}
