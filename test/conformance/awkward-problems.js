// Problems unlike the papers' own examples. A, b and the truth are positive, so every method can take each of them.
import { exactLasso } from '../support/exact-lasso.js';
import { seeded } from '../support/random.js';
import { dot, minus, norm, plus, range, scaled, solveSquare, sum, times } from '../support/reference.js';

const [ROWS, COLS] = [12, 4];
const TRUTH = [0.5, 0.3, 0.15, 0.05];

function problem(entry, truth = TRUTH, relativeNoise = 1e-5) {
  const random = seeded(3);
  const A = range(ROWS).map((i) => range(COLS).map((j) => entry(random.uniform() ** 2, i, j)));
  const [exact, error] = [times(A, truth), random.vector(ROWS)];
  const noise = relativeNoise * norm(exact);
  return { A, b: plus(exact, error, noise / norm(error)), truth, noise };
}

export const AWKWARD = {
  'uneven columns': problem((t, _, j) => t * 10 ** j),
  'a common offset': problem((t) => t + 1000),
  'a solution far from the origin': problem(
    (t) => t,
    TRUTH.map((t) => t + 1e5),
  ),
  'noisy, inconsistent data': problem((t) => t, TRUTH, 0.1),
  'smooth, similar columns': problem((_, i, j) => 0.3 + Math.exp(-(((i - 4 - j) / 5) ** 2))),
};

export const misfit = ({ A, b }, x) => norm(minus(times(A, x), b));
const squares = (given, x) => misfit(given, x) ** 2 / 2;

/** The least ½‖Ax − b‖², by Gram-Schmidt twice over. */
function projected(columns, b) {
  const basis = [];
  const rest = (v) => [...basis, ...basis].reduce((left, q) => plus(left, q, -dot(q, left)), v);
  for (const column of columns) {
    const q = rest(column);
    basis.push(scaled(q, 1 / norm(q)));
  }
  return norm(rest(b)) ** 2 / 2;
}

const columnOf = (A, j) => A.map((row) => row[j]);
const subsets = (size, count, from = 0) =>
  count === 0
    ? [[]]
    : range(size)
        .slice(from)
        .flatMap((k) => subsets(size, count - 1, k + 1).map((rest) => [k, ...rest]));

export const leastFree = ({ A, b }) =>
  projected(
    range(COLS).map((j) => columnOf(A, j)),
    b,
  );

export const leastPositive = (given) => squares(given, exactLasso(given.A, given.b, { nonnegative: true }).x);

/** The best of the faces on which the least-squares point lies inside. */
export function leastOnSimplex(given, among = range(COLS)) {
  const { A, b } = given;
  const onFace = ([first, ...others]) => {
    const edges = others.map((j) => minus(columnOf(A, j), columnOf(A, first)));
    const gram = edges.map((edge) => times(edges, edge));
    const weights = others.length ? solveSquare(gram, times(edges, minus(b, columnOf(A, first)))) : [];
    const x = range(COLS).map((j) => (j === first ? 1 - sum(weights) : (weights[others.indexOf(j)] ?? 0)));
    return Math.min(...x) >= 0 ? squares(given, x) : Infinity;
  };
  const faces = among.flatMap((_, k) => subsets(among.length, k + 1));
  return Math.min(...faces.map((face) => onFace(face.map((k) => among[k]))));
}

/** Some best fit in the l1 norm passes through as many rows as there are unknowns. */
export function leastAbsolute({ A, b }) {
  const through = (rows) =>
    solveSquare(
      rows.map((i) => A[i]),
      rows.map((i) => b[i]),
    );
  const value = (x) => sum(minus(times(A, x), b).map(Math.abs));
  return Math.min(
    ...subsets(ROWS, COLS)
      .map((rows) => value(through(rows)))
      .filter(Number.isFinite),
  );
}
