// What a few rows tell about a whole scan: its geometry, its axis and λ.
import type { Warning } from '../../iteration/result.js';
import { readVector } from '../../linalg/vector.js';
import { type RadonGeometry, readFan, readGeometry } from '../../operators/projections/radon.js';
import { checkFlag, checkNumber, checkPositive, checkShape } from '../../runtime/checks.js';
import { WellposedError } from '../../runtime/errors.js';
import { scope } from '../../runtime/heap.js';
import { findCentre } from './centre.js';
import { pitchOf, slopeOf } from './coverage.js';
import { looksLikeIntensities, type Sinogram } from './measures.js';
import { suppressRings } from './rings.js';
import { type Row, sinogramOf } from './scan.js';
import { fixedShareOf, strengthFor } from './strength.js';
import type { ScanOptions } from './types.js';

export const SCAN_OPTIONS = [
  'angles',
  'arc',
  'size',
  'spacing',
  'centre',
  'sourceDistance',
  'detectorDistance',
  'keepRings',
] as const;

export interface Survey {
  readonly geometry: RadonGeometry;
  readonly keepRings: boolean;
  /** It levels the weights that counts give. */
  readonly fixedShare: number;
  /** For total variation. */
  lambda(): number;
  readonly warnings: readonly Warning[];
}

function anglesOf({ angles, arc }: ScanOptions, views: number): number[] {
  if (angles === undefined) {
    const span = checkNumber(
      arc ?? 180,
      'arc',
      'a finite angle other than zero',
      (value) => value !== 0 && Number.isFinite(value),
    );
    return Array.from({ length: views }, (_, k) => (k * span) / views);
  }
  if (arc !== undefined) throw new WellposedError('INVALID_ARGUMENT', 'give angles or arc, and not both');
  return scope(() => [...readVector(angles, 'angles', views, 'one for each view').toArray()]);
}

/** No scan covers less than seven degrees. */
export function seemRadians(angles: ArrayLike<number>): boolean {
  const sorted = Float64Array.from(angles).sort();
  const span = sorted[sorted.length - 1] - sorted[0];
  return sorted.length > 7 && span > 0 && span < 7;
}

function geometryOf(options: ScanOptions, views: number, detectors: number): RadonGeometry {
  const { centre, sourceDistance, detectorDistance } = options;
  const spacing = checkPositive(options.spacing ?? 1, 'spacing');
  const width = Math.max(1, Math.round(detectors * pitchOf({ spacing, fan: readFan(options) })));
  const size = checkShape(options.size ?? width, 'size', 2);
  const shape = size.length === 1 ? [size[0], size[0]] : size;
  const angles = anglesOf(options, views);
  return readGeometry({
    shape,
    angles,
    detectors,
    spacing,
    centre,
    sourceDistance,
    detectorDistance,
    interpolation: 'linear',
  });
}

/** The row with the most in it. */
function fullest(rows: readonly Row[]): Row {
  const masses = rows.map((row) =>
    scope(() => {
      const { values, weights } = sinogramOf(row);
      return weights.max() > 0 ? values.norm1() : -1;
    }),
  );
  const most = Math.max(...masses);
  if (most >= 0) return rows[masses.indexOf(most)];
  if (rows[0].flat && !rows[0].mask && !rows[0].rowWeights)
    throw new WellposedError(
      'INVALID_ARGUMENT',
      'the flat field and the projections must be brighter than the dark field',
    );
  throw new WellposedError('INVALID_ARGUMENT', 'every ray is masked or has a weight of zero');
}

export function cleanSinogram(
  row: Row,
  { geometry, keepRings, fixedShare }: Omit<Survey, 'lambda' | 'warnings'>,
): Sinogram {
  const sinogram = sinogramOf(row, fixedShare);
  if (!keepRings) suppressRings(sinogram, geometry.centre);
  return sinogram;
}

export function surveyOf(rows: readonly Row[], options: ScanOptions): Survey {
  const [{ views, projections }] = rows;
  const stated = geometryOf(options, views, projections.length / views);
  const keepRings = checkFlag(options.keepRings, 'keepRings');
  const row = fullest(rows);
  const warnings: Warning[] = [];
  if (seemRadians(stated.angles))
    warnings.push({
      code: 'angles-in-radians',
      message: 'the angles span less than 7 degrees; if they are in radians, convert them',
    });
  const centre = scope(() => {
    const sinogram = sinogramOf(row);
    if (!row.flat && looksLikeIntensities(sinogram)) {
      const message =
        'the views are brightest at their ends, like raw intensities, but were taken for line integrals; give a flat field';
      warnings.push({ code: 'raw-intensities', message });
    }
    const found = options.centre ?? findCentre(sinogram, stated.angles, slopeOf(stated));
    if (found === undefined) {
      const message = `the views do not show where the axis is, so it was taken to be in the middle, at ray ${stated.centre}; give the centre if it is not${options.angles === undefined && options.arc === undefined ? ', or the arc if the scan does not span 180 degrees' : ''}`;
      warnings.push({ code: 'centre-assumed', message });
    }
    return found ?? stated.centre;
  });
  const fixedShare = row.flat ? scope(() => fixedShareOf(sinogramOf(row), pitchOf(stated))) : 0;
  const setting = { geometry: { ...stated, centre }, keepRings, fixedShare };
  let lambda: number | undefined;
  return {
    ...setting,
    warnings,
    lambda: () => (lambda ??= scope(() => strengthFor(cleanSinogram(row, setting), pitchOf(stated)))),
  };
}
