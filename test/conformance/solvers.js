// One row for every solver, and one more for each algorithm that an option selects.
//
//   family, goal  its problem, and what it minimises there
//   options       a function of the problem, so that they follow its units
//   call          its arguments from (A, b, options), if they are not just those; `pick` takes one result of several
//   breach        the largest breach of the goal that counts as converged
//   units         how x scales with A and b, or 'fixed' where they can only be scaled together
//   exactStart    a solution to start from, where the solver's own is not exact enough
//   whenLarge     options that keep the large problem short
//   implied       options that the solver has by its nature
//   exempt        the promises that cannot hold, each with its reason:
//                   start, zeroData       the input must then be refused
//                   noStep, exactZero     it must still converge, from a solution and for zero data
//                   exactStart, deficiency, operator   there is no such test
import * as main from '../../src/index.js';
import * as methods from '../../src/methods.js';
import { dot, minus, norm1, range, scaled, solveSquare, times } from '../support/reference.js';
import * as goals from './goals.js';
import {
  farField,
  line,
  SOURCES,
  short,
  symmetric,
  tall,
  tallExact,
  WAVE_NUMBER,
  wide,
  wideExact,
} from './problems.js';

export const library = { ...main, ...methods };
const { against, fitting, leastNorm, penalised } = goals;

const row = (name, family, goal, options = () => ({}), more = {}) => ({
  name,
  family,
  goal,
  options,
  breach: 1e-6,
  ...more,
});
const also = (options, own) => (problem) => ({ ...options(problem), ...own });

const quadratic = ({ gain }) => ({ lambda: 1e-3 * gain ** 2 });
const linear = ({ gain, size }) => ({ lambda: 2e-3 * gain * size });
const noisy = ({ noise }) => ({ noise });
const none = () => ({});

const STRENGTHS = {
  none,
  l2: quadratic,
  l1: linear,
  'elastic-net': (problem) => {
    const [ofL1, ofL2] = [linear(problem).lambda, quadratic(problem).lambda];
    return { lambda: ofL1 + ofL2, l1Ratio: ofL1 / (ofL1 + ofL2) };
  },
  group: also(linear, { groups: 2 }),
  tv: linear,
  entropy: (problem) => ({ lambda: 10 * linear(problem).lambda, prior: problem.reach / 4 }),
};

const DUAL_START = { noStep: 'the test needs dual variables, which a start does not hold' };
const DIRECT = { noStep: 'a factorisation finds the shortest solution, in one step from anywhere' };
const SEARCH = { noStep: 'a start does not tell which λ it belongs to' };
const FIXED_LENGTH = { noStep: 'the guarantee comes from the length of the run, not from a test of x' };
const BY_CHANGE = { noStep: 'the test is on the change that a step makes' };
const SUM_OF_ONE = { exactZero: 'x sums to one' };
const NO_MATRIX = { deficiency: 'it is given no matrix', operator: 'it is given no operator' };

const linearSolvers = [
  ...[undefined, 'qr', 'svd', 'lsqr'].flatMap((method) => [
    row(
      'leastSquares',
      tall,
      penalised('none'),
      also(none, { method }),
      method !== 'lsqr' && { exempt: DIRECT },
    ),
    row(
      'tikhonov',
      wide,
      penalised('l2'),
      also(quadratic, { method }),
      method !== 'lsqr' && { exempt: DIRECT },
    ),
  ]),
  ...['lsqr', 'lsmr', 'cgls'].flatMap((name) => [
    row(name, tall, penalised('l2'), quadratic),
    row(name, tall, fitting(1.01), noisy),
  ]),
  ...[quadratic, noisy].map((options) =>
    row('hybridLsqr', tall, penalised('l2'), options, {
      breach: 1e-3,
      exempt: { noStep: 'its Krylov space grows from b' },
    }),
  ),
  row('cg', symmetric, goals.symmetricSystem, ({ gain }) => ({ shift: gain / 100 })),
];

