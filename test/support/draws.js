// Seeded problems of every kind that `solve` takes. `draw(seed)` replays one, and `solveDraw` solves it.
import { image, objectiveAt, penaltyValue } from './objective.js';
import { seeded } from './random.js';
import { maxAbs, mean, norm, norm1, range, scaled, sum, transpose, tripletsOf } from './reference.js';

export function chooser(seed) {
  const random = seeded(Math.imul(seed + 1, 0x9e3779b1));
  const between = (low, high) => low + (high - low) * random.uniform();
  const count = (rate) => {
    if (rate > 50) return Math.max(0, Math.round(rate + Math.sqrt(rate) * random.normal()));
    let events = 0;
    const wait = () => -Math.log(random.uniform());
    for (let time = wait(); time < rate; time += wait()) events++;
    return events;
  };
  return {
    ...random,
    between,
    count,
    decades: (low, high) => 10 ** between(low, high),
    pick: (choices) => choices[random.below(choices.length)],
    chance: (probability) => random.uniform() < probability,
  };
}

const grid = (rows, cols, at) => range(rows).map((i) => range(cols).map((j) => at(i, j)));

/** Each gives a matrix, and the size of a typical entry of x if that is not one. */
const FAMILIES = {
  gaussian: (random, rows, cols) => ({ A: random.matrix(rows, cols) }),
  scattered: (random, rows, cols) => ({
    A: grid(rows, cols, (i, j) =>
      i % cols === j || j % rows === i || random.chance(0.2) ? random.normal() : 0,
    ),
  }),
  table(random, rows, cols) {
    const units = range(cols).map(() => random.decades(-3, 5));
    const columns = units.map((unit, j) => {
      if (j > 0 && random.chance(0.2))
        return range(rows).map((i) => unit * (i === j % rows || random.chance(0.4)));
      const offset = random.chance(0.4) ? random.decades(0, 5) : 0;
      return range(rows).map(() => unit * (offset + random.uniform()));
    });
    return { A: transpose(columns), sizes: units.map((unit) => 1 / unit) };
  },
  blur(random, rows, cols) {
    const width = random.between(0.7, 3);
    const bell = (t) => (Math.abs(t) > 6 ? 0 : Math.exp((-t * t) / 2));
    return { A: grid(rows, cols, (i, j) => bell(((i * (cols - 1)) / (rows - 1) - j) / width)) };
  },
  exponentials: (_, rows, cols) => ({
    A: grid(rows, cols, (i, j) => Math.exp(-(i + 1) / rows / 10 ** (-1.5 + (2 * j) / cols))),
  }),
  polynomials(random, rows, cols) {
    const end = random.pick([1, 1, 1.5]);
    return {
      A: grid(rows, cols, (i, j) => ((end * (i + 1)) / rows) ** j),
      sizes: range(cols).map((j) => end ** -j),
    };
  },
};

const stencil = (taps, cols) => grid(cols - taps.length + 1, cols, (i, j) => taps[j - i] ?? 0);
const TRANSFORMS = {
  'first differences': (_, cols) => stencil([-1, 1], cols),
  'second differences': (_, cols) => stencil([1, -2, 1], cols),
  cosines: (_, n) =>
    grid(n, n, (k, j) => Math.sqrt((k ? 2 : 1) / n) * Math.cos((Math.PI * k * (j + 0.5)) / n)),
  'a frame': (random, cols) => random.matrix(cols + 2, cols),
};

function drawPenalty(random, penalty, shape, sizes, words) {
  const options = { penalty };
  if (penalty === 'none') return options;
  if (penalty === 'entropy') {
    return { penalty, prior: random.chance(0.5) ? mean(sizes) : sizes.map((s) => s * random.decades(-1, 1)) };
  }
  if (penalty === 'tv') {
    Object.assign(options, { shape, boundary: random.pick(['reflect', 'reflect', 'periodic']) });
    if (shape.length > 1) options.isotropic = random.chance(0.7);
    words.push(`${shape.join('×')} ${options.boundary}${options.isotropic === false ? ' anisotropic' : ''}`);
    return options;
  }
  let terms = sizes.length;
  if (random.chance(0.3)) {
    const name = random.pick(Object.keys(TRANSFORMS));
    const rows = TRANSFORMS[name](random, terms);
    options[penalty === 'l2' ? 'regulariser' : 'basis'] = rows;
    terms = rows.length;
    words.push(`of ${name}`);
  }
  if (penalty === 'elastic-net') options.l1Ratio = random.pick([0.1, 0.5, 0.9]);
  if (penalty === 'group') {
    const size = random.pick([2, 3, 4]);
    const count = Math.ceil(terms / size);
    options.groups = terms % size === 0 ? size : range(terms).map((k) => k % count);
    terms = count;
  }
  if (random.chance(0.4)) {
    const zeros = random.pick([0, 0.25]);
    options.weights = range(terms).map((k) => (k > 0 && random.chance(zeros) ? 0 : random.decades(-1, 1)));
    words.push(options.weights.includes(0) ? 'weights with zeros' : 'weights');
  }
  return options;
}

