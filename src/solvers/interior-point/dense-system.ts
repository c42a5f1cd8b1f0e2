// The Newton system with the terms' maps written out.
import { GramFactor } from '../../linalg/gram-factor.js';
import { asBlock, Matrix } from '../../linalg/matrix.js';
import { fillAt, selectLargest } from '../../linalg/select.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { DenseMap } from '../../operators/matrices/dense.js';
import { currentRegion, type Region, scope } from '../../runtime/heap.js';
import { emptyIndices } from '../../runtime/span.js';
import type { ConvexProblem } from '../convex-problem.js';
import { type NewtonSystem, ownCurvature, type Solve, stiffen } from './newton-system.js';
import type { Term } from './terms.js';

/** A system with this many times more unknowns than rows is solved in the space of the rows. */
const WIDE = 4;
/** There, an unknown's own curvature counts as at least this share of what the rows give it. */
const LEAST_OWN = 1e-14;
/** If there are too many without any for the small system, they get this share. */
const DAMPING = 1e-8;
const MOST_ENTRIES = 2 ** 25;

function isWide(rows: number, unknowns: number): boolean {
  return WIDE * rows < unknowns;
}

/** The multiply-adds in a factorisation, about, or infinity if the matrices would take too much room. */
export function denseWork({ A, form, linear }: ConvexProblem): number {
  const { K, norm, budget } = form ?? {};
  const n = A.cols;
  const ofGroups = (norm?.groups && !K ? n : 0) + (budget && budget.kind !== 'simplex' ? n : 0);
  const rows = A.rows + (K?.rows ?? 0) + ofGroups + (linear?.f.length ?? 0) + 1;
  if (rows * n > MOST_ENTRIES) return Infinity;
  return isWide(rows, n) ? rows ** 2 * n + 5 * rows ** 3 : (rows * n ** 2) / 2 + n ** 3 / 3;
}

/**
 * For H = S Sᵀ + diag(d) with few columns in S. Unknowns with curvature enough of their own are eliminated by
 * Woodbury's identity. That would lose the others to rounding, so they get a small system of their own.
 */
function wideSolve(S: Matrix, own: Vector): Solve {
  const { rows: n, cols: count } = S;
  const squares = S.rowSquares(Vector.empty(n));
  const isFree = own.clone().divide(own, own);
  isFree.scale(-1, isFree, 1);
  const d =
    isFree.sum() > 2 * count ? isFree.multiply(isFree, squares).combine(1, own, DAMPING, isFree) : own;
  const inverse = Vector.empty(n).combine(1, d, LEAST_OWN, squares);
  inverse.divide(Vector.empty(n).fill(1), inverse);
  const basic = selectLargest(squares.multiply(squares, inverse), -1, emptyIndices(2 * count));
  fillAt(inverse, basic, 0);
  const scaled = S.clone().scale(inverse.clone().sqrt());
  const ones = Vector.empty(count).fill(1);
  const inner = new GramFactor(
    Matrix.empty(count, count).gram(scaled, 'columns'),
    () => scaled.transposed(),
    ones,
  );
  const reduced = inner.forward(Matrix.empty(basic.length, count).copyRows(S, basic));
  const gram = Matrix.empty(basic.length, basic.length).gram(reduced, 'rows');
  const outer = new GramFactor(gram, () => reduced, Vector.empty(basic.length).gather(d, basic));
  return (b) =>
    scope(() => {
      const [work, image] = [n, count].map(Vector.empty);
      const z = inner.forward(asBlock(S.adjoint(work.multiply(inverse, b), image))).row(0);
      const step = Vector.empty(basic.length).gather(b, basic);
      outer.solve(step.add(-1, reduced.apply(z, Vector.empty(basic.length))));
      inner.backward(z.add(1, reduced.adjoint(step, Vector.empty(z.length))), image);
      b.multiply(inverse, b.add(-1, S.apply(image, work))).scatterAdd(step, basic);
    });
}

export class DenseNewtonSystem implements NewtonSystem {
  needsOrthogonal = false;
  private readonly region: Region = currentRegion();
  private readonly written = new Map<LinearMap, Matrix>();
  private dataGram: Matrix | undefined;

  constructor(private readonly problem: ConvexProblem) {}

  diagonal(terms: readonly Term[]): Vector {
    const sum = ownCurvature(terms, this.problem.A.cols);
    scope(() => {
      for (const term of terms.filter(({ map }) => map))
        sum.add(1, this.weighed(term, true).rowSquares(Vector.empty(sum.length)));
    });
    return sum;
  }

  factor(terms: readonly Term[]): Solve {
    const n = this.problem.A.cols;
    stiffen(terms, this);
    const mapped = terms.filter(({ map }) => map);
    const own = ownCurvature(terms, n);
    const rows = mapped.reduce((sum, { u, block }) => sum + u.length + (block.coupling ? 1 : 0), 0);
    const root = (): Matrix => this.stacked(mapped, rows);
    if (isWide(rows, n)) return wideSolve(root(), own);
    const factor = new GramFactor(this.needsOrthogonal ? undefined : this.gram(mapped), root, own);
    this.needsOrthogonal = factor.isOrthogonal;
    return (b) => factor.solve(b);
  }

  /** Mᵀ. Do not change it. */
  private columnsOf(map: LinearMap): Matrix {
    const write = (): Matrix => map.copyColumns(undefined, Matrix.empty(map.cols, map.rows));
    if (![this.problem.A, this.problem.K, this.problem.linear?.E].includes(map)) return write();
    const columns = this.written.get(map) ?? this.region.run(write);
    this.written.set(map, columns);
    return columns;
  }

  /** Mᵀ D, or Mᵀ √D. */
  private weighed({ map, block }: Term, isRoot: boolean): Matrix {
    const columns = this.columnsOf(map as LinearMap).clone();
    block.weigh(columns, isRoot);
    return columns;
  }

  private coupling({ map, block }: Term): Matrix | undefined {
    const { cols } = this.problem.A;
    return block.coupling && map && new Matrix(map.adjointInto(block.coupling, Vector.empty(cols)), cols, 1);
  }

  private stacked(terms: readonly Term[], rows: number): Matrix {
    const S = Matrix.empty(this.problem.A.cols, rows);
    let left = 0;
    for (const term of terms) {
      scope(() => {
        for (const part of [this.weighed(term, true), this.coupling(term)]) {
          if (part) S.window(0, S.rows, left, part.cols).copy(part);
          left += part?.cols ?? 0;
        }
      });
    }
    return S;
  }

  private gram([data, ...others]: readonly Term[]): Matrix {
    const n = this.problem.A.cols;
    const ofData = (): Matrix => this.addGram(data, Matrix.zeros(n, n));
    if (data.block.isQuadratic) this.dataGram ??= this.region.run(ofData);
    return others.reduce((sum, term) => this.addGram(term, sum), this.dataGram?.clone() ?? ofData());
  }

  private addGram(term: Term, sum: Matrix): Matrix {
    return scope(() => {
      const map = term.map as LinearMap;
      // A penalty's operator is mostly a stencil, whose products are far cheaper than a dense one's.
      if (term.role === 'data' || map instanceof DenseMap) sum.gram(this.weighed(term, true), 'rows', 1);
      else
        sum.data.add(1, map.adjointBlock(this.weighed(term, false), Matrix.empty(sum.rows, sum.cols)).data);
      const coupling = this.coupling(term);
      return coupling ? sum.gram(coupling, 'rows', 1) : sum;
    });
  }
}
