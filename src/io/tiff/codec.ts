// TIFF 6.0 and BigTIFF: a picture, or a stack that is read page by page.
import { sizeOf } from '../../runtime/checks.js';
import type { Contents } from '../contents.js';
import { loadDecoder } from '../images/mozjpeg.js';
import { badFile, claimedSize, cutShort, expansionLimit, tooExpansive } from '../limits.js';
import { indicesOf, type OnDemand, partOf, type Run } from '../slices.js';
import type { Decoding, DenseArray } from '../types.js';
import { directoriesOf } from './directory.js';
import { Page } from './page.js';
import { arrangementOf } from './stack.js';

export { encode } from './write.js';

/** Bits of the subfile type: a smaller copy of another page, and a mask. */
const COPY_OR_MASK = 0b101;
const [ASSOCIATED_ALPHA, UNASSOCIATED_ALPHA] = [1, 2];

function pagesOf(contents: Contents, note: Decoding['note']): Page[] {
  const all = [...directoriesOf(contents)];
  if (all.length === 0) throw badFile('the file holds no picture');
  const full = all.filter((tags) => (tags.number('subfileType', 0) & COPY_OR_MASK) === 0);
  const [first, ...rest] = full.length > 0 ? full : all;
  const model = new Page(first);
  const others = rest
    .filter(
      (tags) => tags.number('height', 0) === model.shape[0] && tags.number('width', 0) === model.shape[1],
    )
    .map((tags) => new Page(tags))
    .filter((page) => page.isLike(model));
  const skipped = all.length - 1 - others.length;
  if (skipped > 0)
    note(`skipped ${skipped} of ${all.length} pages: previews, or pictures of another size or type`);
  return [model, ...others];
}

/** What is said of the samples besides their values. */
function traitsOf({ tags, shape, depth, white }: Page, note: Decoding['note']): Partial<DenseArray> {
  if (depth > 16 && white !== 1)
    note(`the integer samples are divided by ${white} and kept as floating-point numbers`);
  if (tags.number('orientation', 1) > 1)
    note('the rows are read as stored, without the turn that the file asks for');
  const extra = tags.numbers('extraSamples', 4).at(-1) ?? 0;
  const isBand = [2, 4].includes(shape[2]) && extra !== ASSOCIATED_ALPHA && extra !== UNASSOCIATED_ALPHA;
  const profile = tags.bytes('profile');
  return { depth, ...(isBand && { alpha: false }), ...(profile && { profile: new Uint8Array(profile) }) };
}

export async function open(contents: Contents, { note }: Decoding): Promise<OnDemand> {
  const pages = pagesOf(contents, note);
  const [first] = pages;
  const description = first.tags.bytes('description')?.toString('latin1') ?? '';
  const { axes, order } = arrangementOf(
    description,
    first.shape,
    pages.length,
    pages.length === 1 && first.isPlain,
    note,
  );
  const least =
    sizeOf(axes) > pages.length
      ? sizeOf(axes) * first.bytes
      : pages.reduce((sum, page) => sum + page.leastBytes, 0);
  if (least > contents.size) throw cutShort(contents.size, least, 'the pixels');
  const traits = { ...traitsOf(first, note), ...(axes.length > 0 && { pageAxes: axes.length }) };
  const jpeg = pages.some((page) => page.isJpeg) ? await loadDecoder() : undefined;

  const read = (runs: readonly Run[]): DenseArray => {
    const shape = runs.map(({ count }) => count);
    const size = claimedSize(shape);
    const [rows, ...across] = runs.slice(axes.length);
    const bottom = rows.start + (rows.count - 1) * rows.step + 1;
    const chosen = axes.reduce(
      (outer, length, axis) => outer.flatMap((index) => indicesOf(runs[axis]).map((i) => index * length + i)),
      [0],
    );
    const pageOf = (index: number): Page => pages[order?.[index] ?? index] ?? first;
    const limit = 2 * expansionLimit(contents.size);
    const share = (bottom - rows.start) / first.shape[0];
    const expanded = chosen.map((index) => (pageOf(index).isPlain ? 0 : pageOf(index).expandedBytes));
    if (
      expanded.some((bytes) => bytes > limit) ||
      share * expanded.reduce((sum, bytes) => sum + bytes) > limit
    )
      throw tooExpansive(limit);
    const pixelsOf = (index: number): Float64Array => {
      const data = pageOf(index).read(
        rows.start,
        bottom,
        index < pages.length ? 0 : index * first.bytes,
        jpeg,
      );
      return partOf({ data, shape: first.shape.with(0, bottom - rows.start) }, [
        { ...rows, start: 0 },
        ...across,
      ]).data;
    };
    if (chosen.length === 1) return { data: pixelsOf(chosen[0]), shape, ...traits };
    const data = new Float64Array(size);
    for (const [k, index] of chosen.entries()) data.set(pixelsOf(index), (k * size) / chosen.length);
    return { data, shape, ...traits };
  };
  return { shape: [...axes, ...first.shape], read };
}
