/** Why a call was refused. These names never change. */
export type ErrorCode =
  | 'INVALID_ARGUMENT'
  | 'SHAPE_MISMATCH'
  | 'NOT_FINITE'
  | 'UNSUPPORTED'
  | 'BAD_FILE'
  | 'FILE_ACCESS'
  | 'OUT_OF_MEMORY'
  | 'DISPOSED'
  | 'WORKER_FAILED'
  | 'RUNTIME_UNAVAILABLE';

/** The error that the library throws. It works on afterwards. */
export class WellposedError extends Error {
  override readonly name: string = 'WellposedError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

/** A short description of a value, for messages. */
export function describe(value: unknown): string {
  if (typeof value === 'string')
    return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}...` : value);
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return `the BigInt ${value}`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) {
    const isShort = value.length <= 4 && value.every((entry) => typeof entry === 'number');
    return isShort ? `[${value.join(', ')}]` : `an array of length ${value.length}`;
  }
  return ArrayBuffer.isView(value) ? `a ${value.constructor.name}` : 'an object';
}

/** The error for an argument that is not what it should be. */
export function invalid(name: string, expected: string, found: unknown): WellposedError {
  const isNotFinite = typeof found === 'number' && !Number.isFinite(found);
  const code = isNotFinite ? 'NOT_FINITE' : 'INVALID_ARGUMENT';
  return new WellposedError(code, `${name} must be ${expected}; found ${describe(found)}`);
}

/** The error for arguments that make no sense together. */
export function refusal(message: string): WellposedError {
  return new WellposedError('INVALID_ARGUMENT', message);
}

/** The error for an array of the wrong length. `reason` says where the expected one comes from. */
export function wrongLength(name: string, found: number, expected: number, reason: string): WellposedError {
  return new WellposedError(
    'SHAPE_MISMATCH',
    `${name} has length ${found}; expected ${expected} (${reason})`,
  );
}

export function unsupported(message: string): WellposedError {
  return new WellposedError('UNSUPPORTED', message);
}
