// Builds the enhanced suffix array in O(n) time. Loading runs `suffixTreeLink` too, which checks the ranks.

import { ensure } from '../../base/host';
import { Bytes } from '../../base/memory/list';
import { Span } from '../../base/memory/span';
import { MinTree } from '../../structures/lookup/min-tree';
import { MAX_SUFFIXES, SuffixArrays } from '../../structures/suffix/arrays';
import { Inverter } from '../../structures/suffix/inverse';
import { lcpOffset, ranksOf, SHORT_LCP, shortLcpOffset, storedBytes, totalBytes } from './layout';

export function suffixTreeOpen(arrays: SuffixArrays): Bytes {
  const suffixes = arrays.length + 1;
  const structure = new Bytes(totalBytes(suffixes));
  structure.extend(storedBytes(suffixes));
  // The passes fill both arrays, but not the gap between them, which is saved too.
  memory.fill(ranksOf(structure.address).address(suffixes), 0, lcpOffset(suffixes) - suffixes * 4);
  return structure;
}

/** It works in the place of the LCP array, and so must finish before `suffixTreeFill`. */
export function suffixTreeInverter(structure: Bytes, arrays: SuffixArrays): Inverter {
  return new Inverter(
    arrays,
    ranksOf(structure.address),
    Span.at<u16>(structure.address + lcpOffset(arrays.length + 1)),
  );
}

/** n + 1 steps. */
export function suffixTreeFill(structure: Bytes, arrays: SuffixArrays, from: u32, to: u32): void {
  const lcp = Span.at<u32>(structure.address + lcpOffset(arrays.length + 1));
  for (let rank = from; rank < to; rank++) lcp[rank] = arrays.lcpAt(rank);
}

/** n + 1 steps. */
export function suffixTreeLink(structure: Bytes, length: u32, from: u32, to: u32): void {
  const suffixes = length + 1;
  if (from === 0) {
    ensure(length < MAX_SUFFIXES && structure.size === storedBytes(suffixes));
    structure.extend(totalBytes(suffixes) - structure.size);
  }
  const ranks = ranksOf(structure.address);
  const lcp = Span.at<u32>(structure.address + lcpOffset(suffixes));
  const shortLcp = Span.at<u8>(structure.address + shortLcpOffset(suffixes));
  for (let i = from; i < to; i++) {
    ensure(ranks[i] < suffixes);
    shortLcp[i] = u8(min(lcp[i], SHORT_LCP));
  }
  if (to < suffixes) return;
  new MinTree<u32>(lcp.address(), suffixes).seal();
  new MinTree<u8>(shortLcp.address(), suffixes).seal();
}
