// Discs, whose line integrals are known exactly.
import { range } from './reference.js';

/** u, v and radius as shares of the picture's width, and the density that each disc adds. */
export const DISCS = [
  [0.01, -0.02, 0.34, 1],
  [-0.12, 0.1, 0.1, -0.5],
  [0.15, 0.05, 0.06, 0.8],
  [0.03, -0.18, 0.08, 0.3],
  [-0.15, -0.12, 0.025, 1],
];

export const evenAngles = (views, arc = 180) => range(views).map((k) => (k * arc) / views);

/** Each ray is the mean of four lines across its width. The options are those of `radon`. */
export function discSinogram(size, angles, { discs = DISCS, detectors = size, ...beam } = {}) {
  const { centre = (detectors - 1) / 2, spacing = 1, sourceDistance, detectorDistance } = beam;
  const data = new Float64Array(angles.length * detectors);
  for (const k of data.keys())
    for (const within of [-0.375, -0.125, 0.125, 0.375]) {
      const offset = ((k % detectors) + within - centre) * spacing;
      const tilt = sourceDistance ? Math.atan2(offset, sourceDistance + detectorDistance) : 0;
      const s = sourceDistance ? sourceDistance * Math.sin(tilt) : offset;
      const angle = (angles[Math.floor(k / detectors)] * Math.PI) / 180 - tilt;
      for (const [u, v, radius, density] of discs) {
        const distance = s - size * (u * Math.cos(angle) + v * Math.sin(angle));
        data[k] += (density * Math.sqrt(Math.max(0, (size * radius) ** 2 - distance ** 2))) / 2;
      }
    }
  return { data, shape: [angles.length, detectors] };
}

/** The mean density in each pixel. */
export function discPicture(size, discs = DISCS) {
  const fine = 6;
  const picture = new Float64Array(size * size);
  for (let i = 0; i < fine * size; i++)
    for (let j = 0; j < fine * size; j++) {
      const [right, up] = [(j + 0.5) / (fine * size) - 0.5, 0.5 - (i + 0.5) / (fine * size)];
      for (const [u, v, radius, density] of discs)
        if ((right - u) ** 2 + (up - v) ** 2 < radius ** 2)
          picture[Math.floor(i / fine) * size + Math.floor(j / fine)] += density / fine ** 2;
    }
  return picture;
}

/** The signal-to-error ratio, in decibels. */
export function decibels(found, truth) {
  let [signal, error] = [0, 0];
  for (const [k, value] of truth.entries()) {
    signal += value ** 2;
    error += (found[k] - value) ** 2;
  }
  return 10 * Math.log10(signal / error);
}
