// `decompressStream`: frames of both formats in a row, as gzip and zstd read files that were joined.

import { LzsliceError } from '../base/errors.js';
import { checkLimit, DEFAULT_MAX_LENGTH, PLAIN_TEXT_LIMIT } from '../base/limits.js';
import type { Bytes, DecompressOptions } from '../base/types.js';
import { Allowance } from '../format/allowance.js';
import { hex } from '../format/envelope.js';
import { opensOwnFrame, readOwnFrame } from '../format/frame-in-stream.js';
import { concatenate, viewBinary } from '../input/bytes.js';
import { checkDecompress } from '../input/compression.js';
import type { Conversion, Feed } from '../input/feed.js';
import { transformBy } from '../task/transform.js';
import { zstdReader } from '../wasm/zstd-reader.js';
import { isZstd, MAGIC_BYTES } from '../zstd/magic.js';
import { FrameReader } from '../zstd/read-frames.js';

/** @internal What the stream fails with when it refuses its data. The command words these for a file. */
export interface FrameError extends LzsliceError {
  /** Where the frame starts. */
  offset: number;
  /** If no frame starts there: the first bytes that do, which are none for an empty input. */
  found?: Uint8Array;
}

/** Enough to tell another program's format by. */
const FOUND_BYTES = 8;

/** Without `maxLength` the length is free, and what a stranger's few bytes must not decide is the memory. */
function allowanceFor(maxLength: number | undefined, base: Uint8Array): Allowance {
  if (maxLength !== undefined) return new Allowance(maxLength);
  const bytes = Math.max(DEFAULT_MAX_LENGTH, 2 * base.length);
  const scope = 'for a window or a frame that a stream holds, unless maxLength is given';
  return new Allowance(Number.POSITIVE_INFINITY, { bytes, scope });
}

function* refuseForeign(feed: Feed): Conversion<never> {
  yield* feed.wait(FOUND_BYTES);
  const found = feed.peek(FOUND_BYTES).slice();
  const problem =
    feed.position > 0
      ? `ends at byte ${feed.position}, and the trailing bytes are not a frame: they start with ${hex(found)}`
      : `should start with a frame of zstd or of lzslice, found ${hex(found) || 'no bytes'}`;
  throw Object.assign(new LzsliceError('CORRUPT_DATA', `the compressed data ${problem}`), { found });
}

/** zstd's reader names the place of a fault itself. */
function* readLocatingFaults(feed: Feed, allowance: Allowance): Conversion {
  const offset = feed.position;
  try {
    yield* readOwnFrame(feed, allowance);
  } catch (error) {
    if (offset === 0 || !(error instanceof LzsliceError) || error.code === 'TOO_LARGE') throw error;
    throw new LzsliceError(error.code, `from byte ${offset} on, ${error.message}`);
  }
}

function* readFrames(feed: Feed, base: Uint8Array, allowance: Allowance): Conversion {
  const machine = zstdReader.workspaces.take();
  let offset = 0;
  try {
    const reader = new FrameReader(machine, feed, base, allowance, true);
    do {
      offset = feed.position;
      yield* feed.wait(MAGIC_BYTES);
      const magic = feed.peek(MAGIC_BYTES);
      if (isZstd(magic)) yield* reader.read();
      else yield* opensOwnFrame(magic) ? readLocatingFaults(feed, allowance) : refuseForeign(feed);
      yield 0;
    } while (yield* feed.wait(1));
  } catch (error) {
    throw error instanceof LzsliceError ? Object.assign(error, { offset }) : error;
  } finally {
    zstdReader.workspaces.giveBack(machine);
  }
}

/**
 * A stream from frames of either format, any number in a row, to their content. A zstd frame comes out a block at a
 * time, in memory that follows its window. A frame of lzslice's own format is held whole. An empty input gets
 * CORRUPT_DATA.
 */
export function decompressStream(
  options?: DecompressOptions,
): TransformStream<Exclude<Bytes, string>, Uint8Array<ArrayBuffer>> {
  const view = checkDecompress(options);
  checkLimit(view.length, PLAIN_TEXT_LIMIT);
  const allowance = allowanceFor(options?.maxLength, view);
  const base = concatenate([view]);
  return transformBy(
    (chunk) => [viewBinary(chunk, 'a chunk of the compressed data')],
    (feed) => readFrames(feed, base, allowance),
  );
}
