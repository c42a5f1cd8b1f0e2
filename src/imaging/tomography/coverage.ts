// Which directions a scan has seen.
import { magnificationOf, type RadonGeometry } from '../../operators/projections/radon.js';

export const RADIANS: number = Math.PI / 180;

/** A gap between views that is so many times the next largest is a missing wedge. */
const WEDGE = 2.5;

export interface Coverage {
  /** The angle that each view stands for, in radians. */
  readonly shares: number[];
  /** Their sum. */
  readonly arc: number;
  /** Of each view from the start of the arc, in radians. */
  readonly places: number[];
  readonly hasWedge: boolean;
}

/** `period` is the angle, in degrees, after which views repeat. */
export function coverageOf(angles: readonly number[], period: number): Coverage {
  const wrap = (angle: number): number => angle - period * Math.floor(angle / period);
  const turns = angles.map(wrap);
  const order = [...turns.keys()].sort((a, b) => turns[a] - turns[b]);
  const gaps = order.map(
    (view, k) => turns[view] - (k > 0 ? turns[order[k - 1]] : turns[order[order.length - 1]] - period),
  );
  const [widest, next] = gaps.toSorted((a, b) => b - a);
  const first = gaps.indexOf(widest);
  const hasWedge = next > 0 && widest > WEDGE * next;
  if (hasWedge) gaps[first] = next;
  const shares = angles.map(() => 0);
  for (const [k, view] of order.entries())
    shares[view] = (RADIANS * (gaps[k] + gaps[(k + 1) % gaps.length])) / 2;
  const places = turns.map((turn) => RADIANS * (wrap(turn - turns[order[first]]) + gaps[first] / 2));
  return { shares, arc: shares.reduce((sum, share) => sum + share), places, hasWedge };
}

/** The distance between rays where they pass the axis, in pixels. */
export function pitchOf({ spacing, fan }: Pick<RadonGeometry, 'spacing' | 'fan'>): number {
  return spacing / magnificationOf(fan);
}

/** The tangent of the angle between the middle ray and the next. */
export function slopeOf({ spacing, fan }: Pick<RadonGeometry, 'spacing' | 'fan'>): number {
  return fan ? spacing / (fan.source + fan.detector) : 0;
}