const lassoSolvers = [
  ...['active-set', 'coordinate-descent', 'fista'].flatMap((method) => [
    row('lasso', wide, penalised('l1'), also(linear, { method })),
    row('nnls', tall, penalised('none'), also(none, { method }), { implied: { nonnegative: true } }),
  ]),
  row('lassoPath', wide, penalised('l1'), (problem) => ({ lambdas: [linear(problem).lambda] }), {
    pick: (path) => path.at(0),
  }),
  row('solvePath', wide, penalised('l1'), (problem) => ({ lambdas: [linear(problem).lambda] }), {
    pick: (path) => path.at(0),
  }),
  row('gpsr', wide, penalised('l1'), linear),
  row('gpsr', wide, penalised('l1'), also(linear, { variant: 'basic' })),
  row('fixedPointContinuation', wide, penalised('l1'), linear, { breach: 1e-5 }),
  row('basisPursuit', wideExact, goals.sparsest, none, { exempt: DUAL_START }),
  row(
    'basisPursuit',
    wide,
    leastNorm(1, ({ r }) => scaled(r, -1)),
    noisy,
    { breach: 1e-4, exempt: DUAL_START },
  ),
  row('hierarchicalL1', wide, fitting(1.01), noisy, {
    exempt: { start: 'the first layer is what zero leaves' },
  }),
  row('debias', wide, goals.refit, none, {
    call: (solver, A, b, { x0, ...options }, { truth }) => solver(A, b, x0 ?? scaled(truth, 0.5), options),
  }),
];

const byFista = ({ A, b }, options) => library.fista(A, b, { ...options, tolerance: 1e-14 }).x;

const proximalSolvers = [
  ...['ista', 'fista', 'admm', 'primalDual'].flatMap((name) =>
    ['l1', 'tv'].map((penalty) =>
      row(name, tall, penalised(penalty), also(linear, { penalty }), {
        exactStart: byFista,
        ...(penalty === 'tv' && !name.endsWith('ista') && { exempt: DUAL_START }),
      }),
    ),
  ),
  ...['admm', 'primal-dual'].map((method) =>
    row('totalVariation', tall, penalised('tv'), also(linear, { method }), {
      breach: 1e-5,
      exempt: DUAL_START,
    }),
  ),
];

const withLoss = (loss, own) => (problem) => ({ penalty: 'l1', loss, ...own(problem) });
const absolute = ({ r }) => norm1(r);

const frontDoor = [
  ...Object.entries(STRENGTHS).flatMap(([penalty, strength]) => {
    const [goal, breach] = [penalised(penalty), penalty === 'tv' ? 1e-5 : 1e-6];
    const exempt = {
      none: DIRECT,
      l2: DIRECT,
      tv: DUAL_START,
      entropy: { exactZero: 'the entropy is least at the prior' },
    }[penalty];
    // The elastic net adds terms of different degree, so its l1Ratio depends on the units of x.
    const units = penalty === 'elastic-net' ? 'fixed' : undefined;
    const given = also(strength, { penalty });
    const chosen = (problem) => ({ ...given(problem), lambda: undefined, noise: problem.noise });
    const many = { call: (solver, A, b, options) => solver(A, [b], options), pick: (all) => all.at(0) };
    return [
      row('solve', tall, goal, given, { breach, units, exempt }),
      row('solveMany', tall, goal, given, { breach, units, exempt, ...many }),
      ...(penalty === 'none'
        ? []
        : [row('solve', tall, goal, chosen, { breach, units, exempt: { ...exempt, ...SEARCH } })]),
    ];
  }),
  row('solve', wide, penalised('l1'), also(linear, { penalty: 'joint-sparse' }), {
    call: (solver, A, b, options) => solver(A, [b], options),
  }),
  row('solve', wide, penalised('none'), also(none, { simplex: true }), {
    units: 'fixed',
    exempt: SUM_OF_ONE,
  }),
  row(
    'solve',
    tall,
    penalised('l1', 'huber'),
    withLoss('huber', ({ gain, size }) => ({ lambda: 1e-4 * gain * size, huberThreshold: size / 500 })),
    { exactStart: byFista },
  ),
  row(
    'solve',
    tall,
    penalised('l1', 'poisson'),
    withLoss('poisson', ({ gain }) => ({ lambda: gain / 100, nonnegative: true })),
    { exempt: DUAL_START },
  ),
  row(
    'solve',
    tall,
    against(({ A, b }) => library.lpRegression(A, b, { p: 1 }), absolute),
    also(none, { loss: 'l1' }),
    { exempt: DUAL_START },
  ),
  row('chooseLambda', tall, penalised('l2'), noisy, {
    call: (solver, ...problem) => solver(library.tikhonov, ...problem.slice(0, 3)),
    exempt: SEARCH,
  }),
];

