// The entry `lzslice`. Every name here is promised to keep working.

export { buildIndex } from './build-index.js';
export { decompress } from './decompress-data.js';
export { type ErrorCode, LzsliceError } from './errors.js';
export { type Factor, Factorization, type Part } from './factorization.js';
export { loadIndex } from './load-index.js';
export { type Measures, measure } from './measure.js';
export { SuffixIndex, TextIndex } from './text-index.js';
export type {
  Backend,
  BuildOptions,
  Bytes,
  DecompressOptions,
  LoadOptions,
  MeasureOptions,
  ProfileOptions,
  Progress,
  QueryOptions,
  Range,
  Scheme,
  SchemeOptions,
  Source,
  Strategy,
} from './types.js';
export { compress, factorize } from './without-index.js';
