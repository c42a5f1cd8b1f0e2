// What users see of files.
import type { Triplets } from '../operators/matrices/sparse-input.js';
import type { ForeignMatrix } from '../operators/types.js';
import type { NumberArray } from '../runtime/checks.js';

export type FormatName = 'table' | 'json' | 'npy' | 'npz' | 'mtx' | 'mat' | 'png' | 'tiff' | 'jpeg' | 'segy';

/** A path, or the contents of a file. */
export type Source = string | URL | Uint8Array;

/** Bits for each sample of a picture: 8 and 16 are integers, 32 and 64 floating point. */
export type Depth = 8 | 16 | 32 | 64;

/** The headers of a SEG-Y file, byte for byte. */
export interface SegyHeaders {
  /** The textual, binary and extended textual headers. */
  file: Uint8Array;
  /** 240 bytes for each trace. */
  traces: Uint8Array;
}

/** An array with any number of axes, in row-major order. */
export interface DenseArray {
  data: Float64Array;
  shape: number[];
  /** Whether `data` holds a real and an imaginary part for each entry. */
  complex?: boolean;
  columnNames?: string[];
  rowNames?: string[];
  /** The mark before the fraction, where a table showed one. */
  decimal?: '.' | ',';
  depth?: Depth;
  segy?: SegyHeaders;
}

/** `shape` is [height, width] or [height, width, channels]. Integer samples are scaled to run from 0 to 1. */
export interface Image extends DenseArray {
  depth: Depth;
}

/** A matrix by its entries, as `sparse` takes it. */
export interface SparseArray {
  rows: number;
  cols: number;
  row: Int32Array;
  col: Int32Array;
  value: Float64Array;
  /** Whether `value` holds a real and an imaginary part for each entry. */
  complex?: boolean;
}

export type Stored = DenseArray | SparseArray;

/** A vector, an array of rows, an array with a shape, or a sparse matrix. */
export type Writable =
  | NumberArray
  | readonly NumberArray[]
  | ForeignMatrix
  | (Omit<DenseArray, 'data' | 'shape'> & { data: NumberArray; shape: readonly number[] })
  | (Triplets & { complex?: boolean });

export interface TableOptions {
  /** A label that TextDecoder knows, such as 'windows-1251'. */
  encoding?: string;
  /** One character. A space stands for any run of white space. */
  delimiter?: string;
  decimal?: '.' | ',';
  /** How many lines to pass over at the top. */
  skip?: number;
  /** Whether the first row holds the names of the columns. */
  header?: boolean;
  /** Whether the first column holds the names of the rows. */
  labels?: boolean;
  /** Columns to leave out, by name or by number from 1. */
  ignore?: readonly (string | number)[];
  /** Whether to read empty cells, NaN and NA as NaN instead of refusing them. */
  missing?: boolean;
}

export interface ReadOptions extends TableOptions {
  /** By default the contents decide, and then the extension. */
  format?: FormatName;
  /** Which array of an NPZ, MATLAB or JSON file. Needed if there are several. */
  variable?: string;
  /** Told of everything that was skipped or assumed. */
  onNote?: (note: string) => unknown;
}

export interface WriteOptions {
  /** The array's name in an NPZ or MATLAB file; 'x' by default. */
  variable?: string;
  /** For pictures. By default the array's own depth, as far as the format has it. */
  depth?: Depth;
}

export interface Decoding extends ReadOptions {
  note(text: string): void;
  /** The caller needs a vector, which can settle what a comma means. */
  vector?: boolean;
  /** Another file of the same problem has decimal commas. */
  commaIsLikely?: boolean;
}

export interface Encoding extends WriteOptions {
  /** In lower case, without the dot. */
  extension: string;
}
