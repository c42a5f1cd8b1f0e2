// Preparing a measured point-spread function.
import { Vector } from '../linalg/vector.js';
import { extendedIndex, Remap } from '../operators/filters/remap.js';
import type { BlurKernel } from '../problems/blur-kernels.js';
import { sizeOf } from '../runtime/checks.js';
import { scope } from '../runtime/heap.js';

export type Note = (text: string) => void;

/** A shorter axis has no room for a background around the spot. */
const LEAST_SIDE = 9;
const NORMAL_MEDIAN = 0.6745;

function placeOf(index: number, shape: readonly number[], axis: number): number {
  let rest = index;
  for (let later = shape.length - 1; later > axis; later--) rest = Math.floor(rest / shape[later]);
  return rest % shape[axis];
}

const median = (values: Float64Array): number => values.toSorted()[values.length >> 1];

/** A camera's baseline is as high half way to the edge as at the edge, which no tail of a blur is. */
export function withoutOffset(blur: BlurKernel, note?: Note): BlurKernel {
  const { kernel, kernelShape } = blur;
  if (kernelShape.slice(-2).some((length) => length < LEAST_SIDE)) return blur;
  const distances = kernel.map((_, k) =>
    kernelShape.reduce(
      (far, length, axis) =>
        Math.max(far, Math.abs(placeOf(k, kernelShape, axis) - (length >> 1)) / (length >> 1 || 1)),
      0,
    ),
  );
  const shell = (from: number, to: number): Float64Array =>
    kernel.filter((_, k) => distances[k] >= from && distances[k] <= to);
  const outer = shell(0.85, 1);
  const level = median(outer);
  const peak = kernel.reduce((most, value) => Math.max(most, value));
  if (!(level > 0 && peak > 1.5 * level && Math.abs(median(shell(0.5, 0.75)) - level) <= 0.1 * level))
    return blur;
  const noise = median(outer.map((value) => Math.abs(value - level))) / NORMAL_MEDIAN;
  note?.(`the point-spread function has a background of ${Number(level.toPrecision(4))}, which is taken off`);
  return { kernel: kernel.map((value) => (value - level > 3 * noise ? value - level : 0)), kernelShape };
}

/** The kernel out to `radii` around `centre`. */
function around({ kernel, kernelShape: old }: BlurKernel, centre: number[], radii: number[]): BlurKernel {
  const kernelShape = radii.map((radius) => 2 * radius + 1);
  return scope(() => {
    const move = new Remap(kernelShape, old, (i, axis) =>
      extendedIndex(i - radii[axis] + centre[axis], old[axis], 'zero'),
    );
    return {
      kernel: move.apply(Vector.of(kernel), Vector.empty(sizeOf(kernelShape))).toArray(),
      kernelShape,
    };
  });
}

export function centredOnPeak(blur: BlurKernel, note?: Note): BlurKernel {
  const { kernel, kernelShape } = blur;
  const peak = kernel.reduce((best, value, k) => (value > kernel[best] ? k : best), 0);
  const centre = kernelShape.map((_, axis) => placeOf(peak, kernelShape, axis));
  if (centre.every((place, axis) => place === kernelShape[axis] >> 1)) return blur;
  note?.(`the point-spread function is centred on its peak, at ${centre.join(', ')}`);
  return around(
    blur,
    centre,
    centre.map((place, axis) => Math.max(place, kernelShape[axis] - 1 - place)),
  );
}

/** Without borders of zeros, which would only make the surround larger. */
export function trimmed(blur: BlurKernel): BlurKernel {
  const { kernel, kernelShape } = blur;
  const centre = kernelShape.map((length) => length >> 1);
  const radii = centre.map((middle, axis) =>
    kernel.reduce(
      (far, value, k) =>
        value === 0 ? far : Math.max(far, Math.abs(placeOf(k, kernelShape, axis) - middle)),
      0,
    ),
  );
  return radii.every((radius, axis) => radius === centre[axis]) ? blur : around(blur, centre, radii);
}