/** Each gives options, and a positive point strictly inside them. */
const CONSTRAINTS = {
  free: (_, sizes) => [{}, sizes],
  nonnegative: (_, sizes) => [{ nonnegative: true }, sizes],
  bounds(random, sizes) {
    const [low, open] = [random.pick([-0.5, 0, 0.1]), random.pick([0, 0, 0.3])];
    const [lower, upper] = [low, 1].map((level, side) =>
      sizes.map((size) => (random.chance(open) ? [-Infinity, Infinity][side] : level * size)),
    );
    const even = open === 0 && sizes.every((size) => size === sizes[0]);
    return [even ? { lower: lower[0], upper: upper[0] } : { lower, upper }, scaled(sizes, 0.5)];
  },
  simplex(random, sizes, truth) {
    const total = norm1(truth) * random.pick([1, 1, 0.7, 1.3]);
    return [{ simplex: total }, scaled(sizes, total / sum(sizes))];
  },
  'l1 ball': (...given) => ball('l1Radius', norm1, ...given),
  'l2 ball': (...given) => ball('l2Radius', norm, ...given),
};

function ball(name, length, random, sizes, truth) {
  const radius = length(truth) * random.between(0.3, 1.3);
  const options = { [name]: radius, ...(random.chance(0.25) && { nonnegative: true }) };
  return [options, scaled(sizes, radius / 2 / length(sizes))];
}

function drawTruth(random, sizes, positive) {
  let level = 1;
  const next = random.pick([
    () => random.normal(),
    () => (random.chance(0.3) ? random.normal() : 0),
    () => (level = random.chance(0.2) ? random.normal() : level),
    (j) => 0.6 + Math.sin(j / 3) / 2,
  ]);
  const truth = sizes.map((size, j) => size * (j === 0 ? 1 : next(j)));
  return positive ? truth.map(Math.abs) : truth;
}

/** Draws b near A · truth. For counts it rescales A; for Huber's loss it sets the threshold. */
function drawData(random, A, truth, options, words) {
  let clean = image(A, truth);
  if (options.loss === 'poisson') {
    const floor = options.intercept ? Math.min(...clean) : 0;
    const factor = random.decades(0, 4) / (mean(clean) - floor || 1);
    const background = options.intercept ? random.decades(-1, 2) : 0;
    const b = clean.map((z) => random.count((z - floor) * factor + background));
    return { A: A.map((row) => scaled(row, factor)), b: b.with(0, b[0] || 1) };
  }
  const centre = mean(clean);
  const spread = maxAbs(clean.map((z) => z - centre)) || 1;
  if (options.loss === 'logistic') {
    const steepness = random.between(1, 5) / spread;
    const b = clean.map((z) => Number(random.chance(1 / (1 + Math.exp((centre - z) * steepness)))));
    return { A: A.map((row) => scaled(row, steepness)), b: b.with(0, 0).with(1, 1) };
  }
  if (options.loss === 'quantile') options.quantile = random.pick([0.05, 0.3, 0.5, 0.9]);
  const noise = random.chance(0.1) ? 0 : random.decades(-4, -0.5);
  words.push(`noise ${noise.toExponential(0)}`);
  if (options.intercept) {
    const offset = spread * random.decades(-1, 5);
    clean = clean.map((z) => z + offset);
  }
  if (options.loss === 'huber') options.huberThreshold = spread * (noise || 0.01) * random.decades(-0.5, 0.5);
  const outliers = options.loss === 'squares' ? 0 : random.pick([0, 0.1]);
  const error = () => random.normal() * (random.chance(outliers) ? random.decades(0, 3) : noise);
  return { A, b: clean.map((z) => z + spread * error()) };
}

/** The λ at which the penalty of `x` equals the loss of fitting b by a constant. */
export function balancingLambda(b, options, x) {
  const flat = { A: b.map(() => [1]), b, options: { ...options, penalty: 'none' } };
  return (objectiveAt(flat, { x: [mean(b)] }).value || 1) / (penaltyValue(options, x) || 1);
}

