// Numbers as people and programs spell them.

export type Mark = '.' | ',';

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const MISSING =
  /^(?:[+-]?(?:nan|inf|infinity)|na|n\/[ad]|n\. ?[ad]\.?|b\.d\.(?:l\.)?|<(?:lo[dq]|dl)|null|none|missing|-{1,3}|[?.–—]|#(?:n\/a|[a-z/0]+[!?]))?$/i;
const GROUPED: Record<Mark, RegExp> = {
  '.': /^[+-]?[1-9]\d{0,2}(?:[,'’\s]\d{3}){1,9}(?:\.\d*)?$/,
  ',': /^[+-]?[1-9]\d{0,2}(?:[.'’\s]\d{3}){1,9}(?:,\d*)?$/,
};

/** Whether a cell stands for a value that is absent or not finite. */
export function isMissing(cell: string): boolean {
  return MISSING.test(cell);
}

/** Whether the cell's one mark could start the fraction or group thousands, as in 1,234. */
export function isAmbiguous(cell: string): boolean {
  return /^[+−-]?[1-9]\d{0,2}[.,]\d{3}$/.test(cell);
}

/** The value of a cell, or NaN. */
export function parseNumber(cell: string, decimal: Mark): number {
  if (decimal === '.' && PLAIN.test(cell)) return Number(cell);
  let text = cell.replace(/[−–]/g, '-');
  if (GROUPED[decimal].test(text)) text = text.replace(decimal === '.' ? /[,'’\s]/g : /[.'’\s]/g, '');
  if (decimal === ',') {
    if (text.includes('.')) return Number.NaN;
    text = text.replace(',', '.');
  }
  // Fortran writes D or Q for E, and drops the letter before an exponent of three digits.
  if (!PLAIN.test(text)) text = text.replace(/[dDqQ]/, 'e').replace(/(\.\d+)([+-]\d{3})$/, '$1e$2');
  return PLAIN.test(text) ? Number(text) : Number.NaN;
}

export function isNumber(cell: string): boolean {
  return !Number.isNaN(parseNumber(cell, '.')) || !Number.isNaN(parseNumber(cell, ','));
}

/** The decimal mark that a cell proves, by being a number with that mark only. */
export function markShownBy(cell: string): Mark | undefined {
  if (!/[.,]/.test(cell)) return undefined;
  const [withPoint, withComma] = [parseNumber(cell, '.'), parseNumber(cell, ',')];
  if (Number.isNaN(withPoint) === Number.isNaN(withComma)) return undefined;
  return Number.isNaN(withComma) ? '.' : ',';
}

/** The shortest text that reads back as the same double. */
export function formatNumber(value: number): string {
  return Object.is(value, -0) ? '-0' : String(value);
}
