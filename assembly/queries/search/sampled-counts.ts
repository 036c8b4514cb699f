// Line ends or code units by sampling: a table has their count before every so many bytes, and a query reads one stretch
// between two samples. The table is never larger than about a quarter of the index, so a small index of a long text
// reads more. `C` is one of the counters.

import { Bytes } from '../../base/memory/list';
import { Span } from '../../base/memory/span';
import { countSteps } from '../../base/steps';
import { IndexHeader } from '../../base/text/header';
import { CONTEXT_BYTES, contextAfter, counter } from '../../structures/matching/counters';
import { LONG_PIECE, Pieces } from './pieces';

const MIN_SPACING: u32 = 256;
const INDEX_BYTES_PER_SAMPLE: u32 = 16;

@unmanaged
export class SampledCounts<C> {
  private readonly pieces: Pieces;
  private readonly length: u32;
  /** Bytes from one sample to the next. */
  private readonly spacing: u32;
  /** The number of the last sample, which lies at or past the end of the text. */
  private readonly last: u32;
  /** Of the stretch that was read last. */
  private context: u32 = 0;

  constructor(
    index: IndexHeader,
    /** The count before each sample. */
    private readonly samples: Span<u32>,
  ) {
    this.pieces = new Pieces(index);
    this.length = index.length;
    this.spacing = max(MIN_SPACING, index.length / (index.structureBytes / INDEX_BYTES_PER_SAMPLE + 1));
    this.last = index.length / this.spacing + 1;
  }

  /** Makes the table, by one pass over the text. */
  tabulate(): Bytes {
    const table = Bytes.zeroed(u64(this.last + 1) * sizeof<u32>());
    const samples = Span.at<u32>(table.address);
    const spacing = this.spacing;
    const longest = max(spacing, LONG_PIECE - (LONG_PIECE % spacing));
    let sample: u32 = 0;
    for (let start: u32 = 0, size: u32 = 0; start < this.length; start += size) {
      size = min(longest, this.length - start);
      const text = this.read(start, start + size);
      for (let offset: u32 = 0; offset < size; offset += spacing, sample++) {
        const context = offset > 0 ? contextAfter(text, offset) : this.context;
        samples[sample + 1] = samples[sample] + counter<C>().count(text + offset, min(spacing, size - offset), context);
      }
    }
    samples[this.last] = samples[sample];
    return table;
  }

  countBefore(position: u32): u32 {
    if (position === this.length) return this.samples[this.last];
    const past = position % this.spacing;
    const text = this.read(position - past, position);
    return this.samples[position / this.spacing] + counter<C>().count(text, past, this.context);
  }

  /** The position of the one that has `before` others before it. */
  find(before: u32): u32 {
    const samples = this.samples;
    let sample: u32 = 0;
    for (let span = this.last; span > 1; span -= span >> 1) {
      countSteps(1);
      if (samples[sample + (span >> 1)] <= before) sample += span >> 1;
    }
    const start = sample * this.spacing;
    const text = this.read(start, start + min(this.spacing, this.length - start));
    return start + counter<C>().find(text, before - samples[sample], this.context);
  }

  private read(start: u32, end: u32): usize {
    const behind = counter<C>().looksBack ? min(start, CONTEXT_BYTES) : 0;
    const text = this.pieces.read(start - behind, end);
    this.context = contextAfter(text, behind);
    return text + behind;
  }
}
