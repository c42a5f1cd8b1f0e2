import type { LpSpace } from '../../functions/mirror-maps/lp-space.js';
import { MirrorMap, type MirrorPoint } from '../../functions/mirror-maps/mirror-map.js';
import type { Vector } from '../../linalg/vector.js';
import { VectorCallback } from '../../operators/callback.js';
import { checkFunction, checkPositive } from '../../runtime/checks.js';
import { invalid } from '../../runtime/errors.js';
import type { MirrorDefinition } from './types.js';

/** A user's own mirror map. Its optional functions are checked when they are first needed. */
export class CallbackMirror extends MirrorMap {
  readonly modulus: number;
  private readonly forward: VectorCallback;
  private readonly input: Float64Array;

  constructor(
    space: LpSpace,
    private readonly definition: MirrorDefinition,
  ) {
    super(space);
    if (typeof definition !== 'object' || definition === null)
      throw invalid('mirror', '{ toPrimal }', definition);
    this.forward = this.callback('toPrimal');
    this.modulus = definition.modulus === undefined ? 0 : checkPositive(definition.modulus, 'mirror.modulus');
    this.input = new Float64Array(space.size);
  }

  toPrimal(dual: Vector, out: Vector): Vector {
    return this.forward.run(dual, out);
  }

  toDual(x: Vector, out: Vector): Vector {
    return this.callback('toDual').runFinite(x, out);
  }

  distance(to: MirrorPoint, from: MirrorPoint): number {
    const { space } = this;
    return (
      this.valueAt(to.x) - this.valueAt(from.x) - (space.dot(from.dual, to.x) - space.dot(from.dual, from.x))
    );
  }

  private valueAt(x: Vector): number {
    this.input.set(x.view());
    return checkFunction(this.definition.value, 'mirror.value').call(this.definition, this.input);
  }

  private callback(name: 'toPrimal' | 'toDual'): VectorCallback {
    const { definition } = this;
    return new VectorCallback(
      `mirror.${name}`,
      checkFunction(definition[name], `mirror.${name}`).bind(definition),
    );
  }
}
