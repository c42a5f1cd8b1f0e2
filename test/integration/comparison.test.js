// Seeded problems of every kind against feasible points found by other means. `draw(seed)` replays one.
import { setImmediate as breathe } from 'node:timers/promises';
import { expect, test } from 'vitest';
import * as library from '../../src/index.js';
import { compare, conicBounds, longRunBound } from '../support/comparison.js';
import { draw } from '../support/draws.js';
import { largeDraw } from '../support/large-draws.js';
import { range } from '../support/reference.js';

const [DRAWS, BATCH, LARGE_DRAWS] = [3000, 100, 24];
const TIMEOUT = 1_200_000;

function report(title, verdicts) {
  const lines = (outcome) =>
    verdicts.filter((verdict) => verdict.outcome === outcome).map(({ line }) => line);
  const [wrong, unconverged, thrown] = ['wrong', 'unconverged', 'thrown'].map(lines);
  const tight = verdicts.filter(({ agrees }) => agrees).length;
  console.log(
    [
      `${verdicts.length} ${title}; the reference is as good as ours in ${tight}`,
      `wrong but converged: ${wrong.length}`,
      ...wrong,
      `not converged: ${unconverged.length}`,
      ...unconverged,
    ].join('\n'),
  );
  expect(thrown).toEqual([]);
  expect(wrong).toEqual([]);
  expect(unconverged.length).toBeLessThanOrEqual(Math.ceil(0.005 * verdicts.length));
  // A poor reference would find no fault.
  expect(tight).toBeGreaterThanOrEqual(0.9 * verdicts.length);
}

test("converged means within 1e-6 of CVXOPT's objective", { timeout: TIMEOUT }, async () => {
  const verdicts = [];
  for (let first = 0; first < DRAWS; first += BATCH) {
    const problems = range(BATCH).map((k) => draw(first + k));
    const bounds = conicBounds(problems);
    verdicts.push(...problems.map((problem, k) => compare(library, problem, bounds[k], 1e-6)));
    await breathe(); // The runner gives up on a worker that is silent for long.
  }
  report('small draws', verdicts);
});

test('for large problems it means within 1e-3 of the best long run', { timeout: TIMEOUT }, async () => {
  const verdicts = [];
  for (const k of range(LARGE_DRAWS)) {
    const problem = largeDraw(DRAWS + k);
    verdicts.push(compare(library, problem, longRunBound(library, problem), 1e-3));
    await breathe();
  }
  report('large draws', verdicts);
});
