// Convex constraints gᵢ(x) ≤ 0, asked one violated constraint at a time.
import { type ObjectiveLike, type Oracle, readOracle } from '../../functions/objectives/oracle.js';
import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import type { OperatorLike } from '../../operators/types.js';
import type { NumberArray } from '../../runtime/checks.js';
import { emptyIndices, type Indices } from '../../runtime/span.js';
import { type LinearConstraints, readLinearConstraints } from '../equalities.js';

/** Functions that must be at most zero, or the constraints A x ≤ b. */
export type Inequalities = readonly ObjectiveLike[] | { A: OperatorLike; b: NumberArray };

export interface ConstraintFamily {
  /** Picks the first constraint above `level`, or else the largest, and returns its value. NaN if any is. */
  pick(x: Vector, level: number): number;
  /** A subgradient of the one that was picked. */
  gradient(x: Vector, out: Vector): Vector;
}

class FunctionFamily implements ConstraintFamily {
  private picked = 0;

  constructor(private readonly oracles: readonly Oracle[]) {}

  pick(x: Vector, level: number): number {
    let largest = -Infinity;
    for (let k = 0; k < this.oracles.length && largest <= level; k++) {
      const value = this.oracles[k].value(x);
      if (value <= largest) continue;
      largest = value;
      this.picked = k;
    }
    return largest;
  }

  gradient(x: Vector, out: Vector): Vector {
    return this.oracles[this.picked].gradient(x, out);
  }
}

class LinearFamily implements ConstraintFamily {
  private readonly values: Vector;
  private readonly excess: Vector;
  /** The picked row comes first. */
  private readonly rows: Indices;

  constructor(private readonly constraints: LinearConstraints) {
    const count = constraints.C.rows;
    this.values = Vector.empty(count);
    this.excess = Vector.empty(count);
    this.rows = emptyIndices(count);
  }

  pick(x: Vector, level: number): number {
    const { constraints, values, excess, rows } = this;
    if (!constraints.C.residual(x, constraints.c, values).isFinite()) return Number.NaN;
    const largest = values.max();
    if (largest > level) excess.scale(1, values, -level).clamp(0, Infinity).support(rows);
    else rows.view()[0] = values.view().indexOf(largest);
    return values.get(rows.view()[0]);
  }

  gradient(_x: Vector, out: Vector): Vector {
    this.constraints.C.copyRows(this.rows.part(0, 1), new Matrix(out, 1, out.length));
    return out;
  }
}

export function readInequalities(value: Inequalities | undefined, size: number): ConstraintFamily {
  if (value === undefined || Array.isArray(value))
    return new FunctionFamily(
      (value ?? []).map((entry: unknown, k: number) => readOracle(entry, `inequalities[${k}]`, size)),
    );
  return new LinearFamily(readLinearConstraints(value, 'inequalities', size));
}
