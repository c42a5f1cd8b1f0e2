import { Vector } from '../../linalg/vector.js';
import { scope } from '../../runtime/heap.js';
import type { ConvexProblem } from '../convex-problem.js';
import type { SparseSystem } from '../structure.js';
import { type NewtonSystem, ownCurvature, type Solve, stiffen } from './newton-system.js';
import type { Term } from './terms.js';

/** The Newton system for sparse operators and terms with a diagonal D. */
export class SparseNewtonSystem implements NewtonSystem {
  needsOrthogonal = false;

  constructor(
    private readonly problem: ConvexProblem,
    private readonly system: SparseSystem,
  ) {}

  diagonal(terms: readonly Term[]): Vector {
    const sum = ownCurvature(terms, this.problem.A.cols);
    return scope(() => sum.add(1, this.system.gram.diagonal(this.weights(terms))));
  }

  factor(terms: readonly Term[]): Solve {
    stiffen(terms, this);
    const factor = this.system.gram.factor(
      this.weights(terms),
      ownCurvature(terms, this.problem.A.cols),
      this.needsOrthogonal,
    );
    this.needsOrthogonal = factor.isOrthogonal;
    return (b) => factor.solve(b);
  }

  private weights(terms: readonly Term[]): Vector {
    const { rows, offsets } = this.system;
    const weights = Vector.zeros(rows);
    for (const { map, block } of terms)
      if (map) weights.part(offsets.get(map) ?? rows - 1, map.rows).add(1, block.curvature as Vector);
    return weights;
  }
}
