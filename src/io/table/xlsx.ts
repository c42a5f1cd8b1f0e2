// Excel's workbooks, through read-excel-file. A sheet is then read as any other table is.
import AdmZip from 'adm-zip';
import { describe } from '../../runtime/errors.js';
import { type Contents, inMemory } from '../contents.js';
import { asBadFile, badFile, chooseVariable, decoding, tooExpansive } from '../limits.js';
import type { Decoding, Table } from '../types.js';
import * as table from './codec.js';

const MAX_XML_BYTES: number = 2 ** 28;
/** In all sheets, with the empty ones above and to the left of the last. */
const MAX_CELLS: number = 2 ** 24;

/** The rows times the columns that a sheet's references reach. */
function extentOf(xml: string): number {
  let [rows, cols] = [0, 1];
  for (const [, letters, digits] of xml.matchAll(/\sr\s*=\s*["']([^"'\d]*)([^"']*)/g)) {
    if (!/^[A-Z]{0,3}$/.test(letters) || !/^\d+$/.test(digits)) return Infinity;
    rows = Math.max(rows, Number(digits));
    cols = Math.max(
      cols,
      [...letters].reduce((number, letter) => 26 * number + letter.charCodeAt(0) - 64, 0),
    );
  }
  return rows * cols;
}

/** The library has no limits of its own, so it gets a copy of the parts that have passed ours. */
function checked(bytes: Buffer): Buffer {
  const parts = new AdmZip(bytes).getEntries().filter(({ entryName }) => /\.(xml|rels)$/.test(entryName));
  if (parts.reduce((sum, { header }) => sum + header.size, 0) > MAX_XML_BYTES)
    throw tooExpansive(MAX_XML_BYTES);
  const copy = new AdmZip();
  let cells = 0;
  for (const part of parts.filter(({ header }) => header.size > 0)) {
    const xml = part.getData();
    if (xml.includes('sheetData')) cells += extentOf(xml.toString('latin1'));
    if (cells > MAX_CELLS)
      throw badFile(`the sheets span more cells than the limit of ${MAX_CELLS}; save one as CSV`);
    copy.addFile(part.entryName, xml).header.method = 0;
  }
  return copy.toBuffer();
}

type Sheets = Map<string, unknown[][]>;

const workbooks = new WeakMap<Contents, Sheets>();

/** Those that are not empty. */
async function sheetsOf(contents: Contents): Promise<Sheets> {
  const known = workbooks.get(contents);
  if (known) return known;
  const { default: readWorkbook } = await import('read-excel-file/node');
  const archive = decoding('the workbook', () => checked(contents.whole()));
  try {
    const filled = (await readWorkbook(archive)).filter(({ data }) => data?.length > 0);
    const sheets: Sheets = new Map(filled.map(({ sheet, data }) => [sheet, data]));
    workbooks.set(contents, sheets);
    return sheets;
  } catch (error) {
    throw asBadFile('the workbook', error);
  }
}

function cellText(value: unknown): string {
  if (value === null || typeof value === 'number') return String(value ?? '');
  const text =
    value instanceof Date ? (value.toJSON() ?? '').replace(/(T00:00:00)?\.000Z$|Z$/, '') : String(value);
  // Line breaks would put the numbers of the rows out of step.
  return `"${text.replaceAll('"', '""').replace(/[\0\r\n]+/g, ' ')}"`;
}

export async function variables(contents: Contents): Promise<string[]> {
  return [...(await sheetsOf(contents)).keys()];
}

export async function open(contents: Contents, options: Decoding): Promise<Table> {
  const sheets = await sheetsOf(contents);
  const name = chooseVariable([...sheets.keys()], options.variable);
  const lines = (sheets.get(name) ?? []).map((row) => Buffer.from(`${row.map(cellText).join('\t')}\n`));
  if (options.variable === undefined) options.note(`the sheet ${describe(name)} is read`);
  const text = inMemory(Buffer.concat(lines));
  return table.open(text, {
    ...options,
    encoding: 'utf-8',
    delimiter: '\t',
    decimal: undefined,
    commaIsLikely: false,
  });
}
