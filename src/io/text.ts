// Text in whatever encoding it was saved.
import { isUtf8 } from 'node:buffer';
import { invalid } from '../runtime/errors.js';
import { type Contents, headOf } from './contents.js';
import { badFile } from './limits.js';
import type { Decoding } from './types.js';

const CHUNK: number = 2 ** 16;
const MAX_LINE: number = 2 ** 28;

function isAllUtf8(contents: Contents): boolean {
  for (let at = 0; at < contents.size; ) {
    const bytes = contents.read(at, Math.min(16 * CHUNK, contents.size - at), 'the text');
    // The last character may be cut, and then opens the next block.
    const end =
      at + bytes.length < contents.size ? bytes.findLastIndex((byte) => byte >> 6 !== 2) : bytes.length;
    if (end <= 0 || !isUtf8(bytes.subarray(0, end))) return false;
    at += end;
  }
  return true;
}

export function encodingOf(
  contents: Contents,
  { encoding, note }: Pick<Decoding, 'encoding' | 'note'>,
): string {
  const start = headOf(contents, 512);
  const mark = start.toString('hex', 0, 4);
  if (mark === 'fffe0000' || mark === '0000feff') throw badFile('the text is in UTF-32; save it as UTF-8');
  if (mark === 'd0cf11e0')
    throw badFile('this is an old .xls file, or has a password; save it as .xlsx or CSV');
  if (mark.startsWith('fffe')) return 'utf-16le';
  if (mark.startsWith('feff')) return 'utf-16be';
  if (mark.startsWith('efbbbf')) return 'utf-8';
  if (encoding !== undefined) {
    try {
      return new TextDecoder(encoding).encoding;
    } catch {
      throw invalid('encoding', "the name of an encoding, such as 'windows-1251'", encoding);
    }
  }
  if (start.includes(0)) {
    const [even, odd] = [0, 1].map((side) => start.filter((byte, i) => byte === 0 && i % 2 === side).length);
    if (Math.abs(even - odd) > start.length / 4) return odd > even ? 'utf-16le' : 'utf-16be';
    throw badFile('the file is neither text nor in a known format');
  }
  if (isAllUtf8(contents)) return 'utf-8';
  note('the text is not UTF-8, and is read as windows-1252; set encoding if names look wrong');
  return 'windows-1252';
}

/** The text in pieces, so that a large file is never held twice. */
export function* piecesOf(contents: Contents, encoding: string): Generator<string> {
  const decoder = new TextDecoder(encoding);
  // Streaming also avoids a short cut in some versions of Node that takes windows-1252 for Latin-1.
  for (let at = 0; at < contents.size; at += CHUNK)
    yield decoder.decode(contents.read(at, Math.min(CHUNK, contents.size - at), 'the text'), {
      stream: true,
    });
  yield decoder.decode();
}

/** The lines, whether they end in LF, CRLF or CR. */
export function* linesOf(contents: Contents, encoding: string): Generator<string> {
  let open = '';
  let afterReturn = false;
  for (const piece of piecesOf(contents, encoding)) {
    const text = afterReturn && piece[0] === '\n' ? piece.slice(1) : piece;
    afterReturn = piece.endsWith('\r');
    const lines = text.split(text.includes('\r') ? /\r\n?|\n/ : '\n');
    lines[0] = open + lines[0];
    if (lines[0].length > MAX_LINE)
      throw badFile(`a line is longer than the limit of ${MAX_LINE} characters`);
    open = lines.pop() ?? '';
    yield* lines;
  }
  // DOS ends a text file with Ctrl-Z.
  if (open !== '' && open !== '\x1a') yield open;
}

/** Joins `count` short strings into pieces that are worth a write each. */
export function* inPieces(count: number, textOf: (index: number) => string): Generator<string> {
  let piece = '';
  for (let index = 0; index < count; index++) {
    piece += textOf(index);
    if (piece.length < CHUNK) continue;
    yield piece;
    piece = '';
  }
  yield piece;
}
