// The smooth functions that `l0Simplex` minimises.
import { type Oracle, SumOracle } from '../../functions/objectives/oracle.js';
import {
  MisfitOracle,
  QuadraticOracle,
  type ResidualLoss,
} from '../../functions/objectives/ready-oracles.js';
import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { DenseMap } from '../../operators/matrices/dense.js';
import { temporary } from '../../runtime/heap.js';
import type { Indices } from '../../runtime/span.js';

export interface SimplexLoss {
  /** L, relative to the entropy. Zero only for a linear function. */
  readonly smoothness: number;
  /** The function for the data b, of all entries or of those in `support`, in the current scope. */
  oracle(b: Vector, support?: Indices): Oracle;
}

function wrapped(matrix: Matrix): LinearMap {
  return temporary(new DenseMap(matrix.rows, matrix.cols, () => matrix));
}

function columnsOf(A: LinearMap, support: Indices): Matrix {
  return A.copyColumns(support, Matrix.empty(support.length, A.rows));
}

export function misfitLoss(A: LinearMap, loss: ResidualLoss): SimplexLoss {
  return {
    smoothness: A.columnSquares().max(),
    oracle: (b, support) =>
      new MisfitOracle(support ? wrapped(columnsOf(A, support).transposed()) : A, b, loss),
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
