// The lasso in fixed-point arithmetic of some 200 digits, where no condition number of float64 data matters.
import { range, transpose } from './reference.js';

const BITS = 700n;
/** It makes repeated columns independent. */
const RIDGE = 1n << 450n;

const fixed = (value) => BigInt(Math.round(value * 2 ** 400)) << (BITS - 400n);
const float = (value) => Number(value >> (BITS - 400n)) / 2 ** 400;
const times = (a, b) => (a * b) >> BITS;
const over = (a, b) => (a << BITS) / b;
const abs = (a) => (a < 0n ? -a : a);
const dot = (x, y) => x.reduce((total, value, i) => total + value * y[i], 0n) >> BITS;

/** Gaussian elimination on the rows of [G | c], for a definite G. */
function eliminate(rows) {
  for (const [k, pivot] of rows.entries())
    for (const row of rows) {
      if (row === pivot) continue;
      const factor = over(row[k], pivot[k]);
      for (let j = k; j < row.length; j++) row[j] -= times(factor, pivot[j]);
    }
  return rows.map((row, k) => over(row.at(-1), row[k]));
}

/** Lawson and Hanson's method on the normal equations, with signs. */
function minimise(gram, pulls, thresholds, nonnegative) {
  const x = pulls.map(() => 0n);
  let members = [];
  for (;;) {
    const slopes = pulls.map((pull, j) => pull - dot(gram[j], x));
    const excess = slopes.map((slope, j) => (nonnegative ? slope : abs(slope)) - thresholds[j]);
    for (const { j } of members) excess[j] = 0n;
    const best = range(x.length).reduce((i, j) => (excess[j] > excess[i] ? j : i));
    if (excess[best] < 1n << 400n) return x;
    members.push({ j: best, sign: slopes[best] > 0n ? 1n : -1n });
    for (let step; step !== fixed(1); ) {
      const target = eliminate(
        members.map(({ j, sign }) => [...members.map((k) => gram[j][k.j]), pulls[j] - sign * thresholds[j]]),
      );
      const shares = members.map(({ j, sign }, k) =>
        sign * target[k] < 0n ? over(x[j], x[j] - target[k]) : fixed(1),
      );
      step = shares.find((share) => shares.every((other) => share <= other));
      for (const [k, { j }] of members.entries())
        x[j] = step < fixed(1) && shares[k] === step ? 0n : x[j] + times(step, target[k] - x[j]);
      members = members.filter(({ j }) => x[j] !== 0n);
    }
  }
}

/** The minimiser of ½‖Ax − b‖² + λ Σ wⱼ|xⱼ|, the minimum, and how far the objective of any x is above that. */
export function exactLasso(A, b, { lambda = 0, weights, nonnegative = false }) {
  const [rows, data] = [A.map((row) => row.map(fixed)), Array.from(b, fixed)];
  const columns = transpose(rows);
  const thresholds = columns.map((_, j) => fixed(lambda * (weights?.[j] ?? 1)));
  const gram = columns.map((a, i) => columns.map((c, j) => dot(a, c) + (i === j ? RIDGE : 0n)));
  const objective = (x) => {
    const residual = rows.map((row, i) => dot(row, x) - data[i]);
    return dot(residual, residual) / 2n + dot(thresholds, x.map(abs));
  };
  const pulls = columns.map((column) => dot(column, data));
  const x = minimise(gram, pulls, thresholds, nonnegative);
  const least = objective(x);
  return {
    x: x.map(float),
    minimum: float(least),
    excess: (other) => float(objective(Array.from(other, fixed)) - least),
  };
}
