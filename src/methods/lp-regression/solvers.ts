// Adil, Kyng, Peng and Sachdeva, "Fast algorithms for lp-regression".
import { signedPower } from '../../functions/elementary.js';
import { Control } from '../../iteration/control.js';
import { defineSolver, type Solver } from '../../iteration/solver.js';
import { checkNoNegatives, readVector, Vector } from '../../linalg/vector.js';
import { vstack } from '../../operators/algebra/stack.js';
import { transpose } from '../../operators/algebra/transpose.js';
import { readData, readOperator } from '../../operators/convert.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { DenseMap } from '../../operators/matrices/dense.js';
import { type Graph, incidence } from '../../operators/matrices/incidence.js';
import type { Operator, OperatorLike } from '../../operators/types.js';
import {
  checkChoice,
  checkIndices,
  checkOptions,
  checkSize,
  type NumberArray,
} from '../../runtime/checks.js';
import { invalid, unsupported } from '../../runtime/errors.js';
import { temporary } from '../../runtime/heap.js';
import { indicesOf } from '../../runtime/span.js';
import { type Equalities, readEqualities, readOperatorOn } from '../equalities.js';
import { LP_OPTIONS, type LpOptions, type LpResult, lpSetup, readMethod } from './choose.js';
import { chooseLinearSolver, iterative, linearSystem } from './linear-solvers.js';
import { minimumNormProblem, regressionProblem } from './problems.js';

export interface LpRegressionOptions extends LpOptions {
  /** Constraints on x. They are factored as a dense matrix. */
  equalities?: Equalities;
  /** The d of the mixed objective dᵀx + ‖Mx‖₂² + ‖Ax − b‖ₚᵖ. */
  linear?: NumberArray;
  /** The M of the mixed objective. */
  quadratic?: OperatorLike;
  /** By default 'cholesky' for a dense or small matrix, and otherwise 'cg', which needs only products. */
  innerSolver?: 'cholesky' | 'cg' | 'inverse-maintenance';
}

export interface LpMinimumNormOptions extends LpOptions {
  innerSolver?: 'cholesky' | 'cg';
}

/** The nodes whose values are known, each listed once. */
export interface GraphLabels {
  nodes: NumberArray;
  values: NumberArray;
}

function owned(operator: Operator): LinearMap {
  return temporary(operator as LinearMap);
}

function readReal(operator: unknown): LinearMap {
  const A = readOperator(operator);
  if (A.complexInput || A.complexOutput)
    throw unsupported('A must be real for an lp norm; found a complex operator');
  return A;
}

/**
 * Minimises ‖Ax − b‖ₚ for 1 ≤ p ≤ ∞, and reports that norm as `objective`. With `linear` or `quadratic` it minimises
 * and reports dᵀx + ‖Mx‖₂² + ‖Ax − b‖ₚᵖ, for p ≥ 2. A step is a weighted least-squares solve and a line search.
 *
 * It has converged when `gap`, which a dual vector proves, is at most tolerance |objective| plus the rounding error of
 * the objective. The default tolerance is 1e-8. Contradictory equalities end as 'infeasible', and a mixed objective
 * that is unbounded below as 'diverged'. The paper is Adil, Kyng, Peng and Sachdeva, "Fast algorithms for lp-regression".
 */
export const lpRegression: Solver<[A: OperatorLike, b: NumberArray, options: LpRegressionOptions], LpResult> =
  defineSolver(
    (operator: OperatorLike, data: NumberArray, options: LpRegressionOptions = {} as LpRegressionOptions) => {
      const control = new Control(options, 'lpRegression', [
        ...LP_OPTIONS,
        'equalities',
        'linear',
        'quadratic',
        'innerSolver',
      ]);
      const { p, linear, quadratic } = options;
      const isMixed = linear !== undefined || quadratic !== undefined;
      const method = readMethod(options, isMixed);
      const own = readReal(operator);
      const M = quadratic === undefined ? undefined : readOperatorOn(quadratic, 'quadratic', own.cols);
      const A = M ? owned(vstack(own, M)) : own;
      const b = Vector.zeros(A.rows);
      b.part(0, own.rows).copy(readData(data, own));
      const d =
        linear === undefined
          ? Vector.zeros(A.cols)
          : readVector(linear, 'linear', A.cols, 'the columns of A');
      const usual = chooseLinearSolver(A, method, own instanceof DenseMap);
      const kind = checkChoice(options.innerSolver ?? usual, 'innerSolver', [
        'cholesky',
        'cg',
        'inverse-maintenance',
      ]);
      if (kind === 'inverse-maintenance' && !/refinement|weights/.test(method))
        throw unsupported(
          `inverse maintenance needs weights that only grow; found method '${method}', expected a refinement or 'multiplicative-weights'`,
        );
      const start = control.start(A.cols);
      const system = linearSystem(A, readEqualities(options.equalities, A.cols), kind);
      const mixed = isMixed ? { count: own.rows, linear: d } : undefined;
      return lpSetup(regressionProblem({ A, b, system, p, mixed }, start), method, options, control);
    },
  );

