// npm run bench:rules [-- l2 | l1 | tv | white | smoothed | camera | jpeg | cost]. How near each rule comes to the best λ, and what choosing costs.
import { gradient, identity, solve } from 'wellposed';
import {
  addNoise,
  baart,
  compressedSensing,
  deblurring,
  deriv2,
  gravity,
  heat,
  phillips,
  relativeError,
  shaw,
  sheppLogan,
  tomography,
} from 'wellposed/problems';
import { median, rounded, table } from './measure.js';
import { PICTURE_PARTS, pictureQuality } from './pictures/rules.js';

const LEVELS = [0.1, 0.01, 0.001];
const DRAWS = 10;
const WITH_NOISE = ['discrepancy', 'balancing', 'a-priori', 'sure'];
const ALL_RULES = [...WITH_NOISE, 'default', 'gcv', 'robust-gcv', 'cv', 'lcurve', 'quasi-optimality'];
const EQUATIONS = [shaw, phillips, baart, deriv2, gravity, heat];

const equations = (size) => EQUATIONS.map((make) => (options) => make(size, options));
const sensing = (matrix, rows, cols, nonzeros) => (options) =>
  compressedSensing({ matrix, rows, cols, nonzeros, ...options });

function denoising(side, options) {
  const truth = sheppLogan(side);
  return { A: identity(side * side), truth, shape: [side, side], ...addNoise(truth, options) };
}

const QUALITY = {
  l2: {
    'six equations, n = 64': equations(64),
    'six equations, n = 200': equations(200),
    'deblurring 64²': [(options) => deblurring(64, options)],
  },
  l1: {
    'sensing 80 × 200': [sensing('gaussian', 80, 200, 8)],
    'regression 200 × 30': [sensing('gaussian', 200, 30, 6)],
  },
  tv: {
    'deblurring, n = 128': [(options) => deblurring([128], options)],
    'denoising 32²': [(options) => denoising(32, options)],
  },
};

const optionsFor = (penalty, { shape, regulariser }) =>
  penalty === 'tv' ? { penalty, shape } : { penalty, regulariser };

function ruleOptions(rule, { noise }) {
  return {
    lambda: rule === 'default' ? undefined : rule,
    noise: WITH_NOISE.includes(rule) ? noise : undefined,
  };
}

/** The least error over λ: on a grid of six decades around `centre`, then on a fine one around the best. */
function leastError({ A, b, truth }, options, centre) {
  let best = { lambda: centre, error: Infinity };
  for (const [ratio, steps] of [
    [2, 10],
    [2 ** (1 / 6), 5],
  ]) {
    const middle = best.lambda;
    for (let k = -steps; k <= steps; k++) {
      const lambda = middle * ratio ** k;
      const error = relativeError(solve(A, b, { ...options, lambda }).x, truth);
      if (error < best.error) best = { lambda, error };
    }
  }
  return best.error;
}

/** For each rule, its error over the least error, in every trial. */
function trials(penalty, makers) {
  const ratios = Object.fromEntries(ALL_RULES.map((rule) => [rule, []]));
  for (const make of makers)
    for (const relativeNoise of LEVELS)
      for (let seed = 0; seed < DRAWS; seed++) {
        const problem = make({ relativeNoise, seed });
        const { A, b, truth, noise } = problem;
        const options = optionsFor(penalty, problem);
        // Held-out rows of an image turn one filter into hundreds of iterative solves.
        const rules = ALL_RULES.filter((rule) => rule !== 'cv' || A.rows < 1000);
        const errors = rules.map((rule) =>
          relativeError(solve(A, b, { ...options, ...ruleOptions(rule, problem) }).x, truth),
        );
        const least = Math.min(
          ...errors,
          leastError(problem, options, solve(A, b, { ...options, noise }).lambda),
        );
        for (const [i, rule] of rules.entries()) ratios[rule].push(errors[i] / least);
        A.dispose();
      }
  return ratios;
}

function quality(penalty) {
  const columns = Object.values(QUALITY[penalty]).map((makers) => trials(penalty, makers));
  const row = table(
    `${penalty}: error over that of the best λ, median (worst)`,
    'Rule',
    ...Object.keys(QUALITY[penalty]),
  );
  const cell = (ratios) =>
    ratios.length > 0 ? `${median(ratios).toFixed(2)} (${rounded(Math.max(...ratios), 2)})` : 'not run';
  for (const rule of ALL_RULES) row(rule, ...columns.map((ratios) => cell(ratios[rule])));
}

const noisy = { relativeNoise: 0.01 };
const COST = [
  ['l2', 'shaw, n = 64', () => shaw(64, noisy)],
  ['l2', 'heat, n = 200', () => heat(200, noisy)],
  ['l2', 'shaw, n = 1000', () => shaw(1000, noisy)],
  ['l2', 'deriv2, n = 1000', () => deriv2(1000, noisy)],
  ['l2', 'regression 2000 × 200', () => sensing('gaussian', 2000, 200, 200)({ relativeNoise: 0.3 })],
  ['l2', 'deblurring 512²', () => deblurring(512, noisy)],
  ['l2', 'deblurring 128², zero boundary', () => deblurring(128, { ...noisy, boundary: 'zero' })],
  ['l2', 'tomography 128², 60 angles', () => tomography(128, { ...noisy, angles: 60, sparse: true })],
  [
    'l2',
    'tomography 64², 40 angles, ‖∇x‖²',
    () => ({ ...tomography(64, { ...noisy, angles: 40, sparse: true }), regulariser: gradient([64, 64]) }),
  ],
  ['l1', 'sensing 500 × 2000', () => sensing('gaussian', 500, 2000, 50)(noisy)],
  ['l1', 'sensing 4096 × 16384, DCT', () => sensing('dct', 4096, 16_384, 400)(noisy)],
  ['tv', 'deblurring 128²', () => deblurring(128, noisy)],
  ['tv', 'denoising 256²', () => denoising(256, { relativeNoise: 0.2 })],
];

/** The best time of repeats that fill a quarter of a second, and of two at least. */
function milliseconds(run) {
  let best = Infinity;
  for (let count = 0, end = performance.now() + 250; count < 2 || performance.now() < end; count++) {
    const start = performance.now();
    run();
    best = Math.min(best, performance.now() - start);
  }
  return best;
}

function cost() {
  const row = table(
    'Time to choose λ and solve, over one solve at that λ (and in ms)',
    'Penalty',
    'Problem',
    'discrepancy',
    'default',
  );
  for (const [penalty, name, make] of COST) {
    const problem = make();
    const run = (options) => solve(problem.A, problem.b, { ...optionsFor(penalty, problem), ...options });
    const cells = ['discrepancy', 'default'].map((rule) => {
      let lambda;
      const choosing = milliseconds(() => ({ lambda } = run(ruleOptions(rule, problem))));
      return `${(choosing / milliseconds(() => run({ lambda }))).toFixed(1)} (${rounded(choosing, 2)})`;
    });
    row(penalty, name, ...cells);
    problem.A.dispose();
  }
}

const PARTS = [...Object.keys(QUALITY), ...PICTURE_PARTS, 'cost'];
const asked = process.argv.length > 2 ? process.argv.slice(2) : PARTS;
if (!asked.every((part) => PARTS.includes(part))) {
  console.error(`There are: ${PARTS.join(', ')}`);
  process.exit(1);
}
for (const part of asked)
  if (PICTURE_PARTS.includes(part)) await pictureQuality(part);
  else part === 'cost' ? cost() : quality(part);
