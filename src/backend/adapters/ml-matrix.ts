// The package ml-matrix with our product and solve. The package itself is left as it is for its other users.
import {
  AbstractMatrix,
  Matrix as TheirMatrix,
  inverse as theirInverse,
  solve as theirSolve,
} from 'ml-matrix';
import { solveTriangular } from '../../linalg/cholesky.js';
import { Lu } from '../../linalg/lu.js';
import { Matrix as Resident } from '../../linalg/matrix.js';
import { Qr } from '../../linalg/qr.js';
import { scope } from '../../runtime/heap.js';
import { fromHeap, type MaybeMatrix, toHeap } from './exchange.js';

export * from 'ml-matrix';

/** Below so many multiply-adds, entering the heap takes longer than ml-matrix's own loop. */
const LEAST_PRODUCT = 4096;
/** A pivot that is this small beside the largest entry may be a zero, had the sums been rounded otherwise. */
const DOUBTFUL_PIVOT = 1e-10;

export class Matrix extends TheirMatrix {
  override mmul(other: MaybeMatrix): Matrix {
    const right = TheirMatrix.checkMatrix(other);
    if (this.columns !== right.rows || this.size * right.columns < LEAST_PRODUCT)
      return adopt(super.mmul(right));
    return scope(() =>
      fromHeap(Resident.empty(this.rows, right.columns).product(toHeap(this), toHeap(right)), Matrix),
    );
  }

  /** Matrices that ml-matrix's decompositions make count too. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: a subclass must not claim every matrix
    const Class = this === Matrix ? TheirMatrix : this;
    return Object.prototype.isPrototypeOf.call(Class.prototype, value as object);
  }
}

export default Matrix;

// Printing and strict comparisons go by the constructor, and must not tell our matrices from ml-matrix's.
Object.defineProperty(Matrix, 'name', { value: TheirMatrix.name });
Matrix.prototype.constructor = TheirMatrix;

/** Makes a new matrix of ml-matrix's class one of ours. */
function adopt<T>(value: T): T {
  const isTheirs = value instanceof TheirMatrix && Object.getPrototypeOf(value) === TheirMatrix.prototype;
  return isTheirs ? Object.setPrototypeOf(value, Matrix.prototype) : value;
}

/** ml-matrix builds results with its own class, so that `A.transpose().mmul(B)` would otherwise be slow again. */
function adoptResults(target: object, source: object): void {
  for (const [name, { value: method }] of Object.entries(Object.getOwnPropertyDescriptors(source))) {
    if (typeof method !== 'function' || Object.hasOwn(target, name) || name === 'get' || name === 'set')
      continue;
    function adopting(this: unknown, ...given: unknown[]): unknown {
      const result = method.apply(this, given);
      return result === this || given.includes(result) ? result : adopt(result);
    }
    Object.defineProperty(target, name, { value: adopting, writable: true, configurable: true });
  }
}

for (const Class of [TheirMatrix, AbstractMatrix]) {
  adoptResults(Matrix, Class);
  adoptResults(Matrix.prototype, Class.prototype);
}

/** The solutions, one a row, or undefined if A may be singular: whether to refuse it is for ml-matrix to say. */
function solveRows(A: Resident, B: Resident): Resident | undefined {
  const floor = DOUBTFUL_PIVOT * A.data.maxAbs();
  const isRegular = ({ factors }: Lu | Qr): boolean =>
    factors
      .diagonal()
      .clone()
      .data.view()
      .every((pivot) => Math.abs(pivot) > floor);
  if (A.rows === A.cols) {
    const lu = Lu.factor(A);
    return lu && isRegular(lu) ? lu.solve(B) : undefined;
  }
  const qr = Qr.factor(A);
  if (!isRegular(qr)) return undefined;
  return solveTriangular(qr.lower(), qr.applyQTransposed(B).window(0, B.rows, 0, A.cols), true);
}

/** Solves A X = B by LU, or in the least-squares sense by QR if A is tall. All else is left to ml-matrix. */
export function solve(leftHandSide: MaybeMatrix, rightHandSide: MaybeMatrix, useSVD = false): Matrix {
  const [A, B] = [leftHandSide, rightHandSide].map((side) => TheirMatrix.checkMatrix(side));
  const isOurs = !useSVD && A.rows === B.rows && A.rows >= A.columns && A.size * B.size > 0;
  const solution =
    isOurs &&
    scope(() => {
      const rows = solveRows(toHeap(A), toHeap(B).transposed());
      return rows && fromHeap(rows.transposed(), Matrix);
    });
  return solution || adopt(theirSolve(A, B, useSVD));
}

export function inverse(matrix: MaybeMatrix, useSVD = false): Matrix {
  const A = TheirMatrix.checkMatrix(matrix);
  return useSVD ? adopt(theirInverse(A, true)) : solve(A, TheirMatrix.eye(A.rows));
}
