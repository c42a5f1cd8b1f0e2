// What the report shows of a fit whose rows have no order and whose unknowns have names.
import type { Result } from '../../iteration/result.js';
import { readOperator } from '../../operators/convert.js';
import { scope } from '../../runtime/heap.js';
import { isIterative } from '../../solve/iterative.js';
import { deviationsOf } from '../../solve/normalise/standardise.js';
import type { SolveSettings } from '../../solve/options.js';
import { solvePath } from '../../solve/path.js';
import { isSparseProblem } from '../../solve/sparse.js';
import { PROBLEM_OPTIONS } from '../../solve/state.js';
import { rounded } from '../messages.js';
import { linearPart, probabilityOf } from '../regression/prediction.js';
import { type Bounded, percent } from '../regression/review.js';
import type { Task } from '../task.js';
import type { Chart, Line } from './draw.js';
import { escaped } from './html.js';

const MOST_DOTS = 4000;
const MOST_ROWS = 200;
const MOST_PATHS = 8;
const PATH_POINTS = 30;
const PATH_MILLISECONDS = 10_000;
/** The path goes this far past the λ of the fit. */
const PATH_DEPTH = 30;
const BINS = 10;

function deviationsFor({ A }: Task): Float64Array {
  return scope(() => deviationsOf({ A: readOperator(A), rowWeights: undefined }).toArray());
}

/** The places of the largest values, in their own order. */
function largest(sizes: Float64Array, count: number): number[] {
  return [...sizes.keys()]
    .sort((j, k) => Math.abs(sizes[k]) - Math.abs(sizes[j]))
    .slice(0, count)
    .sort((j, k) => j - k);
}

/** Rows in rising order of the fit, in groups of equal size: the share of ones, at the middle row of each. */
function calibration(labels: readonly number[]): Line {
  const size = Math.ceil(labels.length / BINS);
  const values: Line['values'] = labels.map(() => null);
  for (let first = 0; first < labels.length; first += size) {
    const group = labels.slice(first, first + size);
    values[first + (group.length >> 1)] = group.reduce((sum, label) => sum + label) / group.length;
  }
  return { label: 'share of ones', values, style: 'mark' };
}

export function scatterFigures(
  { A, data: [b] }: Task,
  { x, intercept }: Result,
  { loss }: SolveSettings,
): Chart[] {
  const sums = linearPart(A, x, intercept);
  if (!sums.every(Number.isFinite)) return [];
  const isLabels = loss === 'logistic';
  const all = isLabels ? sums.map(probabilityOf) : sums;
  const step = Math.ceil(b.length / MOST_DOTS);
  const rows = [...b.keys()].sort((i, k) => all[i] - all[k]).filter((_, place) => place % step === 0);
  const [fitted, observed] = [all, b].map((values) => rows.map((i) => values[i]));
  const which = step > 1 ? ` (one row in ${step})` : '';
  const axis = { x: fitted, xLabel: isLabels ? 'fitted probability' : 'fitted', isScatter: true };
  const residuals = observed.map((value, i) => value - fitted[i]);
  return [
    {
      ...axis,
      title: `Observed against fitted${which}`,
      lines: [
        { label: 'observed', values: observed, style: 'dots' },
        { label: 'fitted', values: fitted },
        ...(isLabels ? [calibration(observed)] : []),
      ],
    },
    {
      ...axis,
      title: `Residuals against fitted${which}`,
      lines: [
        { label: 'observed − fitted', values: residuals, style: 'dots' },
        { label: 'zero', values: fitted.map(() => 0) },
      ],
    },
  ];
}

export function pathFigures(
  task: Task,
  { lambda, status }: Result,
  options: SolveSettings,
  names?: readonly string[],
): Chart[] {
  const {
    A,
    data: [b],
  } = task;
  if (!lambda || lambda === Infinity || isIterative(A, options) || isSparseProblem(options)) return [];
  if ((options.penalty as string) === 'joint-sparse' || status === 'aborted' || status === 'time-limit')
    return [];
  const stated = Object.entries(options).filter(
    ([name]) => PROBLEM_OPTIONS.includes(name) && name !== 'method',
  );
  const problem = { penalty: 'l2', ...Object.fromEntries(stated), timeLimit: PATH_MILLISECONDS } as const;
  const top = Math.max(2 * lambda, solvePath(A, b, { ...problem, count: 1 }).lambdas[0]);
  const lambdas = Array.from(
    { length: PATH_POINTS },
    (_, i) => top * (lambda / PATH_DEPTH / top) ** (i / (PATH_POINTS - 1)),
  );
  const points = [...solvePath(A, b, { ...problem, lambdas })].filter(({ converged }) => converged).reverse();
  if (points.length < 2) return [];
  const deviations = deviationsFor(task);
  const near = points.findLast((point) => (point.lambda as number) <= lambda) ?? points[0];
  const shown = largest(
    near.x.map((value, j) => value * deviations[j]),
    MOST_PATHS,
  );
  return [
    {
      title: `The path: each coefficient times its column's standard deviation${shown.length < A.cols ? ` (the largest ${shown.length} of ${A.cols})` : ''}`,
      xLabel: 'λ',
      x: points.map((point) => point.lambda as number),
      logX: true,
      chosen: lambda,
      lines: shown.map((j) => ({
        label: names?.[j] ?? `x ${j + 1}`,
        values: points.map(({ x }) => x[j] * deviations[j]),
      })),
    },
  ];
}

/** A table with a bar for every coefficient. The bars share a scale, on which a column's units make no difference. */
export function coefficientTable(task: Task, result: Bounded, names: readonly string[]): string {
  const { x, standardErrors, interval, level } = result;
  const deviations = deviationsFor(task);
  const shown = largest(
    x.map((value, j) => value * deviations[j]),
    MOST_ROWS,
  );
  const endsOf = (j: number): number[] =>
    interval ? [interval.lower[j], interval.upper[j]] : [Math.min(0, x[j]), Math.max(0, x[j])];
  const sizes = shown
    .flatMap((j) => [x[j], ...endsOf(j)].map((value) => value * deviations[j]))
    .filter(Number.isFinite);
  const [least, most] = [Math.min(0, ...sizes), Math.max(0, ...sizes)];
  const place = (size: number): string =>
    `${(2 + 96 * Math.max(0, Math.min(1, (size - least) / (most - least) || 0))).toFixed(2)}%`;
  const rows = shown.map((j) => {
    const [low, high] = endsOf(j).map((end) => place(end * deviations[j]));
    const cells = [
      rounded(x[j]),
      ...(standardErrors ? [rounded(standardErrors[j]), endsOf(j).map(rounded).join(' to ')] : []),
    ];
    const bar =
      `<line class="zero" x1="${place(0)}" x2="${place(0)}" y2="100%"/>` +
      `<line x1="${low}" x2="${high}" y1="50%" y2="50%"/><circle cx="${place(x[j] * deviations[j])}" cy="50%" r="3.5"/>`;
    return `<tr><th scope="row">${escaped(names[j])}${cells.map((cell) => `<td>${cell}`).join('')}<td class="bar"><svg aria-hidden="true">${bar}</svg>`;
  });
  const heads = [
    'column',
    'coefficient',
    ...(level ? ['standard error', `${percent(level)} interval`] : []),
    "times the column's standard deviation",
  ];
  const caption =
    shown.length < x.length ? `<caption>The largest ${shown.length} of ${x.length}</caption>` : '';
  return `<div class="coefficients"><table>${caption}<thead><tr>${heads.map((head) => `<th scope="col">${head}`).join('')}<tbody>${rows.join('')}</table></div>`;
}
