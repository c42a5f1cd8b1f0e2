// A problem as a sum of blocks, each on its own linear image of x.
import type { Budget, Form, LossForm, Norm } from '../../functions/form.js';
import { PaddedMap } from '../../functions/penalties/free-entry.js';
import { equalGroups, type Groups } from '../../functions/penalties/groups.js';
import { CompressedRows } from '../../linalg/compressed-rows.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { IdentityMap } from '../../operators/matrices/diagonal.js';
import { SparseMap } from '../../operators/matrices/sparse.js';
import { temporary } from '../../runtime/heap.js';
import type { ConvexProblem } from '../convex-problem.js';
import type { LinearConstraints } from '../linear-constraints.js';
import type { Block } from './block.js';
import { Cones } from './cones.js';
import { EntropyBlock } from './entropy-block.js';
import { Intervals } from './intervals.js';

/** A block on u = map x − shift. Without a map, that takes the first entries of x, and the block has a `curvature`. */
export class Term {
  readonly u: Vector;
  /** The step in u. */
  readonly du: Vector;
  readonly work: Vector;

  constructor(
    readonly role: 'data' | 'penalty' | 'constraint' | 'linear',
    readonly block: Block,
    readonly map?: LinearMap,
    private readonly shift?: Vector,
  ) {
    [this.u, this.du, this.work] = [0, 1, 2].map(() => Vector.zeros(block.dual.length));
  }

  /** Its block, if that has equations. */
  get equations(): Intervals | undefined {
    return this.block instanceof Intervals && this.block.hasEquations ? this.block : undefined;
  }

  apply(x: Vector, out: Vector): Vector {
    return this.map?.applyInto(x, out) ?? out.copy(x.part(0, out.length));
  }

  /** out += mapᵀ y. It overwrites `spare`. */
  addAdjoint(y: Vector, out: Vector, spare: Vector): void {
    if (this.map) out.add(1, this.map.adjointInto(y, spare));
    else out.part(0, y.length).add(1, y);
  }

  evaluate(x: Vector): Vector {
    this.apply(x, this.u);
    return this.shift ? this.u.add(-1, this.shift) : this.u;
  }
}

const SQUARES = { below: Infinity, above: Infinity, softness: 1 };

function spread(weights: Vector | undefined, groups: Groups | undefined, size: number): Vector | undefined {
  if (!weights || !groups) return weights;
  const ones = Vector.empty(size).fill(1);
  return groups.scale(weights, ones, ones);
}

function dataTerm(A: LinearMap, b: Vector, loss: LossForm): Term {
  if (loss.isCounts)
    return new Term(
      'data',
      new Intervals(A.rows, { ...loss, counts: b }),
      A,
      loss.background?.clone().scale(-1),
    );
  if (loss.isLabels) return new Term('data', new Intervals(A.rows, { ...loss, labels: b }), A);
  const { groups, weights } = loss;
  return new Term(
    'data',
    groups ? new Cones(A.rows, groups, { factor: 1, weights }) : new Intervals(A.rows, loss),
    A,
    b,
  );
}

function normTerms(
  { l1, l2, weights, groups }: Norm,
  lambda: number,
  size: number,
  K: LinearMap | undefined,
  own: () => LinearMap,
): Term[] {
  const terms: Term[] = [];
  if (l2 > 0) {
    const slopes = { ...SQUARES, weights: spread(weights, groups, size), factor: lambda * l2 };
    terms.push(new Term('penalty', new Intervals(size, slopes), K));
  }
  const factor = lambda * l1;
  if (l1 > 0 && groups)
    terms.push(new Term('penalty', new Cones(size, groups, { factor, weights }), K ?? own()));
  else if (l1 > 0)
    terms.push(
      new Term('penalty', new Intervals(size, { below: 1, above: 1, softness: 0, weights, factor }), K),
    );
  return terms;
}

/** Equal bounds make an equation. */
function boundTerms(lower: Vector, upper: Vector): Term[] {
  const [lows, highs] = [lower.toArray(), upper.toArray()];
  return [lows, highs].flatMap((bounds, side) => {
    if (!bounds.some(Number.isFinite)) return [];
    const weights = bounds.map((bound, j) =>
      lows[j] === highs[j] ? (side === 0 ? Infinity : 0) : Number(Number.isFinite(bound)),
    );
    const [below, above] = side === 0 ? [Infinity, 0] : [0, Infinity];
    const block = new Intervals(bounds.length, { below, above, softness: 0, weights: Vector.of(weights) });
    return new Term(
      'constraint',
      block,
      undefined,
      Vector.of(bounds.map((bound) => (Number.isFinite(bound) ? bound : 0))),
    );
  });
}

function budgetTerm(
  { kind, size, groups }: Budget,
  count: number,
  unknowns: number,
  own: () => LinearMap,
): Term {
  if (kind !== 'simplex') {
    const parts = groups ?? (kind === 'l1-ball' ? equalGroups(count, 1) : equalGroups(1, count));
    return new Term('constraint', new Cones(count, parts, { radius: size }), own());
  }
  const block = new Intervals(1, { below: 1, above: 1, softness: 0, weights: Vector.of([Infinity]) });
  return new Term(
    'constraint',
    block,
    temporary(new SparseMap(1, unknowns, () => CompressedRows.rowOfOnes(count, unknowns))),
    Vector.of([size]),
  );
}

function linearTerm({ E, f, equalities }: LinearConstraints): Term {
  const weights = Vector.empty(f.length).fill(1);
  weights.part(0, equalities).fill(Infinity);
  return new Term(
    'linear',
    new Intervals(f.length, { below: 0, above: Infinity, softness: 0, weights }),
    E,
    f,
  );
}

/** In the current scope, the data term first. The bounds have an entry for each penalised unknown. */
export function termsOf(problem: ConvexProblem, lambda: number, lower: Vector, upper: Vector): Term[] {
  const { A, b, lossForm, penalised } = problem;
  const { norm, K, entropy, budget } = problem.form as Form;
  const own = (): LinearMap => {
    const identity = temporary(new IdentityMap(penalised));
    return penalised < A.cols ? temporary(new PaddedMap(identity)) : identity;
  };
  return [
    dataTerm(A, b, lossForm),
    ...(norm && lambda > 0 ? normTerms(norm, lambda, K?.rows ?? penalised, K, own) : []),
    ...(entropy && lambda > 0 ? [new Term('penalty', new EntropyBlock(penalised, entropy, lambda))] : []),
    ...boundTerms(lower, upper),
    ...(problem.linear ? [linearTerm(problem.linear)] : []),
    ...(budget ? [budgetTerm(budget, penalised, A.cols, own)] : []),
  ];
}
