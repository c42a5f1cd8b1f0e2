import { CompressedRows } from '../linalg/compressed-rows.js';
import { readVector, Vector } from '../linalg/vector.js';
import { readOperator } from '../operators/convert.js';
import { SparseMap } from '../operators/matrices/sparse.js';
import { writeOutSparse } from '../operators/sparsity.js';
import type { OperatorLike } from '../operators/types.js';
import { checkOptions, type NumberArray } from '../runtime/checks.js';
import { invalid, WellposedError } from '../runtime/errors.js';
import { temporary } from '../runtime/heap.js';

/** A x = b, or A x ≤ b. */
export interface LinearConstraint {
  A: OperatorLike;
  b: NumberArray;
}

/** E x = f in the first rows, and E x ≤ f in the others. */
export interface LinearConstraints {
  readonly E: SparseMap;
  readonly f: Vector;
  readonly equalities: number;
}

export function constraintsFrom(
  parts: readonly CompressedRows[],
  sides: readonly Vector[],
  equalities: number,
  cols: number,
): LinearConstraints {
  const rows = parts.reduce((sum, part) => sum + part.rows, 0);
  const f = Vector.empty(rows);
  sides.reduce((at, side) => at + f.part(at, side.length).copy(side).length, 0);
  return {
    E: temporary(new SparseMap(rows, cols, () => CompressedRows.stacked(parts, cols))),
    f,
    equalities,
  };
}

function readPart(value: unknown, name: string, unknowns: number): [CompressedRows, Vector] {
  if (typeof value !== 'object' || value === null) throw invalid(name, 'an object with A and b', value);
  const { A, b } = checkOptions(value as LinearConstraint, name, ['A', 'b']);
  const map = readOperator(A, `${name}.A`);
  if (map.cols !== unknowns)
    throw new WellposedError(
      'SHAPE_MISMATCH',
      `${name}.A has ${map.cols} cols; expected ${unknowns} (the number of unknowns)`,
    );
  return [writeOutSparse(map), readVector(b, `${name}.b`, map.rows, `the rows of ${name}.A`)];
}

/** In the current scope. */
export function readLinearConstraints(
  options: { equalities?: unknown; inequalities?: unknown },
  unknowns: number,
): LinearConstraints | undefined {
  const given = (['equalities', 'inequalities'] as const).filter((name) => options[name] !== undefined);
  if (given.length === 0) return undefined;
  const parts = given.map((name) => readPart(options[name], name, unknowns));
  const equalities = given[0] === 'equalities' ? parts[0][0].rows : 0;
  return constraintsFrom(
    parts.map(([rows]) => rows),
    parts.map(([, side]) => side),
    equalities,
    unknowns,
  );
}
