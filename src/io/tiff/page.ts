// One picture of a TIFF file, put together from its strips or tiles.
import { unsupported } from '../../runtime/errors.js';
import { isElementType, readElements } from '../arrays/elements.js';
import { frameOf, segmentOf, segmentsOf } from '../images/jpeg-segments.js';
import type { JpegDecoder } from '../images/mozjpeg.js';
import { claimedShape } from '../images/samples.js';
import { badFile, claimedSize, take } from '../limits.js';
import type { Depth } from '../types.js';
import { type BlockLayout, UNPACKERS, unpackBlock } from './blocks.js';
import type { Directory } from './directory.js';

const [WHITE_IS_ZERO, BLACK_IS_ZERO, PALETTE, YCBCR] = [0, 1, 3, 6];
const [UNSIGNED, SIGNED, FLOAT] = [1, 2, 3];
const [UNCOMPRESSED, JPEG] = [1, 7];
const MAX_SAMPLES: number = 2 ** 16;
/** No compression of TIFF's does better, even if the last strip is nearly empty. */
const BEST_RATIO = 8192;
const ADOBE_MARKER = 0xee;

/** Samples that do not fill whole bytes. Each row starts on a byte. */
function unpackedBits(block: Buffer, bits: number, perRow: number, rows: number): Float64Array {
  const out = new Float64Array(perRow * rows);
  const rowBits = 8 * Math.ceil((perRow * bits) / 8);
  for (let i = 0, k = 0; i < rows; i++) {
    for (let j = 0, at = i * rowBits; j < perRow; j++, k++)
      for (let bit = 0; bit < bits; bit++, at++)
        out[k] = 2 * out[k] + ((block[Math.floor(at / 8)] >> (7 - (at % 8))) & 1);
  }
  return out;
}

export class Page {
  /** [height, width], or [height, width, channels]. */
  readonly shape: number[];
  readonly depth: Depth;
  /** The sample that stands for 1. */
  readonly white: number;
  /** What the strips or tiles expand to. */
  readonly expandedBytes: number;
  readonly isJpeg: boolean;
  private readonly colours: number;
  private readonly samples: number;
  private readonly bits: number;
  private readonly type: string;
  private readonly layout: BlockLayout;
  private readonly isTiled: boolean;
  private readonly blockCols: number;
  /** Planes, and blocks down and across each. */
  private readonly grid: number[];

