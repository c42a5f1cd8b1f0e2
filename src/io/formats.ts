// The formats, each loaded when it is first needed.
import type { Contents } from './contents.js';
import type { OnDemand } from './slices.js';
import type { Decoding, Encoding, FormatName, Stored } from './types.js';

type Eventually<T> = T | Promise<T>;

/** What the module of a format exports. It decodes the whole file, or fetches what it needs. */
type Codec = (
  | { decode(bytes: Buffer, options: Decoding): Eventually<Stored> }
  | { open(contents: Contents, options: Decoding): Eventually<Stored | OnDemand> }
) & {
  encode?(array: Stored, options: Encoding): Eventually<Uint8Array | Iterable<Uint8Array | string>>;
  /** The names of the arrays in a file that can hold several. */
  variables?(contents: Contents): Eventually<string[]>;
};

interface Format {
  readonly extensions: readonly string[];
  /** How a file begins, as Latin-1 text. */
  readonly signatures?: readonly string[];
  readonly isReadOnly?: boolean;
  readonly load: () => Promise<Codec>;
}

export const FORMATS: Readonly<Record<FormatName, Format>> = {
  table: { extensions: ['csv', 'tsv', 'tab', 'txt', 'dat'], load: () => import('./table/codec.js') },
  json: { extensions: ['json'], load: () => import('./arrays/json.js') },
  npy: { extensions: ['npy'], signatures: ['\x93NUMPY'], load: () => import('./arrays/npy.js') },
  npz: { extensions: ['npz'], signatures: ['PK\x03\x04'], load: () => import('./arrays/npz.js') },
  mtx: {
    extensions: ['mtx', 'mm'],
    signatures: ['%%MatrixMarket'],
    load: () => import('./arrays/matrix-market.js'),
  },
  mat: {
    extensions: ['mat'],
    signatures: ['MATLAB 5.0', 'MATLAB 7.3'],
    load: () => import('./matlab/codec.js'),
  },
  hdf5: {
    extensions: ['h5', 'hdf5', 'hdf', 'he5', 'nxs'],
    signatures: ['\x89HDF\r\n'],
    isReadOnly: true,
    load: () => import('./arrays/hdf5.js'),
  },
  fits: {
    extensions: ['fits', 'fit', 'fts'],
    signatures: ['SIMPLE  ='],
    load: () => import('./arrays/fits.js'),
  },
  xlsx: { extensions: ['xlsx', 'xlsm'], isReadOnly: true, load: () => import('./table/xlsx.js') },
  libsvm: {
    extensions: ['libsvm', 'svm', 'svmlight'],
    isReadOnly: true,
    load: () => import('./arrays/libsvm.js'),
  },
  segy: { extensions: ['sgy', 'segy'], load: () => import('./arrays/segy.js') },
  png: { extensions: ['png'], signatures: ['\x89PNG'], load: () => import('./images/png.js') },
  tiff: {
    extensions: ['tif', 'tiff'],
    signatures: ['II*\0', 'MM\0*', 'II+\0', 'MM\0+'],
    load: () => import('./tiff/codec.js'),
  },
  jpeg: {
    extensions: ['jpg', 'jpeg'],

    signatures: ['\xff\xd8\xff'],
    load: () => import('./images/jpeg.js'),
  },
};

export const FORMAT_NAMES = Object.keys(FORMATS) as FormatName[];

/** In lower case, without the dot, and ignoring a last `.gz`. */
export function extensionOf(path: string): string {
  return /\.(\w+?)(\.gz)?$/.exec(path.toLowerCase())?.[1] ?? '';
}

export function formatOfPath(path: string): FormatName | undefined {
  return FORMAT_NAMES.find((name) => FORMATS[name].extensions.includes(extensionOf(path)));
}

/** One pair could be a time of day in a table. */
function isLibsvm(text: string): boolean {
  const lines = text.split(/\r?\n/).map((line) => line.split('#')[0].trim());
  // The last word may be cut.
  lines.push((lines.pop() ?? '').replace(/\s*\S*$/, ''));
  return (
    lines.every((line) => /^([-+\d.eE]+(\s+(\d+|qid):[-+\d.eE]+)*)?$/.test(line)) &&
    lines.some((line) => line.split(':').length > 2 && !/^\S+(\s+\d\d:\d\d)+$/.test(line))
  );
}

export function formatOfContents(bytes: Buffer): FormatName | undefined {
  const start = bytes.toString('latin1', 0, 64);
  if (/^\s*(\[\s*[-\d[]|\{\s*")/.test(start)) return 'json';
  // The name of an archive's first member follows a header of 30 bytes.
  if (/^PK.{28}(\[Content_Types|_rels\/|docProps\/|xl\/)/s.test(start)) return 'xlsx';
  if (isLibsvm(bytes.toString('latin1'))) return 'libsvm';
  return FORMAT_NAMES.find((name) =>
    FORMATS[name].signatures?.some((signature) => start.startsWith(signature)),
  );
}
