// The function of F(x) that an iteration lowers.
import type { LpSpace } from '../../functions/mirror-maps/lp-space.js';
import { checkNoNegatives, type Vector } from '../../linalg/vector.js';
import { VectorCallback } from '../../operators/callback.js';
import { checkChoice, checkFunction } from '../../runtime/checks.js';
import { invalid } from '../../runtime/errors.js';
import * as kernels from '../../runtime/kernels.js';
import type { DataTermOptions, LossDefinition } from './types.js';

/** Some equations at one point. */
export interface Misfit {
  readonly Y: LpSpace;
  readonly b: Vector;
  readonly image: Vector;
  readonly residual: Vector;
  readonly residualNorm: number;
}

export interface DataTerm {
  readonly name: 'norm' | 'kullback-leibler' | 'poisson' | 'custom';
  /** The p of ‖r‖ᵖ / p, if the term is that. */
  readonly degree?: number;
  /** Returns the value, and writes the gradient with the weights of Y divided out. */
  assess(misfit: Misfit, slope: Vector): number;
}

function normPower(degree: number): DataTerm {
  return {
    name: 'norm',
    degree,
    assess: ({ Y, residual }, slope) => Y.dualityMap(residual, degree, slope) ** degree / degree,
  };
}

/** Rows with b = 0 are left out: they hold only where x is fixed at zero. */
const kullbackLeibler: DataTerm = {
  name: 'kullback-leibler',
  assess: ({ Y, image, b }, slope) =>
    Y.cell * kernels.divergenceFromData(b.length, image, b, Y.shares, slope),
};

/** `seen` stands in for the shares of Y, with zeros for rows to leave out. */
export function poissonTerm(seen?: Vector): DataTerm {
  return {
    name: 'poisson',
    assess({ Y, image, b }, slope): number {
      slope.divide(b, image).scale(-1, slope, 1);
      return Y.cell * kernels.poissonValue(b.length, image, b, 0, seen ?? Y.shares);
    },
  };
}

function customTerm(definition: LossDefinition, size: number): DataTerm {
  checkFunction(definition.value, 'loss.value');
  const gradient = new VectorCallback(
    'loss.gradient',
    checkFunction(definition.gradient, 'loss.gradient').bind(definition),
  );
  const input = new Float64Array(size);
  return {
    name: 'custom',
    assess({ Y, image }, slope): number {
      input.set(image.view());
      const value = definition.value(input);
      if (typeof value !== 'number') throw invalid('the result of loss.value', 'a number', value);
      Y.unweigh(gradient.run(image, slope), slope);
      return value;
    },
  };
}

export function readDataTerm({ loss = 'squares' }: DataTermOptions, b: Vector, degree: number): DataTerm {
  if (typeof loss === 'object' && loss !== null) return customTerm(loss, b.length);
  if (checkChoice(loss, 'loss', ['squares', 'kullback-leibler', 'poisson']) === 'squares')
    return normPower(degree);
  checkNoNegatives(b, 'b');
  return loss === 'poisson' ? poissonTerm() : kullbackLeibler;
}
