// Writes a range of an index as one frame, in slices. src/zstd/write-frame.ts runs them.

import { grammarOf } from '../../backends/grammar/layout';
import { Bytes } from '../../base/memory/list';
import { unset } from '../../base/memory/span';
import { Backend, IndexHeader } from '../../base/text/header';
import { MAX_DISTANCE, windowFor } from '../../coding/zstd/window';
import { FrameFromBytes } from './from-bytes';
import { FrameFromGrammar } from './from-grammar';
import { RangeReader } from './range-reader';
import { Stream } from './stream';

/** Returns the state of the work. Without a base, [baseStart, baseEnd) is empty. */
export function zstdOpen(
  index: IndexHeader,
  start: u32,
  end: u32,
  baseStart: u32,
  baseEnd: u32,
  hasChecksum: bool,
): usize {
  const size = end - start;
  // The start of a huge base is out of any copy's reach, and leaving it out keeps positions within 32 bits.
  const baseSize = size === 0 ? 0 : min(baseEnd - baseStart, min(MAX_DISTANCE, u32.MAX_VALUE - size));
  baseStart = baseEnd - baseSize;
  const reader = new RangeReader(index);
  if (index.backend !== Backend.Grammar) {
    return changetype<usize>(new FrameFromBytes(reader, start, end, baseStart, baseEnd, hasChecksum));
  }
  const stream = new Stream(grammarOf(index), index.root, baseStart, baseSize, start, end, windowFor(baseSize, size));
  return changetype<usize>(new FrameFromGrammar(reader, stream, hasChecksum));
}

/** Runs a slice. Returns the frame after the last one, and until then 0. */
export function zstdAdvance(index: IndexHeader, state: usize): Bytes {
  if (index.backend !== Backend.Grammar) {
    const frame = changetype<FrameFromBytes>(state);
    return frame.advance() ? frame.writer.output : unset<Bytes>();
  }
  const frame = changetype<FrameFromGrammar>(state);
  return frame.advance() ? frame.output : unset<Bytes>();
}
