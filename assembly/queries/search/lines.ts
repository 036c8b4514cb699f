// Turns positions into counts of line ends and back. `table` is from `updateLineCounts` for the grammar, and from
// `sampleLineEnds` for the other backends.

import { GrammarLines } from '../../backends/grammar/search/lines';
import { Bytes } from '../../base/memory/list';
import { Span, unset } from '../../base/memory/span';
import { IndexHeader } from '../../base/text/header';
import { ON_GRAMMAR } from '../../base/text/served';
import { SampledLines } from './sampled-lines';

export function sampleLineEnds(index: IndexHeader): Bytes {
  return new SampledLines(index, unset<Span<u32>>()).tabulate();
}

/** `position` is at most the text's length. */
export function lineEndsBefore(index: IndexHeader, table: usize, position: u32): u32 {
  if (position === 0) return 0;
  if (ON_GRAMMAR) return new GrammarLines(index, table).countBefore(position);
  return new SampledLines(index, Span.at<u32>(table)).countBefore(position);
}

/** The position of the line end that has `before` others before it. The text has that many. */
export function lineEnd(index: IndexHeader, table: usize, before: u32): u32 {
  if (ON_GRAMMAR) return new GrammarLines(index, table).find(before);
  return new SampledLines(index, Span.at<u32>(table)).find(before);
}
