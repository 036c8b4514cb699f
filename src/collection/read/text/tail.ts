// The text of a tail, which is plain. Its line ends are counted a block at a time, as far as they are asked for.

import { countLineEnds, findLineEnd } from '../../../wasm/segment-reader.js';
import { countLeading } from '../../bisect.js';
import type { Tail } from '../../format/tail.js';
import type { HolderText } from './text.js';

const BLOCK_BYTES = 16_384;

/** By block: the line ends before it. */
const counts = /* @__PURE__ */ new WeakMap<Tail, number[]>();

export function textOfTail(tail: Tail): HolderText {
  const { text } = tail;
  const from = (block: number, end = (block + 1) * BLOCK_BYTES): Uint8Array => text.subarray(block * BLOCK_BYTES, end);
  function countsUpTo(block: number): number[] {
    const sums = counts.get(tail) ?? [0];
    counts.set(tail, sums);
    while (sums.length <= block) sums.push((sums.at(-1) as number) + countLineEnds(from(sums.length - 1)));
    return sums;
  }
  return {
    extract: ({ start, end }) => text.slice(start, end),
    countLineEnds(before) {
      const block = Math.floor(before / BLOCK_BYTES);
      return (countsUpTo(block)[block] as number) + countLineEnds(from(block, before));
    },
    findLineEnd(before) {
      const sums = countsUpTo(Math.floor(text.length / BLOCK_BYTES));
      const block = countLeading(sums, (sum) => sum <= before) - 1;
      return block * BLOCK_BYTES + findLineEnd(from(block), before - (sums[block] as number));
    },
  };
}
