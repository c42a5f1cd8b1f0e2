// What users see of files.
import type { Triplets } from '../operators/matrices/sparse-input.js';
import type { ForeignMatrix } from '../operators/types.js';
import type { NumberArray } from '../runtime/checks.js';

export type FormatName =
  | 'table'
  | 'json'
  | 'npy'
  | 'npz'
  | 'mtx'
  | 'mat'
  | 'png'
  | 'tiff'
  | 'jpeg'
  | 'segy'
  | 'hdf5'
  | 'fits'
  | 'xlsx'
  | 'libsvm';

/** A path, or the contents of a file. */
export type Source = string | URL | Uint8Array;

/** Bits for each sample of a picture: 8 and 16 are integers, 32 and 64 floating point. */
export type Depth = 8 | 16 | 32 | 64;

/** The headers of a SEG-Y file, byte for byte. */
export interface SegyHeaders {
  /** The textual, binary and extended textual headers. */
  file: Uint8Array;
  /** 240 bytes for each trace, and as many again for each additional header that it has. */
  traces: Uint8Array;
}

/** How a JPEG file was compressed. */
export interface JpegCoding {
  /** For each component, brightness first: the 8 × 8 steps of its cosine coefficients, row by row, in levels of 255. */
  quantisation: number[][];
  /** A row and a column at which blocks begin. They are 0 unless the picture was turned. */
  blockOrigin: [row: number, column: number];
}

/**
 * For each axis in turn: an index from 0, which drops the axis; `[start, stop, step]` without the stop itself;
 * or null for all of it. Negative numbers count from the end.
 */
export type Slice = readonly (
  | number
  | null
  | readonly [start: number | null, stop: number | null, step?: number]
)[];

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
  /** In a stack of pictures, how many axes come before the height. */
  pageAxes?: number;
  /** False if the last of two or four channels is a band like the others. */
  alpha?: boolean;
  /** A picture's ICC colour profile, which is carried along and not applied. */
  profile?: Uint8Array;
  jpeg?: JpegCoding;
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
  /** Which array, if there are several: a name, an HDF5 path, a MATLAB field or cell, a sheet or a FITS extension. */
  variable?: string;
  /** Which part of the array. */
  slice?: Slice;
  /** Told of everything that was skipped or assumed. */
  onNote?: (note: string) => unknown;
}

export interface WriteOptions {
  /** The array's name in an NPZ or MATLAB file; 'x' by default. */
  variable?: string;
  /** For pictures. By default the array's own depth, as far as the format has it. */
  depth?: Depth;
  /** For JPEG, from 1 to 100; 95 by default. */
  quality?: number;
}

export interface Decoding extends ReadOptions {
  note(text: string): void;
  /** The caller needs a vector, which can settle what a comma means. */
  vector?: boolean;
  /** Another file of the same problem has decimal commas. */
  commaIsLikely?: boolean;
  /** A row of a table with no values counts as a row. By default, only with `missing`. */
  keepsGaps?: boolean;
  /** Every column of text is wanted, to be written again. */
  keepsText?: boolean;
  /** Whether to read a column as text, given its name and whether most of its values are words. */
  isText?(name: string | undefined, isMostlyWords: boolean): boolean;
  /** Each row is solved by itself, so nothing else would show that a header was taken for one. */
  rowsAreProblems?: boolean;
}

/** A column of a table that holds no numbers. */
export interface TextColumn {
  name: string;
  /** How many columns of numbers come before it. */
  before: number;
  cells: string[];
}

export interface Table extends DenseArray {
  texts?: TextColumn[];
}

export interface Encoding extends WriteOptions {
  /** In lower case, without the dot. */
  extension: string;
}
