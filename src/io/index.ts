export { readArray, readImage, readMatrix, readSparse, readVector } from './read.js';
export type {
  DenseArray,
  Depth,
  FormatName,
  Image,
  JpegCoding,
  ReadOptions,
  SegyHeaders,
  Slice,
  Source,
  SparseArray,
  Writable,
  WriteOptions,
} from './types.js';
export type { Matrix } from './views.js';
export { writeArray, writeImage } from './write.js';
