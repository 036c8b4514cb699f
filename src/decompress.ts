// The entry `lzslice/decompress`: the decoder alone.

export { decompress } from './decompress-data.js';
export { type ErrorCode, LzsliceError } from './errors.js';
export type { DecompressOptions } from './types.js';
