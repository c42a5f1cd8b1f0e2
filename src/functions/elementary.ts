// Elementary functions of resident vectors. `out` may be x. Errors are in units in the last place (ulp).
import type { Vector } from '../linalg/vector.js';
import * as kernels from '../runtime/kernels.js';

function commonLength(x: Vector, out: Vector): number {
  if (x.length !== out.length) throw new RangeError(`vector lengths differ: ${x.length}, ${out.length}`);
  return x.length;
}

/** out = exp(factor x + shift), within 1.5 ulp of the exponential of the rounded argument. */
export function exp(x: Vector, out: Vector, factor = 1, shift = 0): Vector {
  kernels.vectorExp(commonLength(x, out), x, factor, shift, out);
  return out;
}

/** out = log x, within 1.5 ulp. */
export function log(x: Vector, out: Vector): Vector {
  kernels.vectorLog(commonLength(x, out), x, out);
  return out;
}

/** out = sign(x) |x|ᵖ, within 2 + 3 |p log|x|| ulp, and correctly rounded for p = 0, ½, 1 and 2. Zero stays zero. */
export function signedPower(x: Vector, p: number, out: Vector): Vector {
  kernels.vectorSignedPower(commonLength(x, out), x, p, out);
  return out;
}