const PENALTIES = ['none', 'l1', 'l1', 'l2', 'elastic-net', 'group', 'tv', 'tv2', 'entropy'];

/**
 * The problem of this seed: { A, b, options } in plain arrays, the `kind` of operator to pass, a `description`, and a
 * point `inside` the constraints. `fixed` overrides any of the choices below, and alone gives the losses
 * 'logistic' and 'quantile'.
 */
export function draw(seed, fixed = {}) {
  const random = chooser(seed);
  const { family, penalty, loss, constraint, intercept, weighted, kind, size, aspect, strength } = {
    family: random.pick([...Object.keys(FAMILIES), 'table']),
    penalty: random.pick(PENALTIES),
    loss: random.pick(['squares', 'squares', 'huber', 'l1', 'poisson']),
    constraint: random.pick([...Object.keys(CONSTRAINTS), 'free', 'free', 'nonnegative']),
    intercept: random.chance(0.4),
    weighted: random.chance(0.3),
    kind: random.pick(['dense', 'dense', 'sparse', 'matrix-free']),
    size: Math.round(5 * 12 ** (random.uniform() ** 1.7)),
    aspect: random.pick([0.5, 0.7, 1, 1.5, 2, 3]),
    strength: random.decades(-7, 0.5),
    ...fixed,
  };
  const height = Math.floor(Math.sqrt(size));
  const shape = penalty === 'tv2' ? [height, Math.round(size / height)] : [size];
  const cols = shape[0] * (shape[1] ?? 1);
  const rows = fixed.rows ?? Math.min(80, Math.max(4, Math.round(aspect * cols)));
  const made = FAMILIES[family](random, rows, cols);
  const unit = random.chance(0.3) ? random.decades(-4, 4) : 1;
  const sizes = scaled(made.sizes ?? range(cols).fill(1), fixed.unit ?? unit);
  const positive =
    loss === 'poisson' || penalty === 'entropy' || constraint === 'simplex' || random.chance(0.4);
  const truth = drawTruth(random, sizes, positive);

  const name = penalty === 'tv2' ? 'tv' : penalty;
  const words = [`${family} ${rows}×${cols} ${kind}`, `loss ${loss}`, `penalty ${name}`];
  const [limits, inside] = CONSTRAINTS[constraint](random, sizes, truth);
  const options = { loss, ...drawPenalty(random, name, shape, sizes, words), ...limits };
  words.push(constraint + (limits.nonnegative && constraint !== 'nonnegative' ? ' ≥ 0' : ''));
  if (intercept) {
    options.intercept = true;
    words.push('intercept');
  }
  if (weighted) {
    const zeros = random.pick([0, 0.2]);
    options.rowWeights = range(rows).map((i) => (i > 2 && random.chance(zeros) ? 0 : random.decades(-1, 1)));
    words.push(options.rowWeights.includes(0) ? 'row weights with zeros' : 'row weights');
  }
  // With no negative entry and no empty row, every positive x has positive Poisson means.
  const matrix = loss === 'poisson' ? made.A.map((row) => row.map(Math.abs)) : made.A;
  const { A, b } = drawData(random, matrix, truth, options, words);
  if (name !== 'none') {
    const typical = truth.map((value, j) => Math.abs(value) + sizes[j] * random.uniform());
    options.lambda = strength * balancingLambda(b, options, typical);
    words.push(`strength ${strength.toExponential(0)}`);
  }
  return { seed, description: words.join(', '), A, b, options, kind, inside };
}

function matrixFree(A) {
  const [rows, cols] = [A.length, A[0].length];
  const multiply = (matrix) => (x, out) => {
    for (let i = 0; i < matrix.length; i++) {
      const row = matrix[i];
      let total = 0;
      for (let j = 0; j < row.length; j++) total += row[j] * x[j];
      out[i] = total;
    }
  };
  return { rows, cols, apply: multiply(A), adjoint: multiply(transpose(A)) };
}

export function operatorOf(library, { A, kind = 'dense' }) {
  if (kind === 'sparse') return library.sparse(tripletsOf(A));
  return kind === 'dense' ? library.dense(A) : library.operator(matrixFree(A));
}

/** A problem with `operators` builds its own, which replace its plain matrices. */
export function solveDraw(library, problem, extra = {}) {
  const { A, ...built } = problem.operators?.(library) ?? { A: operatorOf(library, problem) };
  return library.solve(A, problem.b, { ...problem.options, ...built, ...extra });
}
