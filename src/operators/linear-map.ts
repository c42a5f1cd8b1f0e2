import type { BasisKind } from '../linalg/eigenbasis.js';
import type { Shape } from '../linalg/fft.js';
import { Matrix } from '../linalg/matrix.js';
import { lanczosEstimate } from '../linalg/spectral-norm.js';
import { readVector, Vector } from '../linalg/vector.js';
import { isNumberArray, type NumberArray } from '../runtime/checks.js';
import { invalid, wrongLength } from '../runtime/errors.js';
import { scope } from '../runtime/heap.js';
import { Resource } from '../runtime/resource.js';
import type { Indices } from '../runtime/span.js';
import type { Operator } from './types.js';

/**
 * After 40 steps, Lanczos's estimate of ‖A‖² is more than 6% short with a probability below 1e-4 at any size
 * that fits the heap: Kuczyński and Woźniakowski, "Estimating the largest eigenvalue by the power and Lanczos
 * algorithms with a random start".
 */
const NORM_STEPS = 40;
const NORM_MARGIN = 1.07;

/** An operator that is diagonal in a fast transform of an array of this shape. */
export interface Diagonalisation {
  readonly kind: BasisKind;
  readonly shape: Shape;
  /** Complex, as RealFft orders them, in the Fourier basis; real in the cosine basis. */
  readonly eigenvalues: Vector;
  /** Their squared moduli: the eigenvalues of AᵀA. */
  readonly squares: Vector;
}

/** Rows or columns, for code that treats both alike. */
export type Lines = 'rows' | 'columns';

export function across(lines: Lines): Lines {
  return lines === 'rows' ? 'columns' : 'rows';
}

/**
 * An operator as the methods see it: on resident vectors, inside a scope. A subclass gives the two products, and
 * overrides whatever else it can do faster or knows. Inputs and outputs never overlap unless said otherwise.
 */
export abstract class LinearMap extends Resource implements Operator {
  /** A Aᵀ = I */
  readonly orthonormalRows: boolean = false;
  /** AᵀA = I */
  readonly orthonormalColumns: boolean = false;
  readonly complexInput: boolean = false;
  readonly complexOutput: boolean = false;
  /** The number c, if the operator is known to be c I. */
  readonly multipleOfIdentity: number | undefined;
  /** The shape of A x, where the operator knows it. Shapes count a complex entry once. */
  readonly outputShape: Shape | undefined;
  /** The shape of x, where the operator knows it. */
  readonly inputShape: Shape | undefined;
  private knownNormBound: number | undefined;
  private readonly product = this.cached(() => Vector.empty(this.rows));

  constructor(
    readonly rows: number,
    readonly cols: number,
  ) {
    super();
  }

  /** out = A x */
  abstract applyInto(x: Vector, out: Vector): Vector;
  /** out = Aᵀ y */
  abstract adjointInto(y: Vector, out: Vector): Vector;

  /** residual = A x − weight y and gradient = Aᵀ residual. `residual` may be y. */
  roundTrip(x: Vector, weight: number, y: Vector, residual: Vector, gradient: Vector): void {
    residual.combine(1, this.applyInto(x, residual === y ? this.product() : residual), -weight, y);
    this.adjointInto(residual, gradient);
  }

  /** out = AᵀA x. `work` is as long as A x. */
  normalInto(x: Vector, out: Vector, work: Vector): Vector {
    this.roundTrip(x, 0, work.fill(0), work, out);
    return out;
  }

  /** out = A x − b */
  residual(x: Vector, b: Vector, out: Vector): Vector {
    return this.applyInto(x, out).add(-1, b);
  }

  /** Applies A to every row of X. */
  applyBlock(X: Matrix, out: Matrix): Matrix {
    for (let i = 0; i < X.rows; i++) this.applyInto(X.row(i), out.row(i));
    return out;
  }

  /** A x − b for every row of X and of B, in the current scope. */
  residualBlock(X: Matrix, B: Matrix): Matrix {
    const residuals = this.applyBlock(X, Matrix.empty(B.rows, B.cols));
    residuals.data.add(-1, (B.stride === B.cols ? B : B.clone()).data.part(0, B.rows * B.cols));
    return residuals;
  }

  /** Applies Aᵀ to every row of Y. */
  adjointBlock(Y: Matrix, out: Matrix): Matrix {
    for (let i = 0; i < Y.rows; i++) this.adjointInto(Y.row(i), out.row(i));
    return out;
  }

  /** Row k of `out` = column indices[k] of A; without indices, out = Aᵀ. By default a product for each. */
  copyColumns(indices: Indices | undefined, out: Matrix): Matrix {
    return this.extract('columns', indices, out);
  }

  /** Row k of `out` = row indices[k] of A; without indices, out = A. By default a product for each. */
  copyRows(indices: Indices | undefined, out: Matrix): Matrix {
    return this.extract('rows', indices, out);
  }

  /** The squared norm of every column; do not change it. By default min(rows, cols) products. */
  readonly columnSquares: () => Vector = this.cached(() =>
    this.computeColumnSquares(Vector.empty(this.cols)),
  );

  /** The same for every row. */
  readonly rowSquares: () => Vector = this.cached(() => this.computeRowSquares(Vector.empty(this.rows)));

  count(lines: Lines): number {
    return lines === 'rows' ? this.rows : this.cols;
  }

