// Compresses a range of an index, in either format.

import type { CompressedFormat, CompressRangeOptions } from '../base/types.js';
import { checkBaseRange, checkFormat } from '../input/compression.js';
import { checkRange } from '../input/options.js';
import { checkQuery, type Query } from '../input/queries.js';
import type { Block } from '../wasm/block.js';
import { extract } from '../wasm/queries.js';
import { type FrameQuery, writeZstdFrame } from '../zstd/write-frame.js';
import { compressFactors } from './compress-factors.js';

/** A checked request to compress. It is plain data, which can be posted to a thread. */
export interface CompressQuery extends Query, FrameQuery {
  format?: CompressedFormat;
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
