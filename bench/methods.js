// node bench/methods.js [PAGE...]: each method from a paper beside `solve`'s default, on one problem of the kind that
// its page describes. Times are processor time on one thread, and errors are relative to the truth.
import * as w from 'wellposed';
import * as m from 'wellposed/methods';
import * as p from 'wellposed/problems';
import { field, priorDiscs, trueParts, waveNumber } from '../test/support/far-field-scene.js';
import { seeded } from '../test/support/random.js';
import { plus, range, times } from '../test/support/reference.js';
import { median, rounded, table } from './measure.js';

const { objectives } = m;

/** A problem with a noise level, for a method and for `solve` with these options. */
function pair({ A, b, truth, noise }, method, own, usual = {}) {
  return [truth, () => method(A, b, { noise, ...own }), () => w.solve(A, b, { noise, ...usual })];
}

function regression(rows, cols) {
  const random = seeded(1);
  const [entries, truth] = [random.matrix(rows, cols), random.vector(cols)];
  return {
    A: w.dense(Float64Array.from(entries.flat()), rows, cols),
    b: plus(times(entries, truth), random.vector(rows), 0.1),
    truth,
  };
}

function mixture() {
  const random = seeded(1);
  const A = random.matrix(100, 300);
  const truth = random.sparseVector(300, 5, () => 0.2);
  return { A, b: plus(times(A, truth), random.vector(100), 0.02), truth };
}

const sensing = () =>
  p.compressedSensing({ rows: 200, cols: 800, nonzeros: 20, seed: 1, relativeNoise: 0.01 });
const spots = () =>
  p.deblurring([200], {
    truth: new Float64Array(200).fill(1, 40, 44).fill(3, 120, 122),
    relativeNoise: 0.01,
  });

function onObjective(method, options, batch) {
  const { A, b, truth } = regression(5000, 20);
  return [
    truth,
    () => method(objectives.leastSquares(A, b, batch), options),
    () => w.solve(A, b, { penalty: 'none' }),
  ];
}

function onSimplex(method, options) {
  const { A, b, truth } = mixture();
  return [truth, () => method(A, b, options), () => w.solve(A, b, { simplex: true, penalty: 'none' })];
}

function nonlinear({ A, b, truth, noise, gridWeights, rowWeights, x0 }, method, own, usual) {
  const options = { noise, gridWeights, x0, ...usual };
  return [truth, () => method(A, b, { ...options, ...own }), () => w.solve(A, b, { rowWeights, ...options })];
}

const CASES = {
  'joint-sparse-l2p'() {
    const { A, truth } = p.compressedSensing({ rows: 40, cols: 120, nonzeros: 22, seed: 1 });
    const X = range(4).map((i) => truth.map((value, j) => value * Math.cos((i + 1) * j)));
    const B = X.map((x) => A.apply(x));
    return [
      X.flatMap((x) => [...x]),
      () => m.jointSparseL2p(A, B),
      () => w.solve(A, B, { penalty: 'joint-sparse', relativeNoise: 1e-4 }),
    ];
  },
  'dynamic-thresholding': () => pair(sensing(), m.dtam, { nonzeros: 20 }, { penalty: 'l1' }),
  'hierarchical-l1': () => pair(sensing(), m.hierarchicalL1, {}, { penalty: 'l1' }),
  'mirror-prox-l1': () => pair(sensing(), m.mirrorProxL1, {}, { penalty: 'l1' }),
  'far-field-splitting': () => [
    trueParts.flat(),
    ...[undefined, 'galerkin'].map(
      (method) => () => m.splitFarField(field, { waveNumber, discs: priorDiscs, method }),
    ),
  ],
  'lp-regression'() {
    const { A, b, truth } = regression(5000, 50);
    return [
      truth,
      () => m.lpRegression(A, b, { p: 1 }),
      () => w.solve(A, b, { loss: 'l1', penalty: 'none' }),
    ];
  },
  'adaptive-mirror-descent': () => onObjective(m.adaptiveMirrorDescent, { radius: 6, accuracy: 0.1 }),
  'accelerated-stochastic-approximation': () =>
    onObjective(m.acceleratedStochasticApproximation, { radius: 6 }, { batchSize: 20 }),
  'directional-derivative': () => onObjective(m.directionalDescent, { stepFactor: 16, maxIterations: 2000 }),
  'hessian-mirror-descent': () =>
    onSimplex((A, b) => m.hessianMirrorDescent(objectives.leastSquares(A, b), { simplex: true })),
  'geometric-proximal-gradient': () => onSimplex(m.geometricProximalGradient),
  'l0-simplex-bregman': () => onSimplex(m.l0Simplex, { nonzeros: 5 }),
  'landweber-convex-penalty': () => pair(spots(), m.landweber, { penalty: 'l1' }, { penalty: 'l1' }),
  'accelerated-banach-landweber': () => pair(spots(), m.banachLandweber, { exponent: 1.1 }),
  'banach-conjugate-gradient': () => pair(spots(), m.banachConjugateGradient, { exponent: 1.2 }),
  'homotopy-perturbation'() {
    const problem = p.ellipticCoefficient(128, { axes: 1, boundary: 'neumann', relativeNoise: 0.001 });
    return nonlinear(problem, m.homotopyPerturbation, { rowWeights: problem.rowWeights }, { penalty: 'tv' });
  },
  'stochastic-mirror-descent': () =>
    pair(
      p.tomography(48, { angles: 40, sparse: true, relativeNoise: 0.01 }),
      m.kaczmarz,
      { nonnegative: true },
      { nonnegative: true },
    ),
  'entropic-landweber': () =>
    pair(spots(), m.entropicLandweber, { stepRule: 'backtracking' }, { nonnegative: true }),
  'b-smart'() {
    const { A, b, truth } = p.fewAngleTomography(64, { angles: 10 });
    return [
      truth,
      () => m.smart(A, b, { upper: 1, variant: 'averaged', stopAfter: 100 }),
      () => w.solve(A, b, { lower: 0, upper: 1 }),
    ];
  },
  'newton-lavrentiev'() {
    const problem = p.cubicIntegralEquation(64, { noise: 1e-5 });
    return nonlinear({ ...problem, rowWeights: problem.gridWeights }, m.newtonLavrentiev);
  },
  'dual-iteration': () =>
    pair(
      p.shaw(100, { relativeNoise: 0.01 }),
      m.dualIteration,
      { direction: 'conjugate', nonnegative: true },
      { nonnegative: true },
    ),
};

function measured(run, truth) {
  const { x, status } = run();
  const times = range(3).map(() => {
    const before = process.cpuUsage();
    run();
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1000;
  });
  return [rounded(p.relativeError(x, truth), 2), rounded(median(times), 2), status];
}

w.configure({ threads: 1 });
const row = table('Methods from papers', 'Page', 'Error', 'ms', 'Status', 'Error of solve', 'ms', 'Status');
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CASES)) {
  const [truth, ...runs] = CASES[name]();
  row(name, ...runs.flatMap((run) => measured(run, truth)));
}
