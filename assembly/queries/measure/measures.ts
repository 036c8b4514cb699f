// The repetitiveness measures of a text, from its suffix and LCP arrays, each in O(n) time.

import { List } from '../../base/memory/list';
import { Records, Span } from '../../base/memory/span';
import { commonPrefix } from '../../base/text/compare';
import { SuffixArrays } from '../../structures/suffix/arrays';
import { Child, IntervalWalk } from '../../structures/suffix/intervals';

@unmanaged
class Suffix {
  position: u32;
}

@unmanaged
export class Measures {
  alphabetSize: f64 = 0;
  cdawgEdges: f64 = 0;
  bwtRuns: f64;
  lz77Factors: f64 = 0;
  substringComplexity: f64 = 0;
  readonly walker: IntervalWalk;
  /** Suffixes of lower rank that start earlier than all ranked between, the nearest last. */
  readonly earlier: List<Suffix> = new List<Suffix>(1024);
  /** As long as the LCP array. */
  readonly spare: Span<u32>;
  /** Where the next LZ77 factor starts. */
  position: u32 = 0;
  /** How many LCPs are at least the length that `measureComplexity` has come down to. */
  repeated: u32 = 0;

  constructor(readonly arrays: SuffixArrays) {
    this.bwtRuns = arrays.runs;
    this.spare = Span.allocate<u32>(arrays.length + 1);
    this.walker = new IntervalWalk(arrays);
  }

  visit(_number: u32, depth: u32, _children: Records<Child>, count: u32): void {
    this.cdawgEdges += count;
    if (depth === 0) this.alphabetSize = count - 1;
  }
}

export function measuresOpen(arrays: SuffixArrays): Measures {
  return new Measures(arrays);
}

/** σ and e. n + 1 steps. */
export function measureCdawg(measures: Measures, from: u32, to: u32): void {
  measures.walker.advance<Measures>(measures, from, to);
}

/** Readies the spare array for `measureLcpCounts`. n + 1 steps. */
export function measureClearCounts(measures: Measures, from: u32, to: u32): void {
  memory.fill(measures.spare.address(from), 0, (to - from) * 4);
}

/** How often each length occurs in the LCP array. n + 1 steps. */
export function measureLcpCounts(measures: Measures, from: u32, to: u32): void {
  const arrays = measures.arrays;
  const counts = measures.spare;
  for (let rank = from; rank < to; rank++) counts[arrays.lcpAt(rank)] += 1;
}

/**
 * δ, the greatest d_k / k. The distinct substrings of length k are the n - k + 1 less one for each LCP of k or more.
 * n steps, from the longest k down.
 */
export function measureComplexity(measures: Measures, from: u32, to: u32): void {
  for (let step = from; step < to; step++) {
    const k = measures.arrays.length - step;
    measures.repeated += measures.spare[k];
    measures.substringComplexity = max(measures.substringComplexity, f64(step + 1 - measures.repeated) / f64(k));
  }
}

/**
 * Finds the two candidates for each position's longest earlier match (Kärkkäinen, Kempa and Puglisi): its nearest
 * neighbours in rank that start earlier. They overwrite the LCP array and the spare one. n steps.
 */
export function measureNeighbours(measures: Measures, from: u32, to: u32): void {
  const arrays = measures.arrays;
  const earlier = measures.earlier;
  const below = arrays.lcp;
  const above = measures.spare;
  for (let rank = from + 1; rank <= to; rank++) {
    const position = arrays.positions[rank];
    while (earlier.count > 0 && earlier.last().position > position) above[earlier.pop().position] = position;
    below[position] = earlier.count > 0 ? earlier.last().position : position;
    above[position] = position;
    earlier.push().position = position;
  }
}

/** z77. n steps. */
export function measureLz77(measures: Measures, to: u32): void {
  const arrays = measures.arrays;
  for (; measures.position < to; measures.lz77Factors++) {
    const position = measures.position;
    const below = matchWith(arrays, arrays.lcp[position], position);
    measures.position += max<u32>(1, max(below, matchWith(arrays, measures.spare[position], position)));
  }
}

/** A position that has no such neighbour stands in for it itself. */
function matchWith(arrays: SuffixArrays, earlier: u32, position: u32): u32 {
  if (earlier === position) return 0;
  return commonPrefix(arrays.text.address(earlier), arrays.text.address(position), arrays.length - position);
}

export function measuresFinish(measures: Measures): void {
  measures.walker.release();
  measures.earlier.release();
  measures.spare.release();
  measures.arrays.lcp.release();
  measures.arrays.positions.release();
}
