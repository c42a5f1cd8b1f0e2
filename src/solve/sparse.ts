// The problems that have no λ to choose: a known number of non-zeros, and a fit in the maximum norm.
import type { Result } from '../iteration/result.js';
import { Vector } from '../linalg/vector.js';
import { ntp, stomp, subspacePursuit } from '../methods/greedy/baselines.js';
import { dtam, pgrotp } from '../methods/greedy/dtam.js';
import { omp } from '../methods/greedy/omp.js';
import { lpRegression } from '../methods/lp-regression/solvers.js';
import { mirrorProxL1 } from '../methods/mirror-prox/mirror-prox-l1.js';
import { l0Simplex } from '../methods/simplex/l0-simplex.js';
import { readData, readOperator } from '../operators/convert.js';
import type { OperatorLike } from '../operators/types.js';
import { checkChoice, type NumberArray } from '../runtime/checks.js';
import { unsupported } from '../runtime/errors.js';
import { scope } from '../runtime/heap.js';
import { changesRows, fittedRows } from './fitted-rows.js';
import { beyond, type Options } from './implied.js';

type Method = (A: never, b: NumberArray, options: never) => Result;

const PURSUITS: Record<string, Method> = {
  omp,
  dtam,
  pgrotp,
  'subspace-pursuit': subspacePursuit,
  stomp,
  ntp,
};

export const PURSUIT_METHODS: readonly string[] = Object.keys(PURSUITS);

const SPARSE_METHODS = [...PURSUIT_METHODS, 'l0-simplex', 'mirror-prox-l1'];
const UNPENALISED = { penalty: 'none', loss: 'squares' };

export function isSparseProblem(asked: unknown): boolean {
  const { nonzeros, maxNoise, loss, method } = (asked ?? {}) as Options;
  const isNamed = SPARSE_METHODS.includes(method as string);
  return isNamed || nonzeros !== undefined || maxNoise !== undefined || loss === 'maximum';
}

function maximumFit({ method, ...options }: Options): [Method, Options] {
  const isL1 = method === 'mirror-prox-l1' || (options.maxNoise ?? options.l1Radius) !== undefined;
  if (!isL1 && (options.lambda !== undefined || (options.penalty ?? 'none') !== 'none'))
    throw unsupported(
      "the loss 'maximum' takes no penalty with a lambda; give maxNoise or l1Radius for a sparse fit",
    );
  if (!isL1)
    return [lpRegression, { ...beyond(options, { loss: 'maximum', penalty: 'none' }), method, p: Infinity }];
  checkChoice(method ?? 'mirror-prox-l1', 'method, for this problem,', ['mirror-prox-l1']);
  const own = beyond(options, { loss: 'maximum', penalty: options.l1Radius === undefined ? 'l1' : 'none' });
  return [mirrorProxL1, options.loss === 'maximum' ? { p: Infinity, ...own } : own];
}

function fewNonzeros({ method, ...options }: Options): [Method, Options] {
  if (!options.simplex && method !== 'l0-simplex') {
    if (options.nonnegative === true)
      throw unsupported('nonzeros takes no constraint but simplex; found nonnegative');
    const usual = options.x0 === undefined ? 'omp' : 'dtam';
    const name = checkChoice(method ?? usual, 'method, for a number of non-zeros,', PURSUIT_METHODS);
    // A start must not turn the status of a noisy fit from 'converged' to 'stalled'.
    const settles = method === undefined && name === 'dtam' ? { changeTolerance: 1e-10 } : {};
    return [PURSUITS[name], { ...settles, ...beyond(options, UNPENALISED) }];
  }
  checkChoice(method ?? 'l0-simplex', 'method, for sparse weights on the simplex,', ['l0-simplex']);
  if (Number(options.simplex ?? 1) !== 1)
    throw unsupported(`sparse weights must sum to one; found simplex: ${options.simplex}`);
  return [l0Simplex, beyond({ ...options, simplex: undefined }, { ...UNPENALISED, nonnegative: true })];
}

/** Hands the problem to its method, which checks the other options. */
export function solveSparse(A: unknown, b: NumberArray, asked: object): Result {
  const { shape: _, ...options } = asked as Options;
  const isMaximum =
    options.maxNoise !== undefined || options.loss === 'maximum' || options.method === 'mirror-prox-l1';
  if (isMaximum || !changesRows(options)) {
    const [run, own] = (isMaximum ? maximumFit : fewNonzeros)(options);
    return run(A as never, b, own as never);
  }
  const [run, own] = fewNonzeros({ ...options, intercept: undefined, rowWeights: undefined });
  return scope(() => {
    const map = readOperator(A as OperatorLike);
    const [data, rows] = [readData(b, map), fittedRows(map, options)];
    const result = run(rows.A as never, rows.data(data).toArray(), own as never);
    const intercept = rows.intercept(Vector.of(result.x), data);
    return intercept === undefined ? result : { ...result, intercept };
  });
}
