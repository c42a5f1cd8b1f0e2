// A penalty on differences does not see a constant in x, but the rounding of a large one would swamp them.
import type { PenalisedSolver } from '../../iteration/penalised.js';
import { Vector } from '../../linalg/vector.js';
import { scope } from '../../runtime/heap.js';
import type { ConvexProblem } from '../../solvers/convex-problem.js';
import { isLarge } from '../../solvers/costs.js';
import { substituted } from './substitution.js';
import { type Build, mayShiftData } from './unknowns.js';

/** The constant is taken out if it leaves no more than this share of b. */
const REMAINDER = 1e-2;

function ignoresLevel(problem: ConvexProblem): boolean {
  const { form, linear } = problem;
  const K = form?.K;
  if (!K || linear || form.budget || form.entropy || (form.lower ?? form.upper) !== undefined) return false;
  const change = scope(() => K.applyInto(Vector.empty(K.cols).fill(1), Vector.empty(K.rows)).maxAbs());
  return change === 0 && mayShiftData(problem) && !isLarge(problem);
}

/** Solves for x less the constant that explains nearly all of b, if there is one. */
export function withoutLevel(problem: ConvexProblem, build: Build): PenalisedSolver {
  const inner = build(problem);
  if (!ignoresLevel(problem)) return inner;
  const { A } = problem;
  const [x, data] = [Vector.empty(A.cols), Vector.empty(A.rows)];
  const response = A.applyInto(x.fill(1), Vector.empty(A.rows));
  const square = response.dot(response);
  const levelOf = (b: Vector): number => {
    const product = response.dot(b);
    return (product / square) * product >= (1 - REMAINDER ** 2) * b.dot(b) ? product / square : 0;
  };
  let level = 0;
  const { solveBlock, respond, spectra } = inner;
  return {
    ...substituted(inner, {
      data(b): Vector {
        level = levelOf(b);
        return level === 0 ? b : data.combine(1, b, -level, response);
      },
      enter: (x0) => (x0 && level !== 0 ? x.scale(1, x0, -level) : x0),
      leave: (z) => (level === 0 ? z : x.scale(1, z, level)),
    }),
    respond,
    spectra,
    solveBlock:
      solveBlock &&
      ((B, lambda, control) => {
        for (let i = 0; i < B.rows; i++) if (levelOf(B.row(i)) !== 0) return undefined;
        return solveBlock(B, lambda, control);
      }),
  };
}
