import type { Control } from '../../iteration/control.js';
import type { Spectra } from '../../iteration/penalised.js';
import { Random } from '../../linalg/random.js';
import { type Filter, type FilterSums, meanSums, SpectralMeasure } from '../../linalg/spectral-measure.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { DenseMap } from '../../operators/matrices/dense.js';
import { DEFAULT_TOLERANCE } from './damped-system.js';
import type { ExactSpectra } from './exact-spectra.js';
import { Projection } from './projection.js';

const MOST_STEPS = 3000;
const MOST_KEPT = 256;
const FEW_COLUMNS = 2048;
/** There are enough probes to have this many entries in all, up to a limit. */
const PROBED_ENTRIES = 4096;
const MOST_PROBES = 4;

/** A vector of ±1, whose quadratic forms estimate traces: Hutchinson's estimator. */
export function randomSigns(random: Random, length: number): Vector {
  const signs = random.fillUniform(Vector.empty(length)).scale(1, undefined, -0.5);
  return signs.divide(signs, signs.clone().multiply(signs, signs).sqrt());
}

/** The projections of as many random probes as the traces need. */
export function randomProbes(A: LinearMap, random: Random, mostSteps: number): Projection[] {
  const length = Math.min(MOST_PROBES, Math.ceil(PROBED_ENTRIES / A.rows));
  return Array.from(
    { length },
    () => new Projection(A, randomSigns(random, A.rows), mostSteps, capacityFor(A)),
  );
}

/** Orthogonality is worth its cost beside a dense product, and in the first steps on a small problem. */
function capacityFor(A: LinearMap): number {
  const fits = A instanceof DenseMap ? MOST_KEPT : A.cols <= FEW_COLUMNS ? MOST_KEPT / 8 : 0;
  return Math.min(fits, A.rows + 1, A.cols + 1);
}

export function fixedSpectra({ data, count }: ExactSpectra): Spectra {
  // Dividing by the nodes turns the infinite ones into NaN, which `max` passes over.
  const finite = count.nodes.clone().divide(count.nodes, count.nodes);
  const scale = Math.max(0, finite.multiply(finite, count.nodes).max());
  return { scale, revision: 0, steps: 0, data: () => data, traces: (lambda) => count.sums(lambda) };
}

export interface SpectraHost {
  /** The exact spectra, if they are affordable. */
  decompose?(): ExactSpectra;
  /** Offers a starting point that is the solution, or nearly. */
  startFrom(x: Vector): void;
}

/**
 * Measures by Lanczos quadrature, refined as smaller λ are asked for: Golub and von Matt, "Generalized
 * cross-validation for large-scale problems". Traces come from the same subspace where that holds all of A that
 * matters, otherwise from `decompose` where there is one, and otherwise from random probes.
 */
export class KrylovSpectra implements Spectra {
  readonly scale: number;
  revision = 0;
  private readonly projection: Projection;
  private readonly capacity: number;
  private ritzCount: { steps: number; measure: SpectralMeasure } | undefined;
  private probes: Projection[] | undefined;
  /** ‖A‖² in the Frobenius norm, less its rounding error. */
  private total: number | undefined;
  private exact: ExactSpectra | undefined;

  constructor(
    private readonly A: LinearMap,
    b: Vector,
    private readonly control: Control,
    private readonly seed: number,
    private readonly host: SpectraHost,
  ) {
    this.capacity = capacityFor(A);
    this.projection = new Projection(A, b, MOST_STEPS, this.capacity);
    this.projection.extend(4);
    this.scale = this.projection.scale;
  }

  get steps(): number {
    return this.projection.steps;
  }

  data(lambda: number): Filter | undefined {
    if (this.exact) return this.exact.data;
    // GCV compares residuals that differ by one part in the number of rows.
    const accuracy = Math.min(1e-4, Math.max(1e-5, 0.1 / this.A.rows));
    const isResolved = this.refine(this.projection, () => {
      const { ff, gap } = this.projection.sums(lambda);
      return 2 * gap <= accuracy * ff;
    });
    return isResolved ? this.projection : undefined;
  }

  traces(lambda: number): FilterSums | undefined {
    const count = this.exact?.count ?? (this.probes ? undefined : this.countByRitzValues(lambda));
    if (count) return count.sums(lambda);
    if (!this.host.decompose) return this.tracesByProbes(lambda);
    this.exact = this.host.decompose();
    this.revision++;
    return this.exact.count.sums(lambda);
  }

  prepare(lambda: number): void {
    const { A, projection, capacity } = this;
    const isSolved = (): boolean => {
      const { hf, ff, gap } = projection.sums(lambda);
      return 2 * lambda * gap <= (DEFAULT_TOLERANCE / 2) ** 2 * this.scale * (hf + ff);
    };
    // On a flat spectrum the last digits take several times the steps of the first.
    if (projection.captured > (projection.steps * this.scale) / 3) return;
    const most = Math.min(capacity, 2 * projection.steps);
    if (this.exact || projection.steps > capacity || !this.refine(projection, isSolved, most)) return;
    this.host.startFrom(projection.solution(lambda, Vector.empty(A.cols)));
  }

  /** Undefined unless the Frobenius norm shows that little of A lies outside the subspace. */
  private countByRitzValues(lambda: number): SpectralMeasure | undefined {
    const { A, projection } = this;
    if (!(A instanceof DenseMap)) return undefined;
    this.total ??= A.columnSquares().sum() * (1 - 1e-14);
    const { total } = this;
    // A spectrum that falls slowly would take nearly all of its directions.
    if (projection.captured < total / 2) return undefined;
    const outside = (): number => Math.max(0, total - projection.captured);
    this.refine(projection, () => outside() <= lambda, Math.min(this.capacity, 2 * projection.steps + 16));
    const { steps } = projection;
    if (outside() > lambda || steps > this.capacity) return undefined;
    if (this.ritzCount?.steps !== steps) {
      const nodes = projection.ritzValues();
      const left = Math.max(1, Math.min(A.rows, A.cols) - steps);
      const typical = Math.max(outside() / left, Math.min(outside(), nodes.min()) / 3);
      const found = new SpectralMeasure(nodes, Vector.empty(steps).fill(1));
      this.ritzCount = { steps, measure: found.with(typical, outside() / typical || 0) };
    }
    return this.ritzCount.measure;
  }

  private tracesByProbes(lambda: number): FilterSums | undefined {
    this.probes ??= randomProbes(this.A, new Random(this.seed), MOST_STEPS);
    const isResolved = this.probes.every((probe) =>
      this.refine(probe, () => {
        const { h, hf, ff, gap } = probe.sums(lambda);
        return 2 * gap <= 0.03 * Math.min(h, hf + ff);
      }),
    );
    return isResolved ? meanSums(this.probes, lambda) : undefined;
  }

  private refine(projection: Projection, isEnough: () => boolean, most: number = MOST_STEPS): boolean {
    while (!projection.isComplete && !isEnough()) {
      if (projection.steps >= most || this.control.interruption()) return false;
      projection.extend(Math.min(most - projection.steps, 2 + Math.floor(projection.steps / 8)));
      this.revision++;
    }
    return true;
  }
}
