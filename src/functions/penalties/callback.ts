import type { Vector } from '../../linalg/vector.js';
import { VectorCallback } from '../../operators/callback.js';
import { checkFunction } from '../../runtime/checks.js';
import { invalid } from '../../runtime/errors.js';
import { Penalty } from '../penalty.js';
import type { PenaltyDefinition } from '../types.js';

/** Stands in for a step of zero, so that users may divide by theirs. */
const LEAST_STEP = 1e-150;

/** A user's own penalty. */
export class CallbackPenalty extends Penalty {
  private readonly map: VectorCallback;
  private readonly input: Float64Array;
  private step = 1;

  constructor(
    private readonly definition: PenaltyDefinition,
    size: number,
  ) {
    super();
    checkFunction(definition.value, 'penalty.value');
    checkFunction(definition.prox, 'penalty.prox');
    this.map = new VectorCallback('penalty.prox', (x, out) => definition.prox(x, this.step, out));
    this.input = new Float64Array(size);
  }

  value(x: Vector): number {
    this.input.set(x.view());
    const value = this.definition.value(this.input);
    if (typeof value !== 'number' || (Number.isNaN(value) && x.isFinite()))
      throw invalid('the result of penalty.value', 'a number', value);
    return value;
  }

  prox(x: Vector, step: number, out: Vector): Vector {
    this.step = step || LEAST_STEP;
    return this.map.runFinite(x, out);
  }
}
