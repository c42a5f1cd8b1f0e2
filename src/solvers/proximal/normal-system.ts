// The linear system in a step of ADMM: (Σ wᵢ KᵢᵀKᵢ + shift I) x = target. With one operator, the shift is positive.
import { Cholesky } from '../../linalg/cholesky.js';
import { differenceSpectrum } from '../../linalg/differences.js';
import { Eigenbasis } from '../../linalg/eigenbasis.js';
import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import { GradientMap } from '../../operators/filters/gradient.js';
import { gramOf } from '../../operators/gram.js';
import type { Diagonalisation, LinearMap } from '../../operators/linear-map.js';
import { DenseMap } from '../../operators/matrices/dense.js';

/** Up to this order, a factorisation at every restart pays for itself. */
export const MAX_FACTORED = 1024;
/** Relative to the largest entry or eigenvalue: it makes a singular system definite. */
const JITTER = 1e-14;
const CG_REDUCTION = 1e-2;
const MAX_CG_STEPS = 200;

export interface NormalSystem {
  readonly name: Basis['kind'] | 'woodbury' | 'cholesky' | 'cg';
  prepare(weights: readonly number[], shift: number): void;
  /** x holds the last solution, and `target` may be overwritten. */
  solve(target: Vector, x: Vector): void;
}

type Maps = readonly LinearMap[];
type Basis = Pick<Diagonalisation, 'kind' | 'shape'>;

function basisOf(K: LinearMap): Basis | undefined {
  if (!(K instanceof GradientMap)) return K.diagonalisation();
  return { kind: K.boundary === 'periodic' ? 'fourier' : 'cosine', shape: K.inputShape };
}

/** The fast transform that diagonalises every KᵀK, if there is one. */
export function commonBasis(maps: Maps): Basis | undefined {
  const [first, ...others] = maps.filter((K) => !K.orthonormalColumns).map(basisOf);
  const isSame = (other?: Basis): boolean =>
    other?.kind === first?.kind && `${other?.shape}` === `${first?.shape}`;
  return others.every(isSame) ? first : undefined;
}

function spectralSystem(maps: Maps, { kind, shape }: Basis): NormalSystem {
  const basis = new Eigenbasis(kind, shape);
  const ones = Vector.empty(basis.gainCount).fill(1);
  const gains = Vector.empty(basis.gainCount);
  const spectra = maps.map((K) => {
    if (K.orthonormalColumns) return ones;
    return K instanceof GradientMap
      ? differenceSpectrum(basis)
      : (K.diagonalisation() as Diagonalisation).squares;
  });
  return {
    name: kind,
    prepare(weights, shift): void {
      gains.fill(shift);
      for (const [i, spectrum] of spectra.entries()) gains.add(weights[i], spectrum);
      gains.divide(ones, gains, shift > 0 ? 0 : JITTER * gains.max());
    },
    solve: (target, x) => void basis.filter(gains, target, x),
  };
}

/** Woodbury's identity, with a solver for (w K Kᵀ + shift I) that works in place. */
function woodburySystem(K: LinearMap, inner?: NormalSystem): NormalSystem {
  const image = Vector.empty(K.rows);
  let [weight, shift] = [1, 1];
  return {
    name: 'woodbury',
    prepare(weights, given): void {
      [weight, shift] = [weights[0], given];
      inner?.prepare(weights, shift);
    },
    solve(target, x): void {
      K.applyInto(target, image);
      if (inner) inner.solve(image, image);
      else image.scale(1 / (weight + shift));
      x.combine(1 / shift, target, -weight / shift, K.adjointInto(image, x));
    },
  };
}

function factoredSystem(grams: readonly Matrix[]): NormalSystem {
  const system = Matrix.empty(grams[0].rows, grams[0].rows);
  let factor: Cholesky | undefined;
  const pivots = Matrix.empty(system.rows, 1);
  let excess = 0;
  return {
    name: 'cholesky',
    prepare(weights, shift): void {
      factor = undefined;
      for (let jitter = 0; !factor && jitter < 1; jitter = 100 * jitter || JITTER) {
        system.data.fill(0);
        for (const [i, gram] of grams.entries()) system.data.add(weights[i], gram.data);
        const largest = system.data.maxAbs();
        excess = Math.max(0, jitter * largest - shift);
        factor = Cholesky.factor(system.addDiagonal(shift + excess));
        // A singular system may pass by the luck of rounding.
        if (jitter === 0 && pivots.copy(system.diagonal()).data.min() ** 2 < JITTER * largest)
          factor = undefined;
      }
    },
    solve(target, x): void {
      // The jitter pulls towards the last solution and not towards zero, so it moves no fixed point.
      if (factor) factor.solve(x === target ? x : x.combine(1, target, excess, x));
      else x.fill(0);
    },
  };
}

/** Conjugate gradients from the last solution. A fixed reduction of the residual tightens as ADMM settles. */
function iterativeSystem(maps: Maps): NormalSystem {
  const [direction, product, part] = [0, 1, 2].map(() => Vector.empty(maps[0].cols));
  const images = maps.map((K) => Vector.zeros(K.rows));
  let [weights, shift]: [readonly number[], number] = [[], 0];
  const multiply = (v: Vector): Vector => {
    product.scale(shift, v);
    for (const [i, K] of maps.entries()) {
      K.normalInto(v, part, images[i]);
      product.add(weights[i], part);
    }
    return product;
  };
  return {
    name: 'cg',
    prepare(...given): void {
      [weights, shift] = given;
    },
    solve(residual, x): void {
      const floor = (Number.EPSILON * residual.norm()) ** 2;
      let squares = residual.add(-1, multiply(x)).dot(residual);
      const goal = Math.max(floor, CG_REDUCTION ** 2 * squares);
      direction.copy(residual);
      for (let steps = 0; steps < MAX_CG_STEPS && squares > goal; steps++) {
        const length = squares / multiply(direction).dot(direction);
        if (!(length > 0 && length < Infinity)) return;
        x.add(length, direction);
        const before = squares;
        squares = residual.add(-length, product).dot(residual);
        direction.combine(1, residual, squares / before, direction);
      }
    },
  };
}

/** A direct solver if the operators allow one, and otherwise an iterative one. */
export function normalSystem(maps: Maps): NormalSystem {
  const [K] = maps;
  const basis = commonBasis(maps);
  if (basis) return spectralSystem(maps, basis);
  if (maps.length === 1 && K.orthonormalRows) return woodburySystem(K);
  if (maps.length === 1 && K instanceof DenseMap && 2 * K.rows < K.cols && K.rows <= MAX_FACTORED)
    return woodburySystem(K, factoredSystem([Matrix.empty(K.rows, K.rows).gram(K.matrix, 'rows')]));
  return K.cols <= MAX_FACTORED ? factoredSystem(maps.map(gramOf)) : iterativeSystem(maps);
}
