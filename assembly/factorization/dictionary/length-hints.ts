// Tells which prefixes of a word may be in a set of strings of 1 to 16 bytes, by a few loads and without a branch.
//
// A string marks its length in one cell, which a hash of its first few bytes chooses: its head. The hints for a word are
// the marks at each of its possible heads. They never miss a string of the set, and the longest is usually right.

import { allocateZeroedBy, Chores } from '../../base/memory/chores';
import { Span, unset } from '../../base/memory/span';

/** Hex digit l - 1, from the right, is one less than the length of the head of a string of l bytes. */
const HEADS: u64 = (u64(0xfbbbb777) << 32) | 0x75543210;

const MULTIPLIER: u64 = (u64(0x9e3779b9) << 32) | 0x7f4a7c15;

@unmanaged
export class LengthHints {
  /** Bit l - 1 stands for a string of l bytes. */
  private cells: Span<u16> = unset<Span<u16>>();
  private shift: u64 = 0;

  /** Empties the set, and makes it fit `capacity` strings, a power of two. */
  open(capacity: u32, chores: Chores): void {
    // More cells give fewer false hints, which pays while they fit in the cache.
    const count = capacity < 1 << 17 ? 2 * capacity : capacity;
    this.cells = Span.at<u16>(allocateZeroedBy(chores, 2 * u64(count)));
    this.shift = 32 + clz(count - 1);
  }

  release(): void {
    this.cells.release();
  }

  @inline add(word: usize, length: u32): void {
    const head = 1 + (u32(HEADS >> (4 * (length - 1))) & 15);
    const cell = this.cellOf(load<u64>(word), load<u64>(word, 8), head);
    this.cells[cell] |= u16(u32(1) << (length - 1));
  }

  /** Bit l is set if the first l bytes at `word` may be in the set. */
  @inline lengthsOf(word: usize): u32 {
    const cells = this.cells;
    const low = load<u64>(word);
    const high = load<u64>(word, 8);
    const lengths =
      (u32(cells[this.cellOf(low, high, 2)]) & 0x0002) |
      (u32(cells[this.cellOf(low, high, 3)]) & 0x0004) |
      (u32(cells[this.cellOf(low, high, 4)]) & 0x0008) |
      (u32(cells[this.cellOf(low, high, 5)]) & 0x0010) |
      (u32(cells[this.cellOf(low, high, 6)]) & 0x0060) |
      (u32(cells[this.cellOf(low, high, 8)]) & 0x0780) |
      (u32(cells[this.cellOf(low, high, 12)]) & 0x7800) |
      (u32(cells[this.cellOf(low, high, 16)]) & 0x8000);
    // A single byte is not worth a load.
    return 2 * lengths + 2;
  }

  /** Shifting the multiplier drops the bytes past the head from a product. */
  @inline private cellOf(low: u64, high: u64, head: u32): u32 {
    const shortened = MULTIPLIER << (-8 * head);
    const long = (rotl(low * MULTIPLIER, 32) + high * shortened) * MULTIPLIER;
    return u32(select(long, low * shortened, head > 8) >> this.shift);
  }
}
