// Writes out factors, part by part, in O(length) time and four bytes a factor beside the output.
//
// The output follows the 256 byte values, and a table holds the address where each symbol starts: the bytes, then the
// factors. Every part is then a copy from between two entries of the table. Both the lookup and the copy tend to miss
// the cache, so parts wait in a batch, and a tight loop over it lets the misses of each kind overlap.

import { ensure } from '../../base/host';
import { allocate } from '../../base/memory/arena';
import { Records, Span } from '../../base/memory/span';

export const BATCH: u32 = 256;

/** The bytes that one slice writes. */
const SLICE: u32 = 1 << 19;

/** One symbol or none, and once they are looked up, consecutive bytes of memory. */
@unmanaged
class Part {
  first: u32;
  count: u32;

  @inline set(first: u32, count: u32): void {
    this.first = first;
    this.count = count;
  }
}

@unmanaged
export class Expander {
  private readonly starts: Span<u32>;
  /** The caller puts a batch here: for each part a symbol, or none. Every two parts make a factor. */
  readonly parts: Records<Part> = Records.allocate<Part>(BATCH);
  /** The parts of the batch, and how many of them have been written. */
  private count: u32 = 0;
  private written: u32 = 0;
  /** The symbol that the next batch's first factor will be. */
  private next: u32 = 256;
  /** Addresses: how far the output is written, and where it ends. */
  private target: u32;
  private readonly end: u32;

  constructor(
    length: u32,
    maxFactors: u32,
    /** A right part is cut to this many bytes. LZW's is the first byte of a factor, which may be its own. */
    private readonly maxRight: u32,
  ) {
    // The bytes, the factors, their end, and the first part of a factor too many.
    const starts = Span.allocate<u32>(u64(maxFactors) + 258);
    const bytes = u32(allocate(u64(length) + 256));
    for (let value: u32 = 0; value <= 256; value++) {
      store<u8>(bytes + value, u8(value));
      starts[value] = bytes + value;
    }
    this.starts = starts;
    this.target = bytes + 256;
    this.end = bytes + 256 + length;
  }

  /** Whether the factors so far make up the whole length. */
  get isFull(): bool {
    return this.starts[this.next] === this.end;
  }

  /** Where a slice that starts now must stop. */
  get sliceEnd(): u32 {
    return this.target + min(SLICE, this.end - this.target);
  }

  /** Returns the address of the output. */
  finish(): usize {
    ensure(this.isFull);
    return this.starts[256];
  }

  /** Takes the first `count` of `parts` as the next batch. The one before has been written. */
  lookUp(count: u32): void {
    const starts = this.starts;
    const parts = this.parts;
    const next = this.next;
    const end = this.end;
    const maxRight = this.maxRight;
    for (let i: u32 = 0, target = this.target; i < count; i++) {
      const part = parts[i];
      const source = starts[part.first];
      const size = min(starts[part.first + part.count] - source, select(maxRight, u32.MAX_VALUE, i & 1));
      ensure(size <= end - target);
      part.set(source, size);
      target += size;
      starts[next + 1 + i / 2] = target;
    }
    this.next = next + count / 2;
    this.count = count;
    this.written = 0;
  }

  /** Writes the batch, but no long part past the address `stop`. Returns whether the slice may take another batch. */
  write(stop: u32): bool {
    const parts = this.parts;
    const count = this.count;
    let target = this.target;
    let i = this.written;
    for (; i < count; i++) {
      const source = parts[i].first;
      const whole = parts[i].count;
      v128.store(target, v128.load(source));
      let done: u32 = 16;
      for (; done < whole && target + done < stop; done += 16) v128.store(target + done, v128.load(source + done));
      if (done < whole) {
        parts[i].set(source + done, whole - done);
        target += done;
        break;
      }
      target += whole;
    }
    this.target = target;
    this.written = i;
    return i === count && target <= stop;
  }
}
