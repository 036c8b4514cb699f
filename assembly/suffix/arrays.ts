// The suffix array and LCP array that three backends and `measure` are built from, in O(n) time and 13n bytes.
//
// The text ends in a virtual terminator that sorts first, so there are n + 1 suffixes and rank 0 is the empty one.
// LCP comes by way of the permuted LCP array (Kärkkäinen, Manzini and Puglisi).

import { Bytes } from '../memory/list';
import { AHEAD, prefetch } from '../memory/prefetch';
import { Span, unset } from '../memory/span';
import { commonPrefix } from '../text/compare';
import { SortLevel } from './sais';

/** Set in an LCP entry whose rank starts a run of the BWT. */
export const RUN_START: u32 = 1 << 31;

/** Ranks and positions fit in 28 bits, which the CDAWG's records rely on. */
export const MAX_SUFFIXES: u32 = (1 << 28) - 1;

@unmanaged
export class SuffixArrays {
  readonly text: Span<u8>;
  readonly length: u32;
  /** The position of each rank's suffix. */
  readonly positions: Span<u32>;
  /** By rank: the common prefix with the suffix one rank lower, and RUN_START. */
  lcp: Span<u32> = unset<Span<u32>>();
  /** By position: first the position of the suffix one rank lower, then the entry of `lcp`. */
  permuted: Span<u32> = unset<Span<u32>>();
  /** Runs of the BWT. */
  runs: u32 = 0;

  constructor(text: Bytes) {
    this.text = Span.at<u8>(text.address);
    this.length = text.size;
    this.positions = Span.allocate<u32>(u64(text.size) + 1);
  }

  @inline lcpAt(rank: u32): u32 {
    return this.lcp[rank] & ~RUN_START;
  }
}

export function suffixArraysOpen(text: Bytes): SuffixArrays {
  const arrays = new SuffixArrays(text);
  arrays.positions[0] = text.size;
  return arrays;
}

/** The first level of suffix sorting, for a text that is not empty. */
export function sortOpen(arrays: SuffixArrays): SortLevel {
  return new SortLevel(arrays.text.address(), false, arrays.length, 256, Span.at<u32>(arrays.positions.address(1)));
}

/** n steps. */
export function lcpLinkNeighbours(arrays: SuffixArrays, from: u32, to: u32): void {
  if (from === 0) {
    arrays.lcp = Span.allocate<u32>(arrays.length + 1);
    arrays.permuted = Span.allocate<u32>(arrays.length + 1);
    arrays.permuted[arrays.length] = RUN_START;
    arrays.runs = 1;
  }
  const positions = arrays.positions;
  const permuted = arrays.permuted;
  for (let rank = from; rank < to; rank++) permuted[positions[rank + 1]] = positions[rank];
}

/** n steps. */
export function lcpCompare(arrays: SuffixArrays, from: u32, to: u32): void {
  const text = arrays.text;
  const permuted = arrays.permuted;
  let common = from === 0 ? 0 : permuted[from - 1] & ~RUN_START;
  for (let position = from; position < to; position++) {
    if (position % AHEAD === 0) {
      for (let next = position, stop = min(to, position + AHEAD); next < stop; next++)
        prefetch(text.address(permuted[next]));
    }
    const neighbour = permuted[position];
    common -= u32(common > 0);
    // Inside a run, both suffixes are those of the last step less their first byte.
    if (position > 0 && neighbour > 0 && text[position - 1] === text[neighbour - 1]) {
      permuted[position] = common;
      continue;
    }
    const limit = arrays.length - max(position, neighbour) - common;
    common += commonPrefix(text.address(position + common), text.address(neighbour + common), limit);
    permuted[position] = common | RUN_START;
    arrays.runs++;
  }
}

/** n + 1 steps. */
export function lcpPermute(arrays: SuffixArrays, from: u32, to: u32): void {
  const positions = arrays.positions;
  const permuted = arrays.permuted;
  const lcp = arrays.lcp;
  for (let rank = from; rank < to; rank++) lcp[rank] = permuted[positions[rank]];
}

/** Writes a slice of the inverse suffix array, of n + 1 steps, to `ranks`. */
export function invert(arrays: SuffixArrays, ranks: Span<u32>, from: u32, to: u32): void {
  const positions = arrays.positions;
  for (let rank = from; rank < to; rank++) ranks[positions[rank]] = rank;
}