function graphOf(weights) {
  const edges = weights.flatMap((line, i) => line.slice(0, i).map((w, j) => [i, j, w]));
  const [from, to, values] = range(3).map((k) => edges.map((edge) => edge[k]));
  return { nodes: weights.length, from, to, weights: values };
}

const lpSolvers = [
  ...[1.5, 4].map((p) => row('lpRegression', tall, goals.lpFit, also(none, { p }), { breach: 1e-3 })),
  row(
    'lpRegression',
    tall,
    against(({ A, b }) => library.admm(A, b, { loss: 'l1' }), absolute),
    also(none, { p: 1 }),
  ),
  row(
    'lpMinimumNorm',
    wideExact,
    leastNorm(3, ({ A, x, gain }) => {
      const gram = A.map((line, i) => times(A, line).map((t, k) => t + (i === k ? 1e-14 * gain ** 2 : 0)));
      return solveSquare(
        gram,
        times(
          A,
          x.map((t) => t * Math.abs(t)),
        ),
      );
    }),
    also(none, { p: 3 }),
  ),
  row('graphInterpolation', symmetric, goals.graphEnergy, also(none, { p: 3 }), {
    call: (solver, _, b, options, { A }) =>
      solver(graphOf(A), { nodes: goals.labelled, values: goals.labelled.map((i) => b[i]) }, options),
    units: (_, ofB) => ofB,
    breach: 1e-5,
    whenLarge: { maxIterations: 0 },
    exempt: { operator: NO_MATRIX.operator },
  }),
].map((entry) => ({ ...entry, exempt: { ...DUAL_START, ...entry.exempt } }));

const discs = (radius) => SOURCES.map(([x, y]) => ({ centre: [x + 0.2, y], radius }));
const splitting = (method, radius) => () => ({ method, waveNumber: WAVE_NUMBER, discs: discs(radius) });
const withData = (solver, _, b, options) => solver(b, options);
const SPLIT = {
  call: withData,
  units: (_, ofB) => ofB,
  exempt: { ...NO_MATRIX, start: 'each split starts from zero' },
};

