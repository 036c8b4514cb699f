// The repetitiveness measures of a text, from its suffix and LCP arrays, each in O(n) time.

import { Records, Span } from '../../base/memory/span';
import { SuffixArrays } from '../../structures/suffix/arrays';
import { Child, IntervalWalk } from '../../structures/suffix/intervals';
import { Neighbours, Sources } from '../../structures/suffix/neighbours';

@unmanaged
export class Measures {
  alphabetSize: f64 = 0;
  cdawgEdges: f64 = 0;
  bwtRuns: f64;
  lz77Factors: f64 = 0;
  substringComplexity: f64 = 0;
  readonly walker: IntervalWalk;
  readonly sources: Sources;
  /** They overwrite the LCP array and the spare one. */
  readonly neighbours: Neighbours;
  /** As long as the LCP array. */
  readonly spare: Span<u32>;
  /** Where the next LZ77 factor starts. */
  position: u32 = 0;
  /** How many LCPs are at least the length that `measureComplexity` has come down to. */
  repeated: u32 = 0;

  constructor(readonly arrays: SuffixArrays) {
    this.bwtRuns = arrays.runs;
    const spare = Span.allocate<u32>(arrays.length + 1);
    const sources = new Sources(arrays.text, arrays.length, arrays.length, true);
    this.spare = spare;
    this.sources = sources;
    this.neighbours = new Neighbours(sources, arrays.lcp, spare);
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

/** The candidates for each position's longest earlier match. n steps. */
export function measureNeighbours(measures: Measures, from: u32, to: u32): void {
  const positions = measures.arrays.positions;
  for (let rank = from + 1; rank <= to; rank++) measures.neighbours.add(positions[rank], positions[rank]);
}

/** z77. n steps. */
export function measureLz77(measures: Measures, to: u32): void {
  const sources = measures.sources;
  for (; measures.position < to; measures.lz77Factors++) {
    const position = measures.position;
    const below = sources.matchWith(measures.neighbours.below[position], position);
    measures.position += max<u32>(1, max(below, sources.matchWith(measures.neighbours.above[position], position)));
  }
}

export function measuresFinish(measures: Measures): void {
  measures.walker.release();
  measures.neighbours.release();
  measures.spare.release();
  measures.arrays.lcp.release();
  measures.arrays.positions.release();
}
