// What the report shows of a solved task.

import { columnsOf, rangeOf } from '../../imaging/channels.js';
import { radialSpectrum } from '../../imaging/diagnosis.js';
import type { FitSample } from '../../imaging/tiled-run.js';
import { encode as toPng } from '../../io/images/png.js';
import type { DenseArray } from '../../io/types.js';
import type { CurvePoint, Result } from '../../iteration/result.js';
import { sizeOf } from '../../runtime/checks.js';
import { rounded } from '../messages.js';
import { linearPart } from '../regression/prediction.js';
import { type Bounded, percent } from '../regression/review.js';
import { stretched } from '../signal.js';
import type { Task } from '../task.js';
import type { Chart, Line } from './draw.js';

export interface Picture {
  readonly title: string;
  readonly png: Buffer;
}

export type Figure = Chart | Picture;

const MOST_POINTS = 4000;
const MOST_LINES = 4;
const MOST_BANDS = 32;
/** Of a longer side. */
const MOST_PIXELS = 2048;

/** The indices to draw. From each stretch of a long line these are the extremes, so that no spike is lost. */
function thinned(lines: readonly ArrayLike<number>[]): number[] {
  const { length } = lines[0];
  if (length <= MOST_POINTS) return Array.from({ length }, (_, i) => i);
  const step = Math.ceil((2 * lines.length * length) / MOST_POINTS);
  const kept = new Set([length - 1]);
  for (const values of lines) {
    for (let from = 0; from < length; from += step) {
      let [low, high] = [from, from];
      for (let i = from; i < Math.min(length, from + step); i++) {
        if (values[i] < values[low]) low = i;
        if (values[i] > values[high]) high = i;
      }
      kept.add(low).add(high);
    }
  }
  return [...kept].sort((a, b) => a - b);
}

type LongLine = Omit<Line, 'values'> & { values: ArrayLike<number> };

function chartOf(
  title: string,
  xLabel: string,
  lines: readonly LongLine[],
  extra: Partial<Chart> = {},
): Chart {
  const kept = thinned(lines.map(({ values }) => values));
  const drawn = (values: ArrayLike<number>): (number | null)[] =>
    kept.map((i) => (Number.isFinite(values[i]) ? values[i] : null));
  return {
    title,
    xLabel,
    x: kept.map((i) => i + 1),
    lines: lines.map((line) => ({ ...line, values: drawn(line.values) })),
    ...extra,
  };
}

/** Every so many pixels of a picture, or of a volume's middle slice. Holes are drawn black. */
function pictureOf(name: string, array: DenseArray, range: [number, number]): Picture {
  const isVolume = array.shape.length === 3 && array.shape[2] > 4;
  const [height, width, channels = 1] = array.shape.slice(Number(isVolume));
  const start = isVolume ? (array.shape[0] >> 1) * height * width : 0;
  const step = Math.ceil(Math.max(height, width) / MOST_PIXELS);
  const shape = [Math.ceil(height / step), Math.ceil(width / step), channels];
  const data = new Float64Array(shape[0] * shape[1] * channels).map((_, k) => {
    const pixel = Math.floor(k / channels);
    const value =
      array.data[
        start + (Math.floor(pixel / shape[1]) * width + (pixel % shape[1])) * step * channels + (k % channels)
      ];
    return Number.isFinite(value) ? value : range[0];
  });
  const title = `${name}${isVolume ? ', middle slice' : ''} (black ${rounded(range[0])}, white ${rounded(range[1])})`;
  return { title, png: toPng(stretched({ data, shape }, range), { depth: 8 }) };
}

/** What is shown of a picture that was restored in tiles. */
export interface Sampled extends Pick<Task, 'shape' | 'before'> {
  readonly sample: FitSample;
}

export function solutionFigures(
  task: Task | Sampled,
  output: DenseArray,
  { interval, level }: Bounded,
): Figure[] {
  const { shape, before } = task;
  const data = 'data' in task ? task.data : [output.data];
  const isComparable = before !== undefined && String(before.shape) === String(output.shape);
  if (shape.length > 1 && output.shape.length <= 3 && !output.complex) {
    const range: [number, number] = isComparable && before.depth === 8 ? [0, 1] : rangeOf(output.data);
    const after = pictureOf(before ? 'After' : 'x', output, range);
    return before
      ? [pictureOf('Before', before, isComparable ? range : rangeOf(before.data)), after]
      : [after];
  }
  const labels = output.complex
    ? ['real', 'imaginary']
    : data.map((_, k) => (data.length > 1 ? (output.columnNames?.[k] ?? `x ${k + 1}`) : 'x'));
  const names = (output.rowNames?.length ?? Infinity) <= MOST_POINTS ? output.rowNames : undefined;
  const style = output.data.length <= 200 ? 'both' : 'line';
  const lines = columnsOf(output.data, labels.length)
    .slice(0, MOST_LINES)
    .map((values, k): LongLine => ({ label: labels[k], values, style }));
  const input: LongLine[] = isComparable ? [{ label: 'before', values: before.data, style: 'dots' }] : [];
  const band: LongLine[] = Object.entries(interval ?? {}).map(([label, values]) => ({
    label,
    values,
    style: 'edge',
  }));
  const title = `The entries of x${level ? `, with their ${percent(level)} intervals` : ''}`;
  return [chartOf(title, names ? 'column' : 'entry', [...input, ...lines, ...band], { names })];
}

