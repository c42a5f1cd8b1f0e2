// One HTML page that needs no other file and no network.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { DenseArray } from '../../io/types.js';
import type { Result } from '../../iteration/result.js';
import type { SolveSettings } from '../../solve/options.js';
import { rounded, worded } from '../messages.js';
import type { Bounded } from '../regression/review.js';
import { MEANINGS } from '../summary.js';
import type { Task } from '../task.js';
import { drawCharts } from './draw.js';
import {
  convergenceFigures,
  type Figure,
  fitFigures,
  ruleFigures,
  type Sampled,
  solutionFigures,
} from './figures.js';
import { escaped } from './html.js';
import { coefficientTable, pathFigures, scatterFigures } from './regression.js';

export interface Report {
  /** The command line. */
  readonly title: string;
  readonly task: Task | Sampled;
  readonly results: readonly Result[];
  /** Of all the results together. */
  readonly result: Result;
  readonly output: DenseArray;
  readonly summary: readonly (readonly [string, string])[];
  readonly notes: readonly string[];
  /** Those of `solve`, unless another method ran. */
  readonly options?: SolveSettings;
}

/** With more named entries, x may well be a spectrum, and is also drawn as a curve. */
const MOST_TABLE_ROWS = 200;

const STYLE = `
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430; background: white; max-width: 1120px; margin: 2rem auto; padding: 0 1rem }
h1 { font: 600 1.05rem ui-monospace, monospace; overflow-wrap: anywhere }
h2 { font-size: 1.15rem; margin-top: 2rem; border-bottom: 1px solid #d5dae1 }
.verdict { padding: 0.6rem 1rem; border-left: 4px solid #d1495b; background: #fbedef }
.verdict.converged { border-color: #2a9d6f; background: #eaf6f1 }
.warning { padding: 0.6rem 1rem; border-left: 4px solid #d99a1b; background: #fdf5e3 }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(440px, 100%), 1fr)); gap: 1.5rem }
figure { margin: 0; min-width: 0 }
figcaption { color: #4a5565; margin-bottom: 0.3rem }
img { width: 100%; max-height: 640px; object-fit: contain; object-position: left top; image-rendering: pixelated }
.coefficients { max-height: 560px; overflow: auto }
.coefficients table { width: 100%; border-collapse: collapse }
.coefficients thead th { position: sticky; top: 0; overflow-wrap: normal; background: white; border-bottom: 1px solid #d5dae1 }
.coefficients tbody th { font-weight: 400; width: 32% }
.coefficients td { padding: 0 1.5rem 0 0; white-space: nowrap }
.coefficients caption { text-align: left; color: #4a5565 }
.coefficients .bar { width: 28%; min-width: 10rem; padding: 0 }
.bar svg { display: block; width: 100%; height: 25px; stroke: #1f6fb2; stroke-width: 2; fill: #1f6fb2 }
.bar .zero { stroke: #9aa3b0; stroke-width: 1 }
th { text-align: left; font-weight: 600; padding-right: 1.5rem; overflow-wrap: anywhere }
td { font-variant-numeric: tabular-nums }`;

function libraryFile(name: string): string {
  return readFileSync(createRequire(import.meta.url).resolve(`uplot/${name}`), 'utf8');
}

function table(rows: Report['summary']): string {
  const cells = rows.map(([name, value]) => `<tr><th scope="row">${escaped(name)}<td>${escaped(value)}`);
  return `<table>${cells.join('')}</table>`;
}

function figureHtml(figure: Figure): string {
  const title = escaped(figure.title);
  const body =
    'png' in figure
      ? `<img alt="${title}" src="data:image/png;base64,${figure.png.toString('base64')}">`
      : '<div class="chart"></div>';
  return `<figure><figcaption>${title}</figcaption>${body}</figure>`;
}

function certificate({ gap, objective, method }: Result): string {
  if (method === 'patches' || method === 'plug-and-play')
    return 'A denoiser minimises no known objective, so there is nothing to certify. Judge the picture and its residual.';
  if (gap === undefined)
    return 'This method gives no bound on the distance to the optimum. Only its stopping test vouches for the solution.';
  const share = objective > 0 ? `, which is ${rounded(gap / objective)} of its value` : '';
  return `By duality, the objective of this solution exceeds the least possible by at most ${rounded(gap)}${share}. This vouches for the solve, not for the model or for λ.`;
}

function caveat({ level, lambda, uncertaintyMethod }: Bounded): string {
  if (level === undefined) return '';
  const isBiased = lambda || uncertaintyMethod === 'bootstrap';
  return `<p>The intervals show how far noise moves each entry.${isBiased ? ' They leave out the bias of a penalty or a constraint, so the true value may lie outside them.' : ''}</p>`;
}

export function reportPage({
  title,
  task,
  results,
  result,
  output,
  summary,
  notes,
  options,
}: Report): string {
  const [first] = results;
  const which = results.length > 1 ? ` (first of ${results.length} channels or columns)` : '';
  const { rowNames: names } = output;
  const stated = 'data' in task ? task : undefined;
  const hasTable = stated && names?.length === output.data.length;
  const isCurve = !hasTable || names.length > MOST_TABLE_ROWS;
  const scatter = stated?.isRegression || stated?.review ? scatterFigures(stated, first, options ?? {}) : [];
  const sections = [
    {
      heading: 'Solution',
      figures: isCurve ? solutionFigures(task, output, first) : [],
      more: (hasTable ? coefficientTable(stated, first, names) : '') + caveat(first),
    },
    {
      heading: `Data against fit${which}`,
      figures: stated?.isRegression ? scatter : [...fitFigures(task, first), ...scatter.slice(0, 1)],
    },
    {
      heading: `Convergence and the choice of λ${which}`,
      figures: [
        ...(stated?.isRegression && options ? pathFigures(stated, first, options, names) : []),
        ...ruleFigures(first),
        ...convergenceFigures(first),
      ],
    },
  ].filter(({ figures, more }) => figures.length > 0 || more);
  const charts = sections.flatMap(({ figures }) => figures.filter((figure) => !('png' in figure)));
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>${escaped(title)}</title>
<style>${libraryFile('dist/uPlot.min.css')}${STYLE}</style>
<h1>${escaped(title)}</h1>
<p class="verdict${result.converged ? ' converged' : ''}"><b>${result.converged ? 'Converged' : 'Not converged'}:</b> ${escaped(MEANINGS[result.status])}.</p>
${result.warnings.map((warning) => `<p class="warning"><b>Warning:</b> ${escaped(worded(warning))}</p>`).join('')}
${table(summary)}
${notes.length > 0 ? `<ul>${notes.map((note) => `<li>${escaped(note)}`).join('')}</ul>` : ''}
<h2>Certificate</h2>
<p>${certificate(result)}</p>
${sections.map(({ heading, figures, more = '' }) => `<h2>${heading}</h2>\n<div class="figures">${figures.map(figureHtml).join('')}</div>${more}`).join('\n')}
<script>/* uPlot: ${libraryFile('LICENSE')} */
${libraryFile('dist/uPlot.iife.min.js')}</script>
<script>(${drawCharts})(uPlot, ${JSON.stringify(charts).replaceAll('<', '\\u003c')});</script>
</html>
`;
}