/**
 * Minimises ‖x‖ₚ subject to A x = b, by the methods and the test of `lpRegression`. Its linear systems have one
 * unknown for each row of A. If A x = b has no solution, the status is 'infeasible'.
 */
export const lpMinimumNorm: Solver<
  [A: OperatorLike, b: NumberArray, options: LpMinimumNormOptions],
  LpResult
> = defineSolver(
  (operator: OperatorLike, data: NumberArray, options: LpMinimumNormOptions = {} as LpMinimumNormOptions) => {
    const control = new Control(options, 'lpMinimumNorm', [...LP_OPTIONS, 'innerSolver']);
    const method = readMethod(options);
    const A = readReal(operator);
    const [b, start] = [readData(data, A), control.start(A.cols)];
    const kind = checkChoice(options.innerSolver ?? chooseLinearSolver(A, method), 'innerSolver', [
      'cholesky',
      'cg',
    ]);
    const rows = linearSystem(owned(transpose(A)), undefined, kind);
    return lpSetup(minimumNormProblem(A, b, rows, options.p, start), method, options, control);
  },
);

/** The differences along the edges, scaled so that their p-th powers carry the weights. */
function weightedDifferences(graph: Graph, p: number): LinearMap {
  const { weights } = checkOptions(graph, 'graph', ['nodes', 'from', 'to', 'weights']);
  if (weights === undefined) return owned(incidence(graph));
  const roots = checkNoNegatives(readVector(weights, 'weights'), 'weights');
  return owned(incidence({ ...graph, weights: signedPower(roots, 1 / p, roots).toArray() }));
}

/**
 * Extends known values to every node of a graph by the p-Laplacian: it minimises (Σ wₖ |x[toₖ] − x[fromₖ]|ᵖ)^(1/p),
 * by the methods and the test of `lpRegression`, with conjugate gradients. Nodes that no path joins to a known value
 * share an arbitrary one.
 */
export const graphInterpolation: Solver<[graph: Graph, labels: GraphLabels, options: LpOptions], LpResult> =
  defineSolver((graph: Graph, labels: GraphLabels, options: LpOptions = {} as LpOptions) => {
    const control = new Control(options, 'graphInterpolation', LP_OPTIONS);
    const method = readMethod(options);
    const A = weightedDifferences(graph, options.p);
    const nodes = indicesOf(
      checkIndices(checkOptions(labels, 'labels', ['nodes', 'values']).nodes, 'labels.nodes', A.cols),
    );
    checkSize(nodes.length, 'the length of labels.nodes');
    const values = readVector(labels.values, 'labels.values', nodes.length, 'the length of labels.nodes');
    const known = Vector.zeros(A.cols).scatterAdd(values, nodes);
    const isFree = Vector.zeros(A.cols).scatterAdd(values.fill(1), nodes);
    if (isFree.max() > 1) throw invalid('labels.nodes', 'a list without repeats', labels.nodes);
    isFree.scale(-1, isFree, 1);
    const confine = (change: Vector): Vector => change.multiply(change, isFree);
    const system = iterative(A, confine, (x) => confine(x).add(1, known).isFinite());
    const problem = regressionProblem(
      { A, b: Vector.zeros(A.rows), system, p: options.p },
      control.start(A.cols),
    );
    return lpSetup(problem, method, options, control);
  });
