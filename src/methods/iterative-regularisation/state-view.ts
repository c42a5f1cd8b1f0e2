import type { Vector } from '../../linalg/vector.js';
import type { DualState } from './state.js';
import type { StepState } from './types.js';

/** The state as a user's part sees it. */
export class StateView implements StepState {
  readonly #state: DualState;
  readonly #copies = new Map<string, Float64Array>();

  constructor(state: DualState) {
    this.#state = state;
  }

  get iteration(): number {
    return this.#state.iterations;
  }

  get residualNorm(): number {
    return this.#state.fit.residualNorm;
  }

  get objective(): number {
    return this.#state.fit.objective;
  }

  get directionNorm(): number {
    return this.#state.map.dualNorm(this.#state.direction);
  }

  get x(): Float64Array {
    return this.#copy('x', this.#state.point.x);
  }

  get dual(): Float64Array {
    return this.#copy('dual', this.#state.point.dual);
  }

  get residual(): Float64Array {
    return this.#copy('residual', this.#state.fit.residual);
  }

  get gradient(): Float64Array {
    return this.#copy('gradient', this.#state.fit.gradient());
  }

  get direction(): Float64Array {
    return this.#copy('direction', this.#state.direction);
  }

  #copy(name: string, vector: Vector): Float64Array {
    let copy = this.#copies.get(name);
    if (copy?.length !== vector.length) copy = new Float64Array(vector.length);
    this.#copies.set(name, copy);
    copy.set(vector.view());
    return copy;
  }
}
