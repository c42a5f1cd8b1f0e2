// The library's operators and prox maps on the backend's arrays.
import { PROX_ACCURACY } from '../functions/penalties/composed.js';
import { readPenalty } from '../functions/penalties/read-penalty.js';
import type { PenaltyDefinition } from '../functions/types.js';
import { checkFinite } from '../linalg/vector.js';
import { readOperator } from '../operators/convert.js';
import type { OperatorLike } from '../operators/types.js';
import { checkNonnegative, checkSize } from '../runtime/checks.js';
import { invalid } from '../runtime/errors.js';
import { scope } from '../runtime/heap.js';
import type { ArrayOrBuffer, FloatArray } from './buffer.js';
import { apartFrom, lengthOf } from './operands.js';
import { mapArray } from './transforms.js';

type Product = <Out extends ArrayOrBuffer = FloatArray>(A: OperatorLike, x: ArrayOrBuffer, out?: Out) => Out;

function product(lines: 'rows' | 'columns'): Product {
  return (A, x, out) =>
    scope(() => {
      const map = readOperator(A);
      const lengths: [number, number] = lines === 'rows' ? [map.rows, map.cols] : [map.cols, map.rows];
      return mapArray(x, out, lengths, `A is ${map.rows} x ${map.cols}`, (source, target) =>
        map.combineLines(lines, apartFrom(source, target), target),
      );
    });
}

/** A x, for any operator. One that is used again keeps its spectrum or its sparse structure. */
export const apply: Product = product('columns');

/** Aᵀ x, for any operator. */
export const adjoint: Product = product('rows');

/** argmin ½‖u − x‖² + step R(u), for one of `penalties`. `out` may be x. */
export function prox<Out extends ArrayOrBuffer = FloatArray>(
  penalty: PenaltyDefinition,
  x: ArrayOrBuffer,
  step: number,
  out?: Out,
): Out {
  if (typeof penalty !== 'object' || penalty === null) throw invalid('penalty', 'one of penalties', penalty);
  checkNonnegative(step, 'step');
  const size = checkSize(lengthOf(x, 'x'), 'the length of x');
  return mapArray(x, out, [size, size], 'the length of x', (source, target) => {
    const R = readPenalty({ penalty }, { size, accuracy: PROX_ACCURACY });
    R.prepareProx();
    R.prox(
      checkFinite(source, (index) => `x[${index}]`),
      step,
      target,
    );
  });
}
