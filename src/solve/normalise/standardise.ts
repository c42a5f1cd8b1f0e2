// `standardise`: the penalty measures S x, where S holds the standard deviations of the columns.

import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import { ProductMap } from '../../operators/algebra/compose.js';
import { borrowed } from '../../operators/algebra/composite.js';
import { readOperator } from '../../operators/convert.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { DenseMap } from '../../operators/matrices/dense.js';
import { DiagonalMap } from '../../operators/matrices/diagonal.js';
import { Float32DenseMap, MOST_WIDENED } from '../../operators/matrices/float32-dense.js';
import { Float32SparseMap, SparseMap } from '../../operators/matrices/sparse.js';
import type { NumberArray } from '../../runtime/checks.js';
import { unsupported } from '../../runtime/errors.js';
import { scope, temporary } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import type { LinearConstraint } from '../../solvers/linear-constraints.js';
import type { Asked, Problem } from '../state.js';
import { foldedRows } from './rows.js';

/** A column whose deviation is no more than this share of its size is constant, and keeps its units. */
const CONSTANT = 64 * Number.EPSILON;
const NORMS = ['l1', 'l2', 'elastic-net', 'group'];

/** Between the user's unknowns x and a solver's z = S x. What these return lasts until the next call. */
export interface Units {
  readonly deviations: Vector;
  enter(x: Vector): Vector;
  leave(z: Vector): Vector;
}

/** The same problem without `standardise`, in the current scope. */
export interface Standardised {
  readonly A: LinearMap;
  readonly options: Asked;
  readonly units?: Units;
}

/** Weighted, and with the total weight as the divisor. */
export function deviationsOf({ A, rowWeights }: Pick<Problem, 'A' | 'rowWeights'>): Vector {
  const deviations = Vector.empty(A.cols);
  return scope(() => {
    const total = rowWeights?.sum() ?? A.rows;
    const shares = Vector.empty(A.rows).fill(1 / (total || 1));
    const means = A.adjointInto(
      rowWeights ? shares.multiply(shares, rowWeights) : shares,
      Vector.empty(A.cols),
    );
    deviations.scale(1 / (total || 1), foldedRows(A, rowWeights, true).A.columnSquares()).sqrt();
    const excess = means
      .multiply(means, means)
      .sqrt()
      .combine(1, deviations, -CONSTANT, means)
      .clamp(0, Infinity);
    const varies = excess.divide(excess, excess);
    return deviations.multiply(deviations, varies).add(1, varies.scale(-1, varies, 1));
  });
}

/** A diag(factors). A dense matrix stays dense and a sparse one sparse. */
export function withScaledColumns(A: LinearMap, factors: Vector): LinearMap {
  const { rows, cols } = A;
  if (A instanceof SparseMap || A instanceof Float32SparseMap) {
    const columns = A.sparseForm().columns.widened().scaleRows(factors);
    return temporary(new SparseMap(rows, cols, () => columns.transposed()));
  }
  if (!(A instanceof DenseMap || (A instanceof Float32DenseMap && rows * cols <= MOST_WIDENED)))
    return temporary(new ProductMap(borrowed(A, temporary(new DiagonalMap(cols, () => factors)))));
  const matrix = A.copyRows(undefined, Matrix.empty(rows, cols)).scale(undefined, factors);
  return temporary(new DenseMap(rows, cols, () => matrix));
}

/** A simplex or a ball would lose its shape in other units, so there S goes into the penalty's operator. */
function inPenalty({ A, penaltyName }: Problem, options: Asked, deviations: Vector): Standardised {
  if (!NORMS.includes(penaltyName))
    throw unsupported(`standardise with a simplex or a ball needs one of the penalties ${NORMS.join(', ')}`);
  const name = penaltyName === 'l2' ? 'regulariser' : 'basis';
  const given = options[name];
  const K = given
    ? withScaledColumns(readOperator(given, name), deviations)
    : temporary(new DiagonalMap(A.cols, () => deviations));
  return { A, options: { ...options, [name]: K } };
}

export function standardised(problem: Problem, asked: Asked): Standardised {
  const { A, shape } = problem;
  const options = { ...asked, standardise: undefined };
  const penalty = problem.penaltyFor(A);
  if (penalty.isConstraint) return { A, options };
  if (A.complexInput || A.complexOutput || asked.complex)
    throw unsupported('standardise does not apply to complex data');
  const deviations = deviationsOf(problem);
  if (asked.simplex || (asked.l1Radius ?? asked.l2Radius) !== undefined)
    return inPenalty(problem, options, deviations);

  const factors = Vector.empty(A.cols).fill(1);
  factors.divide(factors, deviations);
  const expanded = (bound: number | NumberArray | undefined, open: number): Vector =>
    typeof bound === 'object' ? Vector.of(bound) : Vector.empty(A.cols).fill(bound ?? open);
  const [lower, upper] = [expanded(asked.lower, -Infinity), expanded(asked.upper, Infinity)];
  const bound = (given: number | NumberArray | undefined, all: Vector): typeof given =>
    given === undefined || given === 0 ? given : all.clone().multiply(all, deviations).toArray();
  const system = (given: LinearConstraint | undefined): typeof given =>
    given && { ...given, A: withScaledColumns(readOperator(given.A), factors) };
  const [x, z] = [Vector.empty(A.cols), Vector.empty(A.cols)];
  return {
    A: withScaledColumns(A, factors),
    options: {
      ...options,
      shape,
      lower: bound(asked.lower, lower),
      upper: bound(asked.upper, upper),
      equalities: system(asked.equalities),
      inequalities: system(asked.inequalities),
    },
    units: {
      deviations,
      enter: (start) => z.multiply(start, deviations),
      leave(solution): Vector {
        // Rounding on the way back must not cross a bound.
        kernels.boxProject(A.cols, x.divide(solution, deviations), lower, upper, x);
        return x;
      },
    },
  };
}
