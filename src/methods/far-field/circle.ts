import { LpSpace } from '../../functions/mirror-maps/lp-space.js';
import { complexFft, complexSquares, multiplyComplex } from '../../linalg/fft.js';
import { readVector, Vector } from '../../linalg/vector.js';
import { checkArray, checkFraction, checkNumber, checkOptions, checkPositive } from '../../runtime/checks.js';
import { invalid } from '../../runtime/errors.js';
import { scope } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';

export type Point = readonly [x: number, y: number];

export interface Disc {
  centre: Point;
  radius: number;
}

/** The coarse grid's spacing times the wave number, and how many fine steps make a coarse one. */
const SPACING = 2.5;
const REFINEMENT = 5;

export function readPoint(value: unknown, name: string): Point {
  const point = checkArray(value, name);
  if (point.length !== 2) throw invalid(name, 'a point [x, y]', value);
  return [checkNumber(point[0], `${name}[0]`), checkNumber(point[1], `${name}[1]`)];
}

export function readDisc(value: unknown, name: string): Disc {
  const { centre, radius } = checkOptions(value as Disc, name, ['centre', 'radius']);
  return { centre: readPoint(centre, `${name}.centre`), radius: checkPositive(radius, `${name}.radius`) };
}

export function readFarField(value: unknown): Vector {
  const field = readVector(value, 'farField');
  if (field.length > 0 && field.length % 2 === 0) return field;
  throw invalid('the length of farField', 'positive and even, for interleaved complex samples', field.length);
}

/** Far fields of one wave number, sampled in the directions 2πl / size. */
export class Circle {
  readonly waveNumber: number;
  /** The η of the radius estimate. */
  private readonly share: number;
  private readonly work: Vector;
  private readonly moduli: Vector;

  constructor(
    readonly size: number,
    options: { waveNumber: number; energyTolerance?: number },
  ) {
    this.waveNumber = checkPositive(options.waveNumber, 'waveNumber');
    this.share = checkFraction(options.energyTolerance ?? 1e-4, 'energyTolerance');
    this.work = Vector.empty(2 * size);
    this.moduli = Vector.empty(size);
  }

  /** How far from the origin a source may reach before its far field is aliased. */
  get reach(): number {
    return this.size / (2 * this.waveNumber);
  }

  /** The finest step of `locate`. */
  get resolution(): number {
    return SPACING / REFINEMENT / this.waveNumber;
  }

  /** The factors that move a source at `point` to the origin. */
  phases([x, y]: Point, out: Vector = Vector.empty(2 * this.size)): Vector {
    kernels.farFieldPhases(this.size, this.waveNumber * x, this.waveNumber * y, out);
    return out;
  }

  /** The Fourier coefficients of the field about `centre`. */
  coefficients(field: Vector, centre: Point, out: Vector): Vector {
    multiplyComplex('complex', this.phases(centre, out), field, out);
    return complexFft([this.size], false, out, out).scale(1 / this.size);
  }

  /** The radius of the disc about `centre` that the field seems to come from. */
  radius(field: Vector, centre: Point): number {
    const coefficients = this.coefficients(field, centre, this.work);
    complexSquares(coefficients.scale(1 / (coefficients.maxAbs() || 1)), this.moduli);
    return kernels.farFieldOrder(this.size, this.moduli, this.share) / this.waveNumber;
  }

  /** The point of a disc about which the coefficients are most concentrated. Their norm ripples, so it uses grids. */
  locate(field: Vector, { centre, radius }: Disc, exponent: number): Point {
    const { size, work, moduli, resolution } = this;
    const space = new LpSpace(size, exponent);
    const unit = 1 / field.maxAbs();
    if (unit === Infinity) return centre;
    const search = ([x, y]: Point, spacing: number, steps: number): Point =>
      scope(() => {
        const [along, up] = [this.phases([spacing, 0]), this.phases([0, spacing])];
        const first = this.phases([x - steps * spacing, y - steps * spacing]).scale(unit);
        const shifted = multiplyComplex('complex', first, field, first).clone();
        let [best, least]: [Point, number] = [[x, y], Infinity];
        for (let i = -steps; i <= steps; i++, shifted.copy(multiplyComplex('complex', up, first, first))) {
          for (let j = -steps; j <= steps; j++, multiplyComplex('complex', along, shifted, shifted)) {
            const point: Point = [x + j * spacing, y + i * spacing];
            if (Math.hypot(point[0] - centre[0], point[1] - centre[1]) > radius + 1e-9 * spacing) continue;
            const spread =
              Math.sign(2 - exponent) *
              space.norm(complexSquares(complexFft([size], false, shifted, work), moduli).sqrt());
            if (spread < least) [best, least] = [point, spread];
          }
        }
        return best;
      });
    const spacing = REFINEMENT * resolution;
    return search(search(centre, spacing, Math.floor(radius / spacing + 1e-9)), resolution, REFINEMENT);
  }
}
