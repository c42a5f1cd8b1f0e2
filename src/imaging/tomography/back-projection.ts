import { RealFft } from '../../linalg/fft.js';
import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import { directionsOf, type RadonGeometry } from '../../operators/projections/radon.js';
import { scope } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import { coverageOf, pitchOf, RADIANS, slopeOf } from './coverage.js';
import { ViewFilter } from './view-filter.js';

/** Over this angle, the weight of a fan's first and last views passes to the opposite ones. */
const TAPER = 20 * RADIANS;

/** The transform of the sampled ramp kernel, which unlike |f| leaves no offset. What pixels cannot hold is cut. */
function rampGains(length: number, pitch: number): Float64Array {
  const kernel = Float64Array.from({ length }, (_, k) => {
    const lag = Math.min(k, length - k);
    return lag === 0 ? 1 / 4 : -(lag % 2) / (Math.PI * lag) ** 2;
  });
  const spectrum = new RealFft([length]).forward(Vector.of(kernel), Vector.empty(length + 2)).toArray();
  return Float64Array.from({ length: length / 2 + 1 }, (_, k) =>
    k / length <= pitch / 2 ? spectrum[2 * k] / pitch : 0,
  );
}

function weighted(sinogram: Vector, geometry: RadonGeometry): Vector {
  const { angles, detectors, centre, fan } = geometry;
  const { shares, arc, places, hasWedge } = coverageOf(angles, fan ? 360 : 180);
  if (!fan)
    return new Matrix(sinogram.clone(), angles.length, detectors).scale(Vector.of(shares), undefined).data;
  const weights = Vector.empty(sinogram.length);
  const taper = hasWedge ? TAPER : 0;
  kernels.fanWeights(
    angles.length,
    detectors,
    centre,
    slopeOf(geometry),
    arc,
    taper,
    Vector.of(places),
    Vector.of(shares),
    weights,
  );
  return weights.multiply(weights, sinogram);
}

/**
 * Filtered back-projection with the ramp filter. The views of a sample that is wider than the detector are continued
 * smoothly, since a step at their ends would come out as a bright rim.
 */
export function filteredBackProjection(
  sinogram: Vector,
  geometry: RadonGeometry,
  isWide: boolean,
  out: Vector,
): Vector {
  const { shape, angles, detectors, centre, fan } = geometry;
  const pitch = pitchOf(geometry);
  const radius = Math.hypot(...shape) / 2;
  const shadow = (fan ? Math.min(2, 1 / Math.sqrt(1 - (radius / fan.source) ** 2)) : 1) * (radius / pitch);
  const fade = isWide ? Math.ceil(detectors / 3) : 0;
  const width = Math.max(fade, Math.ceil(shadow + 4 / pitch - Math.min(centre, detectors - 1 - centre)) + 2);
  scope(() => {
    const filter = new ViewFilter(detectors, detectors + 2 * fade, (length) => rampGains(length, pitch), {
      width,
      fade,
    });
    const filtered = filter.apply(weighted(sinogram, geometry), Vector.empty(angles.length * filter.kept));
    kernels.interpolateViews(
      shape[0],
      shape[1],
      angles.length,
      filter.kept,
      directionsOf(angles),
      centre + width,
      1 / pitch,
      fan?.source ?? Infinity,
      filtered.maxAbs() || 1,
      filtered,
      out,
      Vector.empty(filtered.length),
    );
  });
  return out;
}
