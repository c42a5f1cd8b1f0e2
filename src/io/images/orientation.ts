// Turning a camera's picture upright, as its EXIF data ask.
import { inMemory } from '../contents.js';
import { directoriesOf } from '../tiff/directory.js';
import type { Image, JpegCoding } from '../types.js';

/** From 1, which is upright, to 8. EXIF data are laid out as a TIFF file; damage to them spoils no pixel. */
export function orientationOf(exif: Buffer): number {
  try {
    const orientation: number = directoriesOf(inMemory(exif)).next().value.number('orientation', 1);
    return orientation >= 1 && orientation <= 8 ? orientation : 1;
  } catch {
    return 1;
  }
}

/** The stored picture is mirrored first, and then transposed. */
export function upright(image: Image, quantisation: number[][], orientation: number): Image {
  const { data, shape } = image;
  const [height, width, channels = 1] = shape;
  const mirrorsRows = [3, 4, 6, 7].includes(orientation);
  const mirrorsColumns = [2, 3, 7, 8].includes(orientation);
  const transposes = orientation > 4;
  const [row, column] = [mirrorsRows ? height % 8 : 0, mirrorsColumns ? width % 8 : 0];
  const jpeg: JpegCoding = transposes
    ? {
        quantisation: quantisation.map((steps) => steps.map((_, k) => steps[8 * (k & 7) + (k >> 3)])),
        blockOrigin: [column, row],
      }
    : { quantisation, blockOrigin: [row, column] };
  if (orientation === 1) return { ...image, jpeg };
  const turned = new Float64Array(data.length);
  for (let i = 0, from = 0; i < height; i++) {
    for (let j = 0; j < width; j++) {
      const y = mirrorsRows ? height - 1 - i : i;
      const x = mirrorsColumns ? width - 1 - j : j;
      const to = (transposes ? x * height + y : y * width + x) * channels;
      for (let c = 0; c < channels; c++) turned[to + c] = data[from++];
    }
  }
  return { ...image, data: turned, shape: transposes ? [width, height, ...shape.slice(2)] : shape, jpeg };
}
