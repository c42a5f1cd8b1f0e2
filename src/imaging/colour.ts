// The channels in which a picture is restored.

/** planes = mix × stored channels, and back. Both matrices are square and row-major. */
export interface Mixing {
  readonly channels: number;
  readonly mix: readonly number[];
  readonly unmix: readonly number[];
}

/** Luminance, red against blue, and green against both. */
const OPPONENT = [
  [1, 1, 1],
  [1, 0, -1],
  [1, -2, 1],
].map((row) => row.map((entry) => entry / Math.hypot(...row)));

/** Orthonormal but for the `scales` of the planes. Only three channels can be `opponent`. */
export function mixingOf(channels: number, opponent: boolean, scales: readonly number[] = []): Mixing {
  const entry = (plane: number, stored: number): number =>
    opponent ? OPPONENT[plane][stored] : Number(plane === stored);
  const matrix = (at: (row: number, column: number) => number): number[] =>
    Array.from({ length: channels ** 2 }, (_, k) => at(Math.floor(k / channels), k % channels));
  return {
    channels,
    mix: matrix((plane, stored) => entry(plane, stored) * (scales[plane] ?? 1)),
    unmix: matrix((stored, plane) => entry(plane, stored) / (scales[plane] ?? 1)),
  };
}
