// The smooth functions that `l0Simplex` minimises.

import { Simplex } from '../../functions/constraints/sets.js';
import { type Oracle, SumOracle } from '../../functions/objectives/oracle.js';
import { MisfitOracle, QuadraticOracle } from '../../functions/objectives/ready-oracles.js';
import type { Penalty } from '../../functions/penalty.js';
import type { Control } from '../../iteration/control.js';
import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { DenseMap } from '../../operators/matrices/dense.js';
import { sharedOffset } from '../../operators/shared-offset.js';
import { temporary } from '../../runtime/heap.js';
import type { Indices } from '../../runtime/span.js';
import { ConvexProblem } from '../../solvers/convex-problem.js';
import { ROUTES } from '../../solvers/routes.js';

export interface SimplexLoss {
  /** L, relative to the entropy. Zero only for a linear function. */
  readonly smoothness: number;
  /** The function for the data b, of all entries or of those in `support`, in the current scope. */
  oracle(b: Vector, support?: Indices): Oracle;
  /** Its minimiser on the simplex, by a method that similar or uneven columns do not slow, if one is affordable. */
  minimiser?(b: Vector, control: Control, support?: Indices): Vector | undefined;
}

function wrapped(matrix: Matrix): LinearMap {
  return temporary(new DenseMap(matrix.rows, matrix.cols, () => matrix));
}

function columnsOf(A: LinearMap, support: Indices): Matrix {
  return A.copyColumns(support, Matrix.empty(support.length, A.rows));
}

export function misfitLoss(stated: LinearMap, loss: 'squares' | Penalty): SimplexLoss {
  const shared = sharedOffset(stated);
  const A = shared?.centred ?? stated;
  const dataOf = (b: Vector): Vector => (shared ? b.clone().add(-1, shared.offset) : b);
  const mapOf = (support?: Indices): LinearMap => (support ? wrapped(columnsOf(A, support).transposed()) : A);
  return {
    smoothness: A.columnSquares().max(),
    oracle: (b, support) => new MisfitOracle(mapOf(support), dataOf(b), loss),
    minimiser(b, control, support): Vector | undefined {
      const problem = new ConvexProblem(
        mapOf(support),
        new Simplex(1),
        loss === 'squares' ? undefined : loss,
      );
      const route = ROUTES['interior-point'];
      if (!route.accepts(problem)) return undefined;
      const [solver, data] = [route.build(problem, undefined, problem), dataOf(b)];
      problem.setData(data);
      solver.reset(data);
      return solver.solve(1, control.inner()).x;
    },
  };
}

/** ½ η xᵀS x − (1 − η) bᵀx, for the covariance S and the mean returns b. */
export function portfolioLoss(S: LinearMap, eta: number): SimplexLoss {
  return {
    smoothness: eta * new QuadraticOracle(S, Vector.empty(S.cols)).constants(1).smoothness,
    oracle(b, support): Oracle {
      const k = support?.length ?? S.cols;
      const risk = support ? wrapped(Matrix.empty(k, k).copyColumns(columnsOf(S, support), support)) : S;
      const means = support ? Vector.empty(k).gather(b, support) : b;
      return new SumOracle(
        [new QuadraticOracle(risk, Vector.zeros(k)), new QuadraticOracle(undefined, means)],
        [eta, eta - 1],
      );
    },
  };
}
