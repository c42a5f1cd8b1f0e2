// The linear system of a Newton step: H = Σ Mᵀ D M over the terms.
import { Vector } from '../../linalg/vector.js';
import { scope } from '../../runtime/heap.js';
import type { Term } from './terms.js';

/** An equation's curvature, over that of all else along it. A bound's does no harm to the factorisation. */
const STIFFNESS = 1e6;
const BOUND_STIFFNESS = 1e14;

/** b ← H⁻¹ b */
export type Solve = (b: Vector) => void;

/** It keeps, in the scope that made it, what serves every b and λ. */
export interface NewtonSystem {
  /** Set once Cholesky's method has failed, which it will again nearer the solution. */
  needsOrthogonal: boolean;
  /** The diagonal of H, in the current scope. */
  diagonal(terms: readonly Term[]): Vector;
  /** Factors H for the terms as they are linearised, in the current scope. */
  factor(terms: readonly Term[]): Solve;
}

/** That of the terms on x itself, in the current scope. */
export function ownCurvature(terms: readonly Term[], unknowns: number): Vector {
  const sum = Vector.zeros(unknowns);
  for (const { map, block } of terms)
    if (!map) sum.part(0, block.dual.length).add(1, block.curvature as Vector);
  return sum;
}

/** Gives every equation a curvature far above that of the other terms. */
export function stiffen(terms: readonly Term[], system: NewtonSystem): void {
  if (!terms.some(({ equations }) => equations)) return;
  scope(() => {
    const diagonal = system.diagonal(terms);
    const inverse = diagonal.clone().divide(diagonal.clone().fill(1), diagonal);
    for (const { equations, map, work } of terms) {
      if (!equations) continue;
      // Equations come as sparse rows.
      const compliance = map?.weightedSquares('rows', () => inverse, Vector.empty(work.length));
      if (compliance)
        work.divide(
          work.fill(STIFFNESS),
          compliance.clamp((1 / (diagonal.max() || 1)) * Number.EPSILON, Infinity),
        );
      else work.scale(BOUND_STIFFNESS, diagonal.part(0, work.length));
      equations.stiffen(work.clamp(Number.MIN_VALUE ** 0.25, Number.MAX_VALUE ** 0.5));
    }
  });
}
