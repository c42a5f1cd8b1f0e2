// What the multiplicative methods need of a matrix without negative entries.

import { log, signedPower } from '../../functions/elementary.js';
import { EntropyMirror, FermiDiracMirror } from '../../functions/mirror-maps/entropy-mirrors.js';
import type { Status } from '../../iteration/result.js';
import { Vector } from '../../linalg/vector.js';
import { DenseMap } from '../../operators/matrices/dense.js';
import { SparseMap } from '../../operators/matrices/sparse.js';
import { invalid } from '../../runtime/errors.js';
import { scope } from '../../runtime/heap.js';
import type { Fit } from './fit.js';
import type { DualState } from './state.js';

/** What a fast transform leaves of a zero, relative to the largest entry. */
const ROUNDING = 1e-13;

function entriesOf({ problem: { linear } }: Fit): Vector | undefined {
  if (linear instanceof SparseMap) return linear.matrix.values.part(0, linear.matrix.entries);
  return linear instanceof DenseMap ? linear.matrix.data : undefined;
}

/** A*1, in the current scope. It refuses an operator that is seen to have a negative entry. */
export function columnSums(fit: Fit): Vector {
  const sums = fit.adjoint(Vector.empty(fit.b.length).fill(1), Vector.empty(fit.problem.X.size));
  const entries = entriesOf(fit);
  const values = entries ?? sums;
  if (values.min() >= -ROUNDING * values.maxAbs()) return sums;
  throw invalid(`every ${entries ? 'entry' : 'column sum'} of A`, 'zero or more for this loss', values.min());
}

export function largestColumnSum(fit: Fit): number {
  return scope(() => columnSums(fit).max()) || 1;
}

/** 1 where the entry is above the floor, and 0 elsewhere. */
export function indicator(values: Vector, floor: number, out: Vector): Vector {
  return signedPower(out.scale(1, values, -floor).clamp(0, Infinity), 0, out);
}

/**
 * KL(A x, b) is finite only if every unknown that meets a zero of b is zero. This fixes them there, by a dual entry of
 * −∞. `barrier` is that −∞ where they are and zero elsewhere. The verdict is 'infeasible' if the set forbids it.
 */
export function fixZeros(state: DualState): { barrier?: Vector; verdict?: Status } {
  const { map, point, whole, problem } = state;
  const isEntropy = map instanceof EntropyMirror || map instanceof FermiDiracMirror;
  if (problem.term.name !== 'kullback-leibler' || problem.b.min() > 0 || !isEntropy) return {};
  const zeros = indicator(problem.b, 0, Vector.empty(problem.b.length));
  const touched = whole.adjoint(zeros.scale(-1, zeros, 1), Vector.empty(map.space.size));
  indicator(touched, entriesOf(whole) ? 0 : ROUNDING * touched.max(), touched);
  const isBarred =
    map instanceof EntropyMirror ? map.mass !== undefined && touched.min() > 0 : touched.dot(map.lower) > 0;
  if (isBarred) return { verdict: 'infeasible' };
  const barrier = log(touched.scale(-1, touched, 1), touched);
  whole.evaluate(map.toPrimal(point.dual.add(1, barrier), point.x));
  return { barrier };
}
