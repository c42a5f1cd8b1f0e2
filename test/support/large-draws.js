// Seeded problems of 2049 to 5000 unknowns, in the form of `draw`.
import { balancingLambda, chooser } from './draws.js';
import { image } from './objective.js';
import { coordinates, position, range, sizeOf, sum } from './reference.js';

const HAAR_LEVELS = 3;

/** Haar's basis in some order, which the l1 norm does not see. */
function haarRows(size) {
  const blocks = (width, sign) =>
    range(size / width).map((k) => ({
      at: range(width).map((i) => k * width + i),
      value: range(width).map((i) => (i < width / 2 ? 1 : sign) / Math.sqrt(width)),
    }));
  return [...range(HAAR_LEVELS).flatMap((level) => blocks(2 << level, -1)), ...blocks(1 << HAAR_LEVELS, 1)];
}

function blur(random, shape) {
  const kernelShape = shape.map(() => (shape.length === 1 ? 13 : 5));
  const width = random.between(0.8, 2);
  const boundary = random.pick(['reflect', 'periodic', 'zero']);
  const offsets = range(sizeOf(kernelShape)).map((k) =>
    coordinates(k, kernelShape).map((i) => i - (kernelShape[0] >> 1)),
  );
  const bell = offsets.map((offset) => Math.exp(-((Math.hypot(...offset) / width) ** 2) / 2));
  const kernel = bell.map((value) => value / sum(bell));
  const fold = {
    reflect: (i, n) => (i < 0 ? -1 - i : Math.min(i, 2 * n - 1 - i)),
    periodic: (i, n) => (i + n) % n,
    zero: (i, n) => (i < 0 || i >= n ? Number.NaN : i),
  }[boundary];
  const A = range(sizeOf(shape)).map((i) => {
    const point = coordinates(i, shape);
    const at = offsets.map((offset) =>
      position(
        shape.map((n, axis) => fold(point[axis] - offset[axis], n)),
        shape,
      ),
    );
    return { at: at.filter(Number.isFinite), value: kernel.filter((_, k) => Number.isFinite(at[k])) };
  });
  const truth = A.map((_, i) => {
    const cells = coordinates(i, shape).map((c) => Math.floor(c / (shape.length === 1 ? 97 : 11)));
    return [0, 1, 0.3, 0, 0.7][(cells[0] + 2 * (cells[1] ?? 0)) % 5];
  });
  const build = (library) => library.convolution({ kernel, kernelShape, shape, boundary });
  return { A, truth, build, name: `${boundary} blur ${shape.join('×')}` };
}

const spikes = (random, cols, count) => random.sparseVector(cols, count, () => random.between(0.3, 1));

function wideDense(random, [cols]) {
  const offset = random.pick([0, 10]);
  const A = range(40).map(() => range(cols).map(() => offset + random.uniform()));
  return {
    A,
    truth: spikes(random, cols, 200),
    build: ({ dense }) => dense(A),
    name: `dense 40×${cols} + ${offset}`,
  };
}

function wideSparse(random, [cols]) {
  const rows = 400;
  const units = range(cols).map(() => random.decades(-1, 1));
  const A = range(rows).map(() => {
    const at = random.subset(cols, 40);
    return { at, value: at.map((j) => units[j] * random.uniform()) };
  });
  const [row, col, value] = [(r, i) => r.at.map(() => i), (r) => r.at, (r) => r.value].map((part) =>
    A.flatMap(part),
  );
  const build = ({ sparse }) => sparse({ rows, cols, row, col, value });
  return { A, truth: spikes(random, cols, 200), build, name: `sparse ${rows}×${cols}` };
}

const BOX = { lower: 0, upper: 1 };
const KINDS = [
  [blur, 2, { penalty: 'tv' }],
  [blur, 1, { penalty: 'tv', nonnegative: true }],
  [blur, 2, { penalty: 'tv', loss: 'poisson', nonnegative: true }],
  [blur, 2, { penalty: 'tv', loss: 'huber', ...BOX }],
  [blur, 1, { penalty: 'l1', basis: 'haar' }],
  [blur, 1, { penalty: 'l1', basis: 'haar', loss: 'huber', nonnegative: true }],
  [blur, 2, { penalty: 'l2', loss: 'poisson', nonnegative: true }],
  [wideDense, 1, { penalty: 'l2', ...BOX }],
  [wideDense, 1, { penalty: 'l1', loss: 'huber', intercept: true }],
  [wideDense, 1, { penalty: 'elastic-net', nonnegative: true }],
  [wideSparse, 1, { penalty: 'l1', intercept: true, ...BOX }],
  [wideSparse, 1, { penalty: 'l1', loss: 'poisson', nonnegative: true }],
];

export function largeDraw(seed) {
  const random = chooser(seed);
  const [make, axes, chosen] = KINDS[seed % KINDS.length];
  const shape = axes === 1 ? [8 * (257 + random.below(369))] : [46 + random.below(25), 46 + random.below(25)];
  const { A, truth, build, name } = make(random, shape);
  const options = { ...chosen };
  if (options.penalty === 'tv') options.shape = shape;
  if (options.basis) options.basis = haarRows(shape[0]);
  if (options.loss === 'huber') options.huberThreshold = 0.02;
  const peak = options.loss === 'poisson' ? random.decades(1, 3) : 1;
  const x = truth.map((value) => value * peak);
  const error = () => random.normal() * (options.loss === 'huber' && random.chance(0.05) ? 3 : 0.01);
  const b = image(A, x).map((z) => (options.loss === 'poisson' ? random.count(z) : z + error()));
  const strength = random.decades(-3.5, -1);
  options.lambda = strength * balancingLambda(b, options, x);
  const operators = (library) => ({
    A: build(library),
    ...(options.basis && { basis: library.wavelet(shape, { name: 'haar', levels: HAAR_LEVELS }) }),
  });
  const words = Object.entries(chosen).map((pair) => pair.join(' '));
  const description = [name, ...words, `strength ${strength.toExponential(0)}`].join(', ');
  return { seed, description, A, b, options, operators, inside: x.map((value) => value + peak / 10) };
}
