import { checkArray, checkChoice, checkInteger, checkSize } from '../../runtime/checks.js';
import { invalid } from '../../runtime/errors.js';

export type QuadratureRule = 'midpoint' | 'trapezoid' | 'simpson' | 'gauss-legendre';

/** The integral of f is about Σ weights[j] f(nodes[j]). */
export interface Quadrature {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
}

/** Newton's method on the Legendre polynomial, from the usual cosine estimate of its root. */
function gaussPoint(j: number, count: number): [number, number] {
  let root = -Math.cos((Math.PI * (j + 0.75)) / (count + 0.5));
  let slope = 1;
  for (let step = 0; step < 6; step++) {
    let before = 1;
    let value = root;
    for (let k = 2; k <= count; k++) {
      const next = ((2 * k - 1) * root * value - (k - 1) * before) / k;
      before = value;
      value = next;
    }
    slope = (count * (before - root * value)) / ((1 - root) * (1 + root));
    root -= value / slope;
  }
  return [(1 + root) / 2, 1 / ((1 - root) * (1 + root) * slope ** 2)];
}

/** Node and weight j of each rule on [0, 1]. */
const POINTS: Record<QuadratureRule, (j: number, count: number) => [number, number]> = {
  midpoint: (j, count) => [(j + 0.5) / count, 1 / count],
  trapezoid: (j, count) => [j / (count - 1), (j % (count - 1) === 0 ? 0.5 : 1) / (count - 1)],
  simpson: (j, count) => [j / (count - 1), (j % (count - 1) === 0 ? 1 : 2 + 2 * (j % 2)) / (3 * (count - 1))],
  'gauss-legendre': gaussPoint,
};

/** `count` nodes in increasing order on an interval, by default [0, 1], with their weights. */
export function quadrature(
  rule: QuadratureRule,
  count: number,
  interval: readonly number[] = [0, 1],
): Quadrature {
  const point = POINTS[checkChoice(rule, 'rule', Object.keys(POINTS) as QuadratureRule[])];
  checkInteger(checkSize(count, 'count'), 'count', rule === 'trapezoid' || rule === 'simpson' ? 2 : 1);
  if (rule === 'simpson' && count % 2 === 0) throw invalid('count', "odd for the rule 'simpson'", count);
  const [from, to] = checkArray(interval, 'interval');
  if (interval.length !== 2 || !(from < to) || !Number.isFinite(to - from))
    throw invalid('interval', '[from, to], finite and increasing', interval);
  const [nodes, weights] = [new Float64Array(count), new Float64Array(count)];
  for (let j = 0; j < count; j++) {
    const [node, weight] = point(j, count);
    nodes[j] = from * (1 - node) + to * node;
    weights[j] = (to - from) * weight;
  }
  return { nodes, weights };
}
