import { scope } from '../runtime/heap.js';
import * as kernels from '../runtime/kernels.js';
import { emptyIndices, type Indices, scratch } from '../runtime/span.js';
import { Vector } from './vector.js';

/** The positions, in order, of the largest scores above `floor`: as many as fit `room`, and of equal ones the first. */
export function selectLargest(scores: Vector, floor: number, room: Indices): Indices {
  return room.part(
    0,
    kernels.selectLargest(scores.length, scores, floor, room.length, room, scratch(scores.length)),
  );
}

/** The middle one of the values above `floor`, the lower of two. It is the floor if there are none. */
export function median(values: Vector, floor: number = -Infinity): number {
  return scope(() => {
    const room = emptyIndices(values.length);
    const count = selectLargest(values, floor, room).length;
    if (count === 0) return floor;
    const upper = selectLargest(values, floor, room.part(0, Math.floor(count / 2) + 1));
    return Vector.empty(upper.length).gather(values, upper).min();
  });
}

/** x[indices[i]] = value */
export function fillAt(x: Vector, indices: Indices, value: number): Vector {
  kernels.vectorFillAt(indices.length, indices, value, x);
  return x;
}

/** list[places[i]] for every i, in the current scope. */
export function pickIndices(list: Indices, places: Indices): Indices {
  const out = emptyIndices(places.length);
  kernels.indicesGather(places.length, places, list, out);
  return out;
}

/** In place, the largest first. */
export function sortDownwards(values: Vector): Vector {
  kernels.sortDownwards(values.length, values);
  return values;
}
