// Parallel MRI: from undersampled k-space of several coils to a picture.
//   node examples/mri.js [kspace.npy [picture.png]]
// The file is complex, coils × height × width, with frequency zero in the middle and zeros where nothing was sampled.
// Without one, a phantom is scanned.
import { complexify, compose, diagonal, partialFourier, solve, vstack, wavelet } from 'wellposed';
import { readArray, writeImage } from 'wellposed/io';
import { sheppLogan } from 'wellposed/problems';

const [input, output] = process.argv.slice(2);
const range = (count) => [...Array(count).keys()];
const moduli = (z) =>
  Float64Array.from({ length: z.length / 2 }, (_, k) => Math.hypot(z[2 * k], z[2 * k + 1]));
const polar = (count, entryAt) =>
  Float64Array.from(
    range(count)
      .map(entryAt)
      .flatMap(([size, angle]) => [size * Math.cos(angle), size * Math.sin(angle)]),
  );
const times = (z) => diagonal(z, { complex: true });

/** The signed frequencies, or the places from the middle, of entry k. */
const fromMiddle = ([height, width], k) => [
  Math.floor(k / width) - (height >> 1),
  (k % width) - (width >> 1),
];

/** The Fourier transform at these entries, with the origins of the picture and of k-space in their middles. */
function centredFourier(shape, entries) {
  const [height, width] = shape;
  const frequencies = entries.map((k) => fromMiddle(shape, k));
  const indices = frequencies.map(([u, v]) => ((u + height) % height) * width + ((v + width) % width));
  const turns = frequencies.map(([u, v]) => (u * (height >> 1)) / height + (v * (width >> 1)) / width);
  return compose(
    times(polar(entries.length, (k) => [1, 2 * Math.PI * turns[k]])),
    partialFourier(shape, indices),
  );
}

/** Four coils around a head, and a fifth of k-space. */
function phantomScan(n) {
  let state = 1;
  const uniform = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  const shape = [n, n];
  const truth = sheppLogan(n);
  const entries = range(n * n).filter(
    (k) => uniform() < 0.12 + (9 / Math.hypot(...fromMiddle(shape, k))) ** 3,
  );
  const data = new Float64Array(4 * 2 * n * n);
  for (const coil of range(4)) {
    const [cos, sin] = [Math.cos((coil * Math.PI) / 2), Math.sin((coil * Math.PI) / 2)];
    const seen = polar(n * n, (k) => {
      const [down, right] = fromMiddle(shape, k);
      const towards = (down * cos + right * sin) / n;
      return [truth[k] * Math.sqrt(0.25 + 0.45 * towards), coil + 2 * towards];
    });
    const samples = centredFourier(shape, entries).apply(seen);
    for (const [j, value] of samples.entries())
      data[2 * (coil * n * n + entries[j >> 1]) + (j & 1)] = value + 0.02 * (uniform() - 0.5);
  }
  return { data, shape: [4, n, n], complex: true, truth };
}

const scan = input ? await readArray(input) : phantomScan(96);
if (!scan.complex || scan.shape.length !== 3)
  throw new Error('expected complex k-space of coils × height × width');
const [coils, ...shape] = scan.shape;
const size = shape[0] * shape[1];
const planes = range(coils).map((coil) => scan.data.subarray(2 * coil * size, 2 * (coil + 1) * size));
const entries = range(size).filter((k) =>
  planes.some((plane) => plane[2 * k] !== 0 || plane[2 * k + 1] !== 0),
);
const samples = planes.map((plane) =>
  Float64Array.from(entries.flatMap((k) => [plane[2 * k], plane[2 * k + 1]])),
);
const F = centredFourier(shape, entries);
const rootSumOfSquares = (images) =>
  images.map(moduli).reduce((sum, image) => sum.map((value, k) => Math.hypot(value, image[k])));

// The fully sampled centre gives a blurred picture from each coil. Their ratios are the coils' sensitivities.
const radiusOf = (k) => Math.hypot(...fromMiddle(shape, k));
const sampled = new Set(entries);
const radius = range(size).reduce((least, k) => (sampled.has(k) ? least : Math.min(least, radiusOf(k))), 16);
if (radius < 3) throw new Error('the centre of k-space must be fully sampled');
const taper = entries.map((k) => Math.cos((Math.PI / 2) * Math.min(1, radiusOf(k) / radius)));
const blurred = samples.map((values) => F.adjoint(values.map((value, j) => value * taper[j >> 1])));
const total = rootSumOfSquares(blurred);
const maps = blurred.map((image) => image.map((value, j) => value / total[j >> 1] || 0));

const A = vstack(...maps.map((map) => compose(F, times(map))));
const b = Float64Array.from(samples.flatMap((values) => [...values]));
const basis = complexify(wavelet(shape, { name: 'db4', levels: 4 }));
// With no λ and no noise level, generalised cross-validation chooses λ.
const result = solve(A, b, { penalty: 'l1', basis, tolerance: 1e-3 });
const picture = moduli(result.x);

console.log(
  `${coils} coils, ${shape.join(' × ')}, ${((100 * entries.length) / size).toFixed(0)}% of k-space`,
);
console.log(
  `${result.status} in ${result.iterations} steps, with λ = ${result.lambda.toPrecision(3)} (${result.rule})`,
);
if (scan.truth) {
  const errorOf = (found) =>
    Math.hypot(...found.map((value, k) => value - scan.truth[k])) / Math.hypot(...scan.truth);
  const zeroFilled = rootSumOfSquares(samples.map((values) => F.adjoint(values)));
  console.log(
    `error ${errorOf(picture).toFixed(3)}, against ${errorOf(zeroFilled).toFixed(3)} with zeros for what is missing`,
  );
}
if (output) {
  const brightest = picture.toSorted()[Math.floor(0.998 * size)];
  await writeImage(output, { data: picture.map((value) => value / brightest), shape });
}