const sparseSolvers = [
  ...['dtam', 'pgrotp', 'subspacePursuit', 'ntp'].map((name) =>
    row(name, wide, fitting(1.01), also(noisy, { nonzeros: 3 })),
  ),
  row('solve', wide, goals.refit, also(none, { nonzeros: 3 }), { exempt: BY_CHANGE }),
  row('stomp', wide, fitting(1.01), also(noisy, { threshold: 2 })),
  row('omp', wide, fitting(1.01), noisy, { exempt: { start: 'it builds its support from nothing' } }),
  row('jointSparseL2p', wide, penalised('l1'), also(linear, { p: 1 })),
  ...['woodbury', 'cg'].map((innerSolver) =>
    row(
      'jointSparseL2p',
      wide,
      goals.halfPower,
      (problem) => ({ lambda: linear(problem).lambda * Math.sqrt(problem.reach), innerSolver }),
      { exempt: BY_CHANGE },
    ),
  ),
  row(
    'mirrorProxL1',
    wide,
    leastNorm(1, ({ dual }) => scaled(dual, -1)),
    ({ noise }) => ({ noise, tolerance: 1e-2 }),
    { breach: 5e-2, exempt: { start: 'the rate and the levels hold from the centre of the ball' } },
  ),
  row(
    'mirrorProx',
    symmetric,
    goals.zeroOfField,
    ({ truth, reach }) => ({ blocks: [{ size: truth.length, radius: reach }] }),
    {
      call(solver, A, b, options) {
        const map = A.data ? library.dense(A.data, A.rows, A.cols) : A;
        const field = (z, out) => {
          map.apply(z, out);
          out.set(minus(out, b));
        };
        try {
          return solver(field, options);
        } finally {
          if (map !== A) map.dispose();
        }
      },
      breach: 1e-4,
    },
  ),
  row('splitFarField', farField, goals.weightedSplit, splitting('weighted', 2), {
    ...SPLIT,
    breach: 1e-3,
    whenLarge: { maxInnerIterations: 2 },
  }),
  row('splitFarField', farField, goals.galerkinSplit, splitting('galerkin', 1), { ...SPLIT, breach: 1e-2 }),
];

const ofSquares = (solver, A, b, options) => solver(library.objectives.leastSquares(A, b), options);

const simplexSolvers = [
  row('l0Simplex', wide, goals.countOnSimplex, also(none, { nonzeros: 3 }), { exempt: BY_CHANGE }),
  row('geometricProximalGradient', wide, goals.halfPowerOnSimplex, none, { breach: 1e-4, exempt: BY_CHANGE }),
  row('acceleratedBregman', wide, penalised('none'), none, {
    call: ofSquares,
    implied: { simplex: true },
    breach: 1e-4,
    exempt: BY_CHANGE,
  }),
  row('efficientFrontier', symmetric, goals.portfolio, also(none, { riskAversions: [0.9] }), {
    pick: ([portfolio]) => portfolio,
    exempt: BY_CHANGE,
    breach: 1e-4,
  }),
  row('stochasticMatrix', short, goals.markovChain, none, {
    call: withData,
    breach: 1e-3,
    exempt: {
      ...NO_MATRIX,
      zeroData: 'zeros are no distribution',
      exactStart: 'a new run begins again with the first λ',
    },
  }),
].map((entry) => ({ ...entry, units: 'fixed', exempt: { ...SUM_OF_ONE, ...entry.exempt } }));

const ENTROPIC = Math.sqrt(1.1);

const iterativeSolvers = [
  ['landweber', {}],
  ['landweber', { stepRule: 'constant', nonnegative: true }],
  ['landweber', { penalty: 'l1' }],
  ['landweber', { penalty: 'tv' }],
  ['banachLandweber', {}, fitting(1.2)],
  ['banachLandweber', { exponent: 3, stepRule: 'explicit' }, fitting(1.2)],
  ['homotopyPerturbation', {}],
  ['homotopyPerturbation', { order: 3 }],
  ['banachConjugateGradient', {}],
  ['banachConjugateGradient', { capped: true }, fitting(2)],
  ['stochasticMirrorDescent', {}],
  ['stochasticMirrorDescent', { batchSize: 4, nonnegative: true }],
  ['kaczmarz', {}],
  ['entropicLandweber', {}, fitting(ENTROPIC)],
  ['entropicLandweber', { stepRule: 'backtracking' }, fitting(ENTROPIC)],
  ['expectationMaximization', {}, fitting(1.1, 'seen poisson')],
  ...['plain', 'averaged', 'extrapolated'].map((variant) => [
    'smart',
    { variant },
    fitting(1.1, 'kullback-leibler'),
  ]),
  ['dualIteration', { direction: 'conjugate', nonnegative: true }],
  ['dualIteration', { penalty: 'entropy' }],
].map(([name, own, goal = fitting(1.1)]) => row(name, tall, goal, also(noisy, own), { breach: 1e-12 }));

