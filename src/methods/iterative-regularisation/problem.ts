// The equation F(x) = b with its spaces and its noise level.
import { LpSpace, type Weights } from '../../functions/mirror-maps/lp-space.js';
import { NOISE_OPTIONS, type NoiseOptions, noiseNorm } from '../../iteration/noise.js';
import { checkAllPositive, readVector, Vector } from '../../linalg/vector.js';
import { readData } from '../../operators/convert.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { LinearForwardMap, readForwardMap } from '../../operators/nonlinear.js';
import type { NonlinearMap } from '../../operators/nonlinear-map.js';
import { checkNumber, checkPositive, isNumberArray } from '../../runtime/checks.js';
import { unsupported } from '../../runtime/errors.js';
import { temporary } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import { type DataTerm, readDataTerm } from './data-term.js';
import { SystemMap } from './system.js';
import type { DataTermOptions, QuadratureOptions } from './types.js';

export const PROBLEM_OPTIONS: readonly string[] = [...NOISE_OPTIONS, 'gridWeights', 'rowWeights'];

export interface ProblemOptions extends NoiseOptions, QuadratureOptions, DataTermOptions {
  dataExponent?: number;
  dataDegree?: number;
}

export interface InverseProblem {
  readonly F: NonlinearMap;
  /** F, if it is linear. */
  readonly linear: LinearMap | undefined;
  readonly b: Vector;
  /** The unknowns' L², and the data's Lʳ. */
  readonly X: LpSpace;
  readonly Y: LpSpace;
  readonly term: DataTerm;
  /** In the norm of Y. Zero stands for exact data. */
  readonly noise: number;
}

export function checkExponent(value: unknown, name: string): number {
  return checkNumber(value, name, 'a finite number above 1', (exponent) => exponent > 1);
}

/** A complex entry has one weight for its two numbers. */
export function readQuadrature(value: unknown, name: string, size: number, isComplex = false): Weights {
  if (value === undefined) return 1;
  if (typeof value === 'number') return checkPositive(value, name);
  const given = checkAllPositive(
    readVector(value, name, isComplex ? size / 2 : size, 'one for each entry'),
    name,
  );
  if (given.min() === given.max()) return given.get(0);
  if (!isComplex) return given;
  const paired = Vector.empty(size);
  kernels.complexJoin(given.length, given, given, paired);
  return paired;
}

export function readNoise(options: NoiseOptions, Y: LpSpace, b: Vector): number {
  if (options.noiseStd !== undefined && Y.exponent !== 2)
    throw unsupported(
      'noiseStd needs a dataExponent of 2; give noise or relativeNoise, in the norm of the data',
    );
  return noiseNorm(options, { length: Y.volume(), norm: () => Y.norm(b) }) ?? 0;
}

function readModel(model: unknown): NonlinearMap {
  const isRow = (first: unknown): boolean => isNumberArray(first) && typeof first[0] !== 'object';
  const isList = Array.isArray(model) && typeof model[0] === 'object' && !isRow(model[0]);
  if (!isList) return readForwardMap(model);
  return temporary(new SystemMap(model.map((part, index) => readForwardMap(part, `A[${index}]`))));
}

/** The problem, in the current scope. A list of operators stands for their equations one after another. */
export function readProblem(model: unknown, data: unknown, options: ProblemOptions): InverseProblem {
  const F = readModel(model);
  const b = readData(data, F);
  const exponent = checkExponent(options.dataExponent ?? 2, 'dataExponent');
  if (F.complexOutput && (exponent !== 2 || (options.loss ?? 'squares') !== 'squares'))
    throw unsupported('complex data need the squared loss and a dataExponent of 2');
  const X = new LpSpace(
    F.cols,
    2,
    readQuadrature(options.gridWeights, 'gridWeights', F.cols, F.complexInput),
  );
  const Y = new LpSpace(
    F.rows,
    exponent,
    readQuadrature(options.rowWeights, 'rowWeights', F.rows, F.complexOutput),
  );
  const term = readDataTerm(options, b, checkExponent(options.dataDegree ?? exponent, 'dataDegree'));
  const linear = F instanceof LinearForwardMap ? F.linear : undefined;
  return { F, linear, b, X, Y, term, noise: readNoise(options, Y, b) };
}

export function requireLinear({ linear }: InverseProblem, who: string): LinearMap {
  if (!linear) throw unsupported(`${who} needs one linear operator; found a nonlinear one or a list`);
  return linear;
}
