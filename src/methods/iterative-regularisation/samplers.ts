// Batches and blocks of equations, for steps that do not use them all.
import { LpSpace } from '../../functions/mirror-maps/lp-space.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { Linearisation, ResidentMap } from '../../operators/nonlinear-map.js';
import { temporary } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import { emptyIndices, type Indices } from '../../runtime/span.js';
import type { Draws } from './draws.js';
import { Fit } from './fit.js';
import type { Sampler } from './loop.js';
import type { InverseProblem } from './problem.js';
import type { DualState } from './state.js';
import type { StoredRows } from './stored-rows.js';
import { SystemMap } from './system.js';

/** Where the rows of a batch come from: stored rows, or else a product with all of F. */
type Source = StoredRows | { point: Linearisation; room: Vector };

/** The rows of F that `chosen` lists when they are used. */
class ChosenRows extends Linearisation {
  constructor(
    private readonly source: Source,
    private readonly chosen: Indices,
    private readonly cols: number,
  ) {
    super();
  }

  protected computeValue(x: Vector, out: Vector): Vector {
    const { source, chosen } = this;
    if ('point' in source) return out.gather(source.point.evaluate(x, source.room), chosen);
    kernels.batchApply(...source.layout, chosen.length, chosen, x, out);
    return out;
  }

  protected computeDerivative(): LinearMap {
    const { source, chosen, cols } = this;
    const apply = (x: Vector, out: Vector): Vector =>
      'point' in source
        ? out.gather(source.point.derivative().applyInto(x, source.room), chosen)
        : this.computeValue(x, out);
    return new ResidentMap(chosen.length, cols, apply, (y, out) => {
      if ('point' in source)
        return source.point.derivative().adjointInto(source.room.fill(0).scatterAdd(y, chosen), out);
      kernels.batchAdjoint(...source.layout, chosen.length, chosen, y, out);
      return out;
    });
  }
}

function sourceOf({ F }: InverseProblem, rows: StoredRows | undefined): Source {
  return rows ?? { point: F.linearisation(), room: Vector.empty(F.rows) };
}

function restricted(problem: InverseProblem, b: Vector, shares: Vector | undefined): InverseProblem {
  return {
    ...problem,
    linear: undefined,
    b,
    Y: new LpSpace(b.length, problem.Y.exponent, shares ?? problem.Y.cell),
  };
}

/** A fresh choice of `size` equations for every step. A complex equation is two rows. */
export function batchSampler(
  state: DualState,
  rows: StoredRows | undefined,
  size: number,
  draws: Draws,
  bounds: Vector | undefined,
): Sampler {
  const { problem } = state;
  const { F, X, Y, b } = problem;
  const drawn = emptyIndices(size);
  const chosen = F.complexOutput ? emptyIndices(2 * size) : drawn;
  const [data, work] = [Vector.empty(chosen.length), Vector.empty(chosen.length)];
  const point = temporary(new ChosenRows(sourceOf(problem, rows), chosen, X.size));
  const fit = new Fit(restricted(problem, data, Y.shares && Vector.empty(chosen.length)), point);
  fit.noiseBounds = bounds && Vector.empty(chosen.length);
  if (!rows) fit.operatorNorm = () => state.whole.operatorNorm();
  return {
    passLength: Math.ceil(F.rows / chosen.length),
    draw(iteration): Fit {
      draws(iteration, drawn);
      if (chosen !== drawn) kernels.pairedIndices(size, drawn, chosen);
      data.gather(b, chosen);
      if (Y.shares) fit.Y.shares?.gather(Y.shares, chosen);
      if (bounds) fit.noiseBounds?.gather(bounds, chosen);
      // The norms of the rows, taken together, bound that of the batch.
      if (rows) fit.knownNorm = fit.Y.norm(work.gather(rows.squares, chosen).sqrt());
      return fit;
    },
    credit: (multipliers, factor) => multipliers.scatterAdd(work.scale(factor, fit.slope), chosen),
  };
}

/** The fits of the consecutive blocks that begin at `starts`, or of the operators of a list. */
export function blockFits(
  { problem }: DualState,
  rows: StoredRows | undefined,
  starts: readonly number[],
  bounds: Vector | undefined,
): Fit[] {
  const { F, X, Y, b } = problem;
  const [source, room, all] = [sourceOf(problem, rows), Vector.empty(X.size), emptyIndices(F.rows)];
  kernels.cyclicIndices(F.rows, F.rows, 0, all);
  return starts.slice(1).map((end, k) => {
    const range = [starts[k], end - starts[k]] as const;
    const point =
      F instanceof SystemMap
        ? F.parts[k].linearisation()
        : temporary(new ChosenRows(source, all.part(...range), X.size));
    const fit = new Fit(restricted(problem, b.part(...range), Y.shares?.part(...range)), point, room);
    fit.noiseBounds = bounds?.part(...range);
    return fit;
  });
}

export function blockSampler(fits: readonly Fit[], starts: readonly number[], draws: Draws): Sampler {
  const drawn = emptyIndices(1);
  let block = 0;
  return {
    passLength: fits.length,
    draw(iteration): Fit {
      draws(iteration, drawn);
      [block] = drawn.view();
      return fits[block];
    },
    credit: (multipliers, factor) =>
      multipliers.part(starts[block], fits[block].b.length).add(factor, fits[block].slope),
  };
}
