// The entry `lzslice`. Every name here is promised to keep working.

export type { AsyncText } from './api/async-text.js';
export { buildIndex } from './api/build-index.js';
export { compressStream } from './api/compress-stream.js';
export { decompress } from './api/decompress-any.js';
export { decompressStream } from './api/decompress-stream.js';
export { type Factor, Factorization, type Part } from './api/factorization.js';
export { loadIndex } from './api/load-index.js';
export { type Measures, measure } from './api/measure.js';
export { phrases } from './api/phrases.js';
export { SuffixIndex, TextIndex } from './api/text-index.js';
export { compress, factorize } from './api/without-index.js';
export { type ErrorCode, LzsliceError } from './base/errors.js';
export type { PhraseOptions, PhraseScheme, Phrases } from './base/phrases.js';
export type {
  Backend,
  BuildOptions,
  Bytes,
  CompressedFormat,
  CompressOptions,
  CompressRangeOptions,
  CompressStreamOptions,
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
} from './base/types.js';
export type { Difference, DiffOptions } from './diff/types.js';
export { diff } from './diff.js';
export type { FindOptions, Line, MatchOptions } from './search/types.js';