  constructor(readonly tags: Directory) {
    const [height, width] = [tags.number('height', 0), tags.number('width', 0)];
    const compression = tags.number('compression', UNCOMPRESSED);
    const predictor = tags.number('predictor', 1);
    const [bits, kind] = [tags.number('bitsPerSample', 1), tags.number('sampleFormat', UNSIGNED)];
    this.bits = bits;
    this.isJpeg = compression === JPEG;
    this.samples = claimedSize([tags.number('samplesPerPixel', 1)], MAX_SAMPLES);
    this.colours = tags.number('photometric', BLACK_IS_ZERO);
    this.shape = claimedShape(height, width, this.colours === PALETTE ? 3 : this.samples);
    this.type = `${{ [UNSIGNED]: 'u', [SIGNED]: 'i', [FLOAT]: 'f' }[kind]}${bits / 8}`;
    this.white = kind === FLOAT ? 1 : 2 ** (kind === SIGNED ? bits - 1 : bits) - 1;
    const isShort = kind === UNSIGNED && bits <= 16;
    this.depth = isShort
      ? bits <= 8 || this.colours === PALETTE
        ? 8
        : 16
      : kind === FLOAT && bits <= 32
        ? 32
        : 64;

    if (!UNPACKERS[compression] && !this.isJpeg)
      throw unsupported(
        `found TIFF compression ${compression}; expected none, LZW, Deflate, PackBits or JPEG`,
      );
    if (this.colours > PALETTE && !(this.colours === YCBCR && this.isJpeg))
      throw unsupported(`found TIFF colour space ${this.colours}; expected grey, RGB or a palette`);
    if (tags.number('fillOrder', 1) !== 1) throw unsupported('the bits of each byte are in reverse order');
    if (
      !(bits <= 64 && isElementType(this.type)) &&
      !(kind === UNSIGNED && bits >= 1 && bits < 32 && bits % 8)
    )
      throw unsupported(`found samples of ${bits} bits in format ${kind}; expected integers or real numbers`);
    if (predictor < 1 || predictor > 3 || (predictor > 1 && bits % 8 !== 0))
      throw badFile(`found samples of ${bits} bits with predictor ${predictor}, which TIFF does not have`);
    if (this.colours === PALETTE && !(isShort && this.samples === 1))
      throw unsupported('found a palette with several samples, or with signed or wide ones');

    const planes = tags.number('planarConfiguration', 1) === 2 ? this.samples : 1;
    const samplesPerPixel = this.samples / planes;
    if (this.isJpeg && (bits !== 8 || ![1, 3].includes(samplesPerPixel)))
      throw unsupported('JPEG data in TIFF are read with one or three samples of 8 bits');
    this.isTiled = tags.number('tileWidth', 0) > 0;
    this.blockCols = this.isTiled ? tags.number('tileWidth', 0) : width;
    const rows = this.isTiled
      ? tags.number('tileHeight', 0)
      : Math.min(height, tags.number('rowsPerStrip', 0) || height);
    claimedSize([rows, this.blockCols, samplesPerPixel]);
    const rowBytes = Math.ceil((this.blockCols * samplesPerPixel * bits) / 8);
    const { littleEndian } = tags;
    this.layout = {
      compression,
      predictor,
      littleEndian,
      rowBytes,
      rows,
      sampleBytes: bits / 8,
      samplesPerPixel,
    };
    this.grid = [planes, Math.ceil(height / rows), Math.ceil(width / this.blockCols)];
    this.expandedBytes = this.grid.reduce((size, count) => size * count, rows * rowBytes);
  }

  /** A file that is shorter than this cannot hold the page. */
  get leastBytes(): number {
    return Math.floor(this.expandedBytes / (this.isPlain ? 2 : BEST_RATIO) / (this.isTiled ? 128 : 1));
  }

  get isPlain(): boolean {
    return this.layout.compression === UNCOMPRESSED;
  }

  /** Of the samples alone, without the padding of strips or tiles. */
  get bytes(): number {
    return this.grid[0] * this.shape[0] * this.layout.rowBytes;
  }

  /** Whether the two can be pages of one stack. */
  isLike(other: Page): boolean {
    return String(this.shape) === String(other.shape) && this.type === other.type;
  }

  private jpegBlock(stored: Buffer, rows: number, decode: JpegDecoder): Buffer {
    const { samplesPerPixel } = this.layout;
    // The tags, and not the stream, say whether the colours were transformed.
    const adobe = Buffer.from(`Adobe\0\x64\0\0\0\0${this.colours === YCBCR ? '\x01' : '\0'}`, 'latin1');
    const tables = this.tags.bytes('jpegTables')?.subarray(2, -2) ?? Buffer.alloc(0);
    const stream = Buffer.concat([
      stored.subarray(0, 2),
      segmentOf(ADOBE_MARKER, adobe),
      tables,
      stored.subarray(2),
    ]);
    const { height, width } = frameOf(segmentsOf(stream));
    if (width !== this.blockCols || height < rows || height > this.layout.rows + 16)
      throw badFile(
        `a strip or tile holds a picture of ${height} × ${width}; expected ${rows} × ${this.blockCols}`,
      );
    const rgba = decode(stream);
    const block = Buffer.alloc(rows * width * samplesPerPixel);
    for (let k = 0; k < block.length; k++)
      block[k] = rgba[4 * Math.floor(k / samplesPerPixel) + (k % samplesPerPixel)];
    return block;
  }