const newton = row('newtonLavrentiev', symmetric, goals.shiftedEquation, ({ gain, truth }) => ({
  shift: gain / 100,
  prior: scaled(truth, 0),
}));

const accurate = ({ size, reach }) => ({ accuracy: size ** 2 / 20, radius: reach });
const firstOrder = (name, options) =>
  row(name, tallExact, goals.withinAccuracy, options, {
    call: ofSquares,
    breach: 0,
    exactStart: ({ truth }) => truth,
    exempt: FIXED_LENGTH,
  });

const firstOrderSolvers = [
  firstOrder('adaptiveMirrorDescent', also(accurate, { variant: 'lipschitz' })),
  firstOrder('acceleratedStochasticApproximation', accurate),
  firstOrder('robustStochasticApproximation', accurate),
  firstOrder('directionalDescent', accurate),
  firstOrder('directionalDescent', ({ size, reach }) => ({
    accuracy: size ** 2 / 3,
    radius: reach,
    variant: 'plain',
  })),
  firstOrder('quadraticPenalty', (problem) => ({
    ...accurate(problem),
    equalities: { A: [problem.truth.map((_, j) => Number(j === 0))], b: [problem.truth[0]] },
    maxViolation: problem.reach / 10,
    multiplierBound: problem.gain * problem.size,
  })),
];

const barrierSolvers = [
  ...['mirror', 'variable-metric', 'quasi-newton'].map((variant) =>
    row('hessianMirrorDescent', tall, penalised('none'), also(none, { nonnegative: true, variant }), {
      call: ofSquares,
      exempt: { ...BY_CHANGE, exactZero: 'x stays strictly inside its bounds' },
    }),
  ),
  // The porous medium equation, whose time runs with the inverse of the density.
  row(
    'gradientFlow',
    line,
    goals.flow,
    ({ reach }) => ({ spacing: 0.5, timeStep: 0.1 / reach, duration: 0.4 / reach }),
    {
      call: (solver, _, b, options) =>
        solver({ value: (u) => dot(u, u) / 2, gradient: (u, out) => out.set(u) }, { x0: b, ...options }),
      units: (_, ofB) => ofB,
      whenLarge: { maxIterations: 1, maxInnerIterations: 2 },
      exempt: {
        ...NO_MATRIX,
        zeroData: 'no mass, no transport',
        exactStart: 'the start is the data, and flows on',
      },
    },
  ),
];

/** These need products alone, so they are also given a long problem. */
const matrixFree = (rows) => rows.map((entry) => ({ ...entry, isMatrixFree: true }));

export const SOLVERS = [
  ...linearSolvers,
  ...lassoSolvers,
  ...matrixFree(proximalSolvers),
  ...frontDoor,
  ...lpSolvers,
  ...sparseSolvers,
  ...simplexSolvers,
  ...matrixFree(iterativeSolvers),
  newton,
  ...firstOrderSolvers,
  ...barrierSolvers,
];

/** The other exports, none of which returns a `Result`. */
export const NOT_SOLVERS = `
  uncertainty WellposedError configure runtimeInfo objectives penalties estimateNoise conditionNumber qr svd
  checkAdjoint checkDerivative columnNorms normBound toDense quadrature
  blockDiagonal circulant complexify compose convolution cumulativeSum dct dense diagonal dst fft gradient hstack
  identity incidence integralOperator kronecker laplacian nonlinearOperator nufft operator partialFourier radon realPart
  restriction rfft scale selectColumns selectRows sparse sum toeplitz transpose vstack wavelet
  convexScatteringSupport farFieldCoefficients farFieldWeights locateSource sourceRadius translateFarField
  quadraticPenaltyPlan stochasticApproximationBound stochasticApproximationSteps`
  .trim()
  .split(/\s+/);
