// The entry `lzslice/decompress`: the decoders alone, for where no bundler leaves the rest out.

export { decompress } from './api/decompress-any.js';
export { decompressStream } from './api/decompress-stream.js';
export { type ErrorCode, LzsliceError } from './base/errors.js';
export type { DecompressOptions } from './base/types.js';