  /** Rows `from` up to `to` of the strip or tile that lies at `start`. */
  private blockRows(
    start: number,
    length: number,
    from: number,
    to: number,
    jpeg?: JpegDecoder,
  ): Float64Array {
    const { layout, type } = this;
    const { rowBytes } = layout;
    const what = 'a strip or tile';
    const fetch = (skip: number, count: number): Buffer => this.tags.contents.read(start + skip, count, what);
    const size = (to - from) * rowBytes;
    let block: Buffer;
    if (this.isPlain)
      block = unpackBlock(fetch(from * rowBytes, Math.min(size, length - from * rowBytes)), layout);
    else if (jpeg && this.isJpeg)
      block = this.jpegBlock(fetch(0, length), to, jpeg).subarray(from * rowBytes);
    else block = unpackBlock(fetch(0, length), layout).subarray(from * rowBytes);
    const perRow = this.blockCols * layout.samplesPerPixel;
    take(block, 0, size, what);
    if (isElementType(type)) return readElements(block, type, perRow * (to - from), layout.littleEndian);
    return unpackedBits(block, this.bits, perRow, to - from);
  }

  /** Rows `top` up to `bottom`, with white as 1. `shift` is added to the place of every strip. */
  read(top: number, bottom: number, shift: number, jpeg?: JpegDecoder): Float64Array {
    const { tags, samples, blockCols } = this;
    const { rows, samplesPerPixel } = this.layout;
    const [planes, down, across] = this.grid;
    const width = this.shape[1];
    const starts = tags.numbers(this.isTiled ? 'tileOffsets' : 'stripOffsets', planes * down * across);
    const lengths = tags.numbers(this.isTiled ? 'tileByteCounts' : 'stripByteCounts', planes * down * across);
    if (Math.min(starts.length, lengths.length) < planes * down * across || lengths.includes(0))
      throw badFile('a strip or tile is missing');
    if (lengths.reduce((sum, length) => sum + length) > tags.contents.size)
      throw badFile('the file is cut short, or its strips or tiles overlap');
    const isOfOneType = (name: 'bitsPerSample' | 'sampleFormat'): boolean =>
      new Set(tags.numbers(name, samples)).size < 2;
    if (!isOfOneType('bitsPerSample') || !isOfOneType('sampleFormat'))
      throw unsupported('the channels have different types; expected one for all');

    const out = new Float64Array((bottom - top) * width * samples);
    for (let k = 0; k < starts.length; k++) {
      const [plane, left] = [Math.floor(k / (down * across)), (k % across) * blockCols];
      const blockTop = (Math.floor(k / across) % down) * rows;
      const [from, to] = [Math.max(top, blockTop), Math.min(bottom, blockTop + rows)];
      if (from >= to) continue;
      const block = this.blockRows(starts[k] + shift, lengths[k], from - blockTop, to - blockTop, jpeg);
      const count = Math.min(blockCols, width - left) * samplesPerPixel;
      for (let i = from; i < to; i++) {
        const [source, target] = [
          (i - from) * blockCols * samplesPerPixel,
          ((i - top) * width + left) * samples + plane,
        ];
        for (let j = 0; j < count; j++) out[target + j * planes] = block[source + j];
      }
    }
    return this.shades(out);
  }

  private shades(samples: Float64Array): Float64Array {
    const { colours, white } = this;
    if (colours !== PALETTE) {
      for (let k = 0; k < samples.length; k++)
        samples[k] = (colours === WHITE_IS_ZERO ? white - samples[k] : samples[k]) / white;
      return samples;
    }
    const size = 2 ** this.bits;
    const map = this.tags.numbers('colourMap', 3 * size);
    if (map.length < 3 * size) throw badFile(`expected a palette of ${size} colours`);
    // Some programs fill the palette with values of 8 bits instead of 16.
    const shift = map.every((value) => value < 256) ? 0 : 8;
    return new Float64Array(3 * samples.length).map(
      (_, k) => (map[(k % 3) * size + samples[Math.floor(k / 3)]] >> shift) / 255,
    );
  }
}