  copyLines(lines: Lines, indices: Indices | undefined, out: Matrix): Matrix {
    return lines === 'rows' ? this.copyRows(indices, out) : this.copyColumns(indices, out);
  }

  lineSquares(lines: Lines): Vector {
    return lines === 'rows' ? this.rowSquares() : this.columnSquares();
  }

  isOrthonormal(lines: Lines): boolean {
    return lines === 'rows' ? this.orthonormalRows : this.orthonormalColumns;
  }

  /** out = the sum of the rows or columns with these weights: Aᵀ weights or A weights. */
  combineLines(lines: Lines, weights: Vector, out: Vector): Vector {
    return lines === 'rows' ? this.adjointInto(weights, out) : this.applyInto(weights, out);
  }

  /** The entries, in the current scope or the operator's own; do not change them. */
  toMatrix(): Matrix {
    const matrix = Matrix.empty(this.rows, this.cols);
    scope(() => matrix.copyColumns(this.copyColumns(undefined, Matrix.empty(this.cols, this.rows))));
    return matrix;
  }

  /** A number that ‖A‖₂ does not exceed, and is near. */
  normBound(): number {
    this.knownNormBound ??= this.computeNormBound();
    return this.knownNormBound;
  }

  /** The operator's eigenvalues, if a fast transform diagonalises it. */
  diagonalisation(): Diagonalisation | undefined {
    return undefined;
  }

  /** The operator whose entries are the squares of these, in the current scope, if it is as cheap to apply. */
  squaredEntries(): LinearMap | undefined {
    return undefined;
  }

  /** The squared norms of the lines, with a weight for each of their entries, if `squaredEntries` gives them. */
  weightedSquares(lines: Lines, weights: () => Vector, out: Vector): Vector | undefined {
    return scope(() => this.squaredEntries()?.combineLines(across(lines), weights(), out).clamp(0, Infinity));
  }

  apply(x: NumberArray, out?: Float64Array): Float64Array {
    return publicCall(this, x, out, false, (source, result) => this.applyInto(source, result));
  }

  adjoint(y: NumberArray, out?: Float64Array): Float64Array {
    return publicCall(this, y, out, true, (source, result) => this.adjointInto(source, result));
  }

  protected computeColumnSquares(out: Vector): Vector {
    return this.computeSquares('columns', out);
  }

  protected computeRowSquares(out: Vector): Vector {
    return this.computeSquares('rows', out);
  }

  /** Override this to give the norms of rows and of columns at once. */
  protected computeSquares(lines: Lines, out: Vector): Vector {
    if (this.isOrthonormal(lines)) return out.fill(1);
    if (this.weightedSquares(lines, () => Vector.empty(this.count(across(lines))).fill(1), out)) return out;
    if (this.count(across(lines)) < out.length) {
      out.fill(0);
      this.probe(across(lines), undefined, (_, line) => out.add(1, line.multiply(line, line)));
    } else this.probe(lines, undefined, (k, line) => out.set(k, line.dot(line)));
    return out;
  }

  /** Override this to give `copyRows` and `copyColumns` at once. */
  protected extract(lines: Lines, indices: Indices | undefined, out: Matrix): Matrix {
    this.probe(lines, indices?.toArray(), (k, line) => out.row(k).copy(line));
    return out;
  }

  protected computeNormBound(): number {
    if (this.orthonormalRows || this.orthonormalColumns) return 1;
    return scope(() => {
      const squares = this.diagonalisation()?.squares;
      if (squares) return Math.sqrt(squares.max());
      const image = Vector.zeros(this.rows);
      const { value, exact } = lanczosEstimate(this.cols, NORM_STEPS, (x, out) =>
        this.normalInto(x, out, image),
      );
      return Math.sqrt(value * (exact ? 1 + 1e-12 : NORM_MARGIN));
    });
  }

  private probe(
    lines: Lines,
    chosen: Int32Array | undefined,
    visit: (k: number, line: Vector) => void,
  ): void {
    scope(() => {
      const unit = Vector.zeros(this.count(lines));
      const line = Vector.empty(this.count(across(lines)));
      for (let k = 0; k < (chosen ?? unit).length; k++) {
        unit.set(chosen?.[k] ?? k, 1);
        visit(k, this.combineLines(lines, unit, line));
        unit.set(chosen?.[k] ?? k, 0);
      }
    });
  }
}

/** Checks a user's input and output arrays for one side of A, and runs `compute` on resident copies. */
export function publicCall(
  A: Resource & { readonly rows: number; readonly cols: number },
  input: NumberArray,
  out: Float64Array | undefined,
  adjoint: boolean,
  compute: (source: Vector, result: Vector) => Vector,
): Float64Array {
  A.assertLive('the operator');
  const columns = { length: A.cols, reason: "the operator's cols" };
  const rows = { length: A.rows, reason: "the operator's rows" };
  const [from, to] = adjoint ? [rows, columns] : [columns, rows];
  if (out !== undefined) {
    if (!isNumberArray(out) || !/^Float/.test(out.constructor.name))
      throw invalid('out', 'a Float64Array', out);
    if (out.length !== to.length) throw wrongLength('out', out.length, to.length, to.reason);
  }
  return scope(() => {
    const result = compute(
      readVector(input, adjoint ? 'y' : 'x', from.length, from.reason),
      Vector.empty(to.length),
    );
    out?.set(result.view());
    return out ?? result.toArray();
  });
}
