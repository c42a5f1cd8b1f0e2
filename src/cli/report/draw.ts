// The script of the report. It is copied into the page as text, so it may refer to nothing outside itself.
import type uPlot from 'uplot';

export interface Line {
  readonly label: string;
  /** Null leaves a gap. */
  readonly values: (number | null)[];
  /** Two edges, the lower first, enclose a band. */
  readonly style?: 'line' | 'dots' | 'both' | 'mark' | 'edge';
}

export interface Chart {
  readonly title: string;
  readonly xLabel: string;
  /** Rising. */
  readonly x: number[];
  /** A name for each x. */
  readonly names?: readonly string[];
  readonly lines: readonly Line[];
  /** Whether x holds measured values, and not places. */
  readonly isScatter?: boolean;
  /** An x to mark by an upright line. */
  readonly chosen?: number;
  readonly logX?: boolean;
  readonly logY?: boolean;
}

export function drawCharts(Plot: typeof uPlot, charts: Chart[]): void {
  const colours = ['#1f6fb2', '#d1495b', '#2a9d6f', '#8a5fb0', '#d98a1b', '#17a2b8', '#7a5230', '#c4489c'];
  const short = (value: number | null): string => {
    if (value === null) return '';
    const isExtreme = value !== 0 && (Math.abs(value) < 1e-3 || Math.abs(value) >= 1e7);
    return isExtreme ? Number(value.toPrecision(7)).toExponential() : String(Number(value.toPrecision(7)));
  };
  // Logarithms are taken here, since uPlot's own scale covers a limited range.
  const scaled = <T extends number | null>(values: T[], log?: boolean): T[] =>
    log ? values.map((value) => (value !== null && value > 0 ? Math.log10(value) : null) as T) : values;
  const label = (value: number | null, log?: boolean): string =>
    short(log && value !== null ? Number((10 ** value).toPrecision(4)) : value);

  document.querySelectorAll<HTMLElement>('.chart').forEach((holder, index) => {
    const { x, names, xLabel, lines, logX, logY, isScatter, chosen } = charts[index];
    const xText = (value: number | null): string =>
      names ? (names[(value ?? 0) - 1] ?? '') : label(value, logX);
    const series = lines.map(({ label: name, style = 'line' }, k): uPlot.Series => {
      const stroke = style === 'edge' ? '#1f6fb255' : colours[k % colours.length];
      const size = style === 'mark' ? 13 : x.length > 200 ? 3 : 6;
      return {
        label: name,
        stroke,
        width: style === 'edge' ? 1 : 1.5,
        value: (_, value) => label(value, logY),
        points: {
          show: (style !== 'line' && style !== 'edge') || x.length === 1,
          size,
          width: 1,
          fill: stroke,
        },
        ...((style === 'dots' || style === 'mark') && { paths: () => null }),
      };
    });
    const size = (): { width: number; height: number } => ({ width: holder.clientWidth, height: 280 });
    const decades = [1, 2, 5, 10, 20, 50, 100];
    const spansDecades = (values: (number | null)[]): boolean => {
      const known = values.filter((value) => value !== null);
      return Math.max(...known) - Math.min(...known) > 2;
    };
    const data = [scaled(x, logX), ...lines.map(({ values }) => scaled(values, logY))];
    /** A label that would touch the one before it, or leave the chart, stays blank. */
    const spaced = (plot: uPlot, ticks: number[]): string[] => {
      const { ctx } = plot;
      const [{ font }, ratio] = [ctx, Plot.pxRatio];
      ctx.font = (plot.axes[0].font as unknown as string[])[0];
      let taken = 0;
      const texts = ticks.map((tick) => {
        const whole = xText(tick);
        const text = whole.length > 18 ? `${whole.slice(0, 17)}…` : whole;
        const [centre, half] = [plot.valToPos(tick, 'x', true), ctx.measureText(text).width / 2];
        if (!text || centre - half < taken || centre + half > plot.width * ratio) return '';
        taken = centre + half + 10 * ratio;
        return text;
      });
      ctx.font = font;
      return texts;
    };
    const markChosen = (plot: uPlot): void => {
      const { ctx, bbox } = plot;
      ctx.save();
      ctx.fillStyle = '#1c2430';
      ctx.fillRect(
        plot.valToPos(scaled([chosen as number], logX)[0], 'x', true),
        bbox.top,
        Plot.pxRatio,
        bbox.height,
      );
      ctx.restore();
    };
    const edge = lines.findIndex(({ style }) => style === 'edge') + 1;
    const options: uPlot.Options = {
      ...size(),
      bands: edge > 0 ? [{ series: [edge + 1, edge], fill: '#1f6fb22e' }] : [],
      hooks: { draw: chosen === undefined ? [] : [markChosen] },
      scales: { x: { time: false, ...(names && { range: [0.5, x.length + 0.5] }) } },
      series: [{ label: xLabel, value: (_, value) => xText(value) }, ...series],
      axes: [
        {
          label: xLabel,
          values: spaced,
          space: 70,
          ...((logX ? spansDecades(data[0]) : x.length < 100 && !isScatter) && { incrs: decades }),
        },
        {
          size: (_, texts) => 24 + 8 * Math.max(3, ...(texts ?? []).map(({ length }) => length)),
          values: (_, ticks) => ticks.map((tick) => label(tick, logY)),
          ...(logY && spansDecades(data.slice(1).flat()) && { incrs: decades }),
        },
      ],
    };
    const plot = new Plot(options, data as uPlot.AlignedData, holder);
    addEventListener('resize', () => plot.setSize(size()));
  });
}
