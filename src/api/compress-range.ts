// Compresses a range of an index, in either format.

import type { CompressedFormat, CompressRangeOptions, Range } from '../base/types.js';
import { isBinary } from '../input/bytes.js';
import { checkFormat, invalidBase } from '../input/compression.js';
import { checkOffset, checkRange } from '../input/options.js';
import { checkQuery, type Query } from '../input/queries.js';
import type { Block } from '../wasm/block.js';
import { extract } from '../wasm/queries.js';
import { type FrameQuery, writeZstdFrame } from '../zstd/write-frame.js';
import { compressFactors } from './compress-factors.js';

/** A checked request to compress. It is plain data, which can be posted to a thread. */
export interface CompressQuery extends Query, FrameQuery {
  format?: CompressedFormat;
}

function checkBaseRange(length: number, base: Range): Range {
  if (typeof base !== 'object' || base === null || Array.isArray(base) || isBinary(base)) {
    throw invalidBase('a range of the index, as { start, end }', base);
  }
  const start = checkOffset('base.start', base.start, 0, length);
  return { start, end: checkOffset('base.end', base.end, start, length) };
}

/** Checks the arguments of `compress` on an index of `length` bytes. */
export function checkCompress(
  length: number,
  start: number | undefined,
  end: number | undefined,
  options: CompressRangeOptions | undefined,
): CompressQuery {
  const query = checkQuery(checkRange(length, start, end), options, 'lzd');
  const format = checkFormat(options);
  const { base, checksum } = options ?? {};
  return { ...query, format, base: base === undefined ? undefined : checkBaseRange(length, base), checksum };
}

export function compressRange(block: Block, query: CompressQuery): Uint8Array<ArrayBuffer> {
  if (query.format === 'zstd') return writeZstdFrame(block, query);
  return compressFactors(block, query, () => extract(block, query));
}
