// Writes out factors, part by part, in O(length) time and four bytes a factor beside the output.
//
// The output follows the 256 byte values, and a table holds the address where each symbol starts: the bytes, then the
// factors. Every part is then a copy from between two entries of the table. Both the lookup and the copy tend to miss
// the cache, so copies wait in a batch, where their misses overlap.

import { ensure } from '../host';
import { allocate } from '../memory/arena';
import { prefetch } from '../memory/prefetch';
import { Records, Span } from '../memory/span';

const BATCH: u32 = 256;

@unmanaged
class Copy {
  source: usize;
  count: usize;
}

@unmanaged
export class Expander {
  private readonly starts: Span<usize>;
  private readonly copies: Records<Copy> = Records.allocate<Copy>(BATCH + 2);
  private pending: u32 = 0;
  /** The end of what is written, of what is also pending, and of the output. */
  private written: usize;
  private planned: usize;
  private readonly end: usize;

  constructor(length: u32, maxFactors: u32) {
    const starts = Span.allocate<usize>(u64(maxFactors) + 257);
    const bytes = allocate(u64(length) + 256);
    for (let value: u32 = 0; value <= 256; value++) {
      store<u8>(bytes + value, u8(value));
      starts[value] = bytes + value;
    }
    this.starts = starts;
    this.written = bytes + 256;
    this.planned = bytes + 256;
    this.end = bytes + 256 + length;
  }

  @inline get isFull(): bool {
    return this.planned === this.end;
  }

  /** Appends `symbols` consecutive symbols, which may be none. */
  @inline append(first: u32, symbols: u32): void {
    const source = this.starts[first];
    const count = this.starts[first + symbols] - source;
    ensure(count <= this.end - this.planned);
    const copy = this.copies[this.pending++];
    copy.source = source;
    copy.count = count;
    this.planned += count;
  }

  @inline endFactor(earlier: u32): void {
    this.starts[257 + earlier] = this.planned;
    if (this.pending >= BATCH) this.flush();
  }

  /** Returns the address of the output. */
  finish(): usize {
    ensure(this.isFull);
    this.flush();
    return this.starts[256];
  }

  private flush(): void {
    const copies = this.copies;
    const pending = this.pending;
    let target = this.written;
    for (let i: u32 = 0; i < pending; i++) prefetch(copies[i].source);
    for (let i: u32 = 0; i < pending; i++) {
      const source = copies[i].source;
      const count = copies[i].count;
      if (count <= 32) {
        const high = v128.load(source, 16);
        v128.store(target, v128.load(source));
        v128.store(target, high, 16);
      } else memory.copy(target, source, count);
      target += count;
    }
    this.written = target;
    this.pending = 0;
  }
}