export function fitFigures(task: Task | Sampled, { x, intercept }: Result): Figure[] {
  if ('sample' in task) {
    const { shape, data, residual } = task.sample;
    // Of a volume, the middle slice.
    const size = sizeOf(shape.slice(-2));
    const from = shape.length === 3 ? (shape[0] >> 1) * size : 0;
    const b = data.subarray(from, from + size);
    return residualFigures(
      b,
      b.map((value, i) => value + residual[from + i]),
      shape.slice(-2),
    );
  }
  const { A, data, dataShape } = task;
  return residualFigures(data[0], linearPart(A, x, intercept), dataShape);
}

/** White noise gives a level line. A slope means correlated noise, and a peak something that the model lacks. */
function spectrumFigures(residual: Float64Array, shape: readonly number[] | undefined): Figure[] {
  const bands = Math.min(MOST_BANDS, Math.max(...(shape ?? [0])) >> 2);
  if (!shape || bands < 4) return [];
  const values = radialSpectrum(residual, shape, bands);
  const x = values.map((_, k) => (k + 0.5) / (2 * bands));
  const lines = [{ label: 'power', values, style: 'both' as const }];
  return [
    {
      title: 'Spectrum of the residual',
      xLabel: 'cycles per sample',
      x,
      lines,
      logY: values.every((value) => value > 0),
    },
  ];
}

function residualFigures(b: Float64Array, fit: Float64Array, dataShape?: readonly number[]): Figure[] {
  const residual = b.map((value, i) => value - fit[i]);
  const spectrum = spectrumFigures(residual, dataShape);
  if (dataShape?.length !== 2) {
    return [
      chartOf('Data and fit', 'entry', [
        { label: 'b', values: b, style: 'dots' },
        { label: 'A x', values: fit },
      ]),
      chartOf('Residual b − A x', 'entry', [{ label: 'residual', values: residual, style: 'dots' }]),
      ...spectrum,
    ];
  }
  const [middle, width] = [dataShape[0] >> 1, dataShape[1]];
  const row = (values: Float64Array): Float64Array => values.subarray(middle * width, (middle + 1) * width);
  const reach = Math.max(...rangeOf(residual).map(Math.abs));
  return [
    chartOf(`Data and fit along row ${middle + 1}`, 'column', [
      { label: 'b', values: row(b), style: 'dots' },
      { label: 'A x', values: row(fit) },
    ]),
    pictureOf('Residual b − A x', { data: residual, shape: [...dataShape] }, [-reach, reach]),
    ...spectrum,
  ];
}

export function convergenceFigures({ history = [] }: Result): Figure[] {
  if (history.length < 2) return [];
  const lines = (['objective', 'residualNorm', 'gap'] as const)
    .map((key) => ({
      label: key === 'residualNorm' ? 'residual' : key,
      values: history.map((entry) => entry[key] ?? Number.NaN),
    }))
    .filter(({ values }) => values.some((value) => value > 0));
  return lines.length > 0 ? [chartOf('Measures at each step', 'step', lines, { logY: true })] : [];
}

export function ruleFigures({ curve = [], rule, lambda }: Result): Figure[] {
  const points = curve.filter((point) => point.lambda > 0 && point.lambda < Infinity);
  if (points.length === 0 || lambda === undefined) return [];
  const distance = (point: CurvePoint): number => Math.abs(Math.log(point.lambda / lambda));
  const chosen = points.reduce((best, point) => (distance(point) < distance(best) ? point : best));
  const chart = (
    title: string,
    xLabel: string,
    yLabel: string,
    at: (point: CurvePoint) => [number, number],
  ): Chart => {
    const sorted = points.toSorted((p, q) => at(p)[0] - at(q)[0]);
    const values = sorted.map((point) => at(point)[1]);
    const choice = values.map((value, k) => (sorted[k] === chosen ? value : null));
    const hasErrors = xLabel === 'λ' && sorted.every(({ standardError }) => standardError !== undefined);
    const edge = (sign: number, label: string): Line => ({
      label,
      values: sorted.map(({ score, standardError = 0 }) => score + sign * standardError),
      style: 'edge',
    });
    const lines: Line[] = [
      { label: yLabel, values, style: 'both' },
      { label: 'chosen', values: choice, style: 'mark' },
      ...(hasErrors ? [edge(-1, '− standard error'), edge(1, '+ standard error')] : []),
    ];
    return {
      title,
      xLabel,
      x: sorted.map((point) => at(point)[0]),
      lines,
      logX: true,
      logY:
        Math.max(...values) > 10 * Math.min(...values) &&
        lines.every((line) => line.values.every((value) => value === null || value > 0)),
    };
  };
  const score = rule === 'discrepancy' ? 'residual / target' : rule === 'cv' ? 'held-out error' : 'score';
  const figures = [
    chart(`The rule ${rule}, which chose λ = ${rounded(lambda)}`, 'λ', score, (point) => [
      point.lambda,
      point.score,
    ]),
  ];
  if (points.every(({ residualNorm = 0, penalty }) => residualNorm > 0 && penalty !== undefined))
    figures.push(
      chart('The L-curve', 'residual', 'R(x)', ({ residualNorm = 0, penalty = 0 }) => [
        residualNorm,
        penalty,
      ]),
    );
  return figures;
}
