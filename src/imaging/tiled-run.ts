// Restores a picture tile by tile under the limits of one call, and sums up.

import { Control } from '../iteration/control.js';
import type { Outcome } from '../iteration/driver.js';
import { isSuccess, type Progress } from '../iteration/result.js';
import type { Shape } from '../linalg/fft.js';
import type { Vector } from '../linalg/vector.js';
import { refusal } from '../runtime/errors.js';
import { scope } from '../runtime/heap.js';
import type { Mixing } from './colour.js';
import { blendTile, type Raster, readBox, type Samples } from './raster.js';
import type { Tile } from './tiling.js';
import type { Overall, Settings } from './types.js';

/** The first plane of a part of the data, and what the answer leaves of it. */
export interface FitSample {
  readonly shape: Shape;
  readonly data: Float64Array;
  readonly residual: Float64Array;
}

export interface TileOutcome extends Omit<Outcome, 'x'> {
  /** The answer within the tile. */
  readonly planes: Vector;
  /** Of the residual in the tile's own part, for each stored channel. */
  readonly squares: readonly number[];
  /** The first plane of the residual. */
  residual(): Vector;
}

export interface TiledJob {
  readonly raster: Raster;
  readonly tiles: readonly Tile[];
  readonly mixing: Mixing;
  /** Samples from this value on are saturated. */
  readonly white?: number;
  /** Whether known points stay as they are. */
  readonly keepsKnown?: boolean;
  /** The iterates that `control` reports must be the tile's planes. */
  solve(samples: Samples, tile: Tile, control: Control): TileOutcome;
}

export interface Tiled {
  /** Like the raster's. */
  readonly data: Float64Array;
  readonly summary: Omit<Overall, 'x'>;
  readonly sample: FitSample;
}

/** Every tile gets an equal share of the time that is left. After an interruption the rest keep their first guess. */
export function runTiles(job: TiledJob, options: Settings, whole: Control): Tiled {
  const { raster, tiles, mixing } = job;
  const { tolerance, maxIterations, signal, history, onIteration, onProgress } = options;
  if (!raster.data.some((value, k) => k % raster.stride === 0 && Number.isFinite(value)))
    throw refusal('the image has no finite value');
  const out = { ...raster, data: raster.data.slice() };
  const outcomes: Omit<TileOutcome, 'planes' | 'residual'>[] = [];
  let sample!: FitSample;
  let firstHistory: Overall['history'];
  for (const [k, tile] of tiles.entries()) {
    onProgress?.(k / tiles.length);
    scope(() => {
      const samples = readBox(raster, tile, mixing, job.white);
      const blend = (into: Raster, planes: Vector): Float64Array => {
        blendTile(into, tile, mixing, planes, job.keepsKnown ? samples.states : undefined);
        return into.data;
      };
      const shown = (progress: Progress): Progress => {
        const { iteration, objective, residualNorm } = progress;
        return {
          iteration,
          objective,
          residualNorm,
          get x(): Float64Array {
            return scope(() =>
              blend({ ...out, data: out.data.slice() }, samples.planes.clone().write(progress.x)),
            );
          },
        };
      };
      const control = new Control(
        {
          tolerance,
          maxIterations,
          signal,
          timeLimit: whole.timeLeft / (tiles.length - k),
          history: history && k === 0,
          onIteration: onIteration && ((progress): unknown => onIteration(shown(progress))),
        },
        'a tile',
      );
      const { planes, residual, ...outcome } = job.solve(samples, tile, control);
      blend(out, planes);
      outcomes.push(outcome);
      firstHistory ??= control.history;
      if (k !== tiles.length >> 1) return;
      const left = residual().toArray();
      sample = { shape: tile.shape, data: samples.planes.part(0, left.length).toArray(), residual: left };
    });
  }
  onProgress?.(1);
  const total = (measure: (outcome: (typeof outcomes)[number]) => number): number =>
    outcomes.reduce((sum, outcome) => sum + measure(outcome), 0);
  const { status, method, gap } =
    outcomes.find((one) => one.status === 'aborted') ??
    outcomes.find((one) => !isSuccess(one.status)) ??
    outcomes[0];
  const summary: Tiled['summary'] = {
    status,
    converged: isSuccess(status),
    iterations: Math.max(...outcomes.map(({ iterations }) => iterations)),
    residualNorm: Math.sqrt(total(({ residualNorm }) => residualNorm ** 2)),
    objective: total(({ objective }) => objective),
    method,
    warnings: [],
    ...(tiles.length === 1 && gap !== undefined && { gap }),
    ...(firstHistory && { history: firstHistory }),
  };
  if (mixing.channels > 1) {
    const { history: _, gap: __, ...shared } = summary;
    summary.parts = outcomes[0].squares.map((_, c) => ({
      ...shared,
      residualNorm: Math.sqrt(total(({ squares }) => squares[c])),
      objective: summary.objective / mixing.channels,
    }));
  }
  return { data: out.data, summary, sample };
}
