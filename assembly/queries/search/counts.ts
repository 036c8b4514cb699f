// Turns positions into counts of line ends or of code units, and back. `table` is from an `update` kernel for the grammar,
// and from a `sample` kernel for the other backends.

import { GrammarCounts, updateCounts } from '../../backends/grammar/search/counts';
import { Bytes } from '../../base/memory/list';
import { Span, unset } from '../../base/memory/span';
import { IndexHeader } from '../../base/text/header';
import { ON_GRAMMAR } from '../../base/text/served';
import { CodeUnits, LineEnds } from '../../structures/matching/counters';
import { SampledCounts } from './sampled-counts';

/** `position` is at most the text's length. */
function countBefore<C>(index: IndexHeader, table: usize, position: u32): u32 {
  if (position === 0) return 0;
  if (ON_GRAMMAR) return new GrammarCounts<C>(index, table).countBefore(position);
  return new SampledCounts<C>(index, Span.at<u32>(table)).countBefore(position);
}

/** The position of the one that has `before` others before it. The text has that many. */
function find<C>(index: IndexHeader, table: usize, before: u32): u32 {
  if (ON_GRAMMAR) return new GrammarCounts<C>(index, table).find(before);
  return new SampledCounts<C>(index, Span.at<u32>(table)).find(before);
}

export function updateLineCounts(index: IndexHeader, table: usize, count: u32): Bytes | null {
  return updateCounts<LineEnds>(index, table, count);
}

export function sampleLineEnds(index: IndexHeader): Bytes {
  return new SampledCounts<LineEnds>(index, unset<Span<u32>>()).tabulate();
}

export function lineEndsBefore(index: IndexHeader, table: usize, position: u32): u32 {
  return countBefore<LineEnds>(index, table, position);
}

export function lineEnd(index: IndexHeader, table: usize, before: u32): u32 {
  return find<LineEnds>(index, table, before);
}

export function updateUnitCounts(index: IndexHeader, table: usize, count: u32): Bytes | null {
  return updateCounts<CodeUnits>(index, table, count);
}

export function sampleUnits(index: IndexHeader): Bytes {
  return new SampledCounts<CodeUnits>(index, unset<Span<u32>>()).tabulate();
}

export function unitsBefore(index: IndexHeader, table: usize, position: u32): u32 {
  return countBefore<CodeUnits>(index, table, position);
}

/** Where the character of a unit starts. */
export function unitStart(index: IndexHeader, table: usize, before: u32): u32 {
  return find<CodeUnits>(index, table, before);
}
