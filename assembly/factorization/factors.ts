// A factorization in progress.

import { Chores, resizeBy } from '../base/memory/chores';
import { Span, unset } from '../base/memory/span';
import { Scheme } from './scheme';

const FIRST_CAPACITY: u32 = 2048;

/** A part is 0 for nothing, k for factor k (from 1), or this for a byte. */
export function bytePart(byte: u8): i32 {
  return -1 - i32(byte);
}

@unmanaged
export class Factors {
  count: u32 = 0;
  /** Factor k is at index k - 1. */
  lengths: Span<u32> = Span.allocate<u32>(FIRST_CAPACITY);
  left: Span<i32> = Span.allocate<i32>(FIRST_CAPACITY);
  right: Span<i32> = Span.allocate<i32>(FIRST_CAPACITY);
  private capacity: u32 = FIRST_CAPACITY;
  /** A scheme returns once it has reached this position, and can be called again. */
  pausePosition: u32;

  constructor(
    readonly scheme: Scheme,
    /** Where the next factor starts. */
    public position: u32,
    readonly end: u32,
  ) {
    this.pausePosition = end;
  }

  @inline get remaining(): u32 {
    return this.end - this.position;
  }

  @inline get running(): bool {
    return this.position < this.pausePosition;
  }

  /** Makes the scheme return once its factors cover `bytes` more bytes, or the rest of the range. */
  @inline pauseAfter(bytes: u32): void {
    this.pausePosition = this.position + min(bytes, this.remaining);
  }

  /** Makes the scheme return after the factor that it is making. */
  @inline interrupt(): void {
    this.pausePosition = 0;
  }

  @inline get wasInterrupted(): bool {
    return this.pausePosition === 0;
  }

  /** How many bytes an entry takes from the factor after its own, outside LZMW: one in LZW, and else none. */
  @inline get overlap(): u32 {
    return u32(this.scheme === Scheme.Lzw);
  }

  /** Entry y is factor y. LZMW adds factor y + 1 to it, and LZW the first byte of that factor. */
  @inline entryLength(entry: u32): u32 {
    return this.lengths[entry - 1] + (this.scheme === Scheme.Lzmw ? this.lengths[entry] : this.overlap);
  }

  @inline push(left: i32, right: i32, length: u32): void {
    const count = this.count;
    if (count === this.capacity) this.reserve(1);
    this.lengths[count] = length;
    this.left[count] = left;
    this.right[count] = right;
    this.count = count + 1;
    this.position += length;
  }

  reserve(extra: u32): void {
    while (this.growFor(extra, unset<Chores>()));
  }

  /** Grows once, and returns true, if there is no room for `extra` more factors. */
  growFor(extra: u32, chores: Chores): bool {
    if (this.count + extra <= this.capacity) return false;
    this.capacity *= this.capacity < 1 << 15 ? 4 : 2;
    const used = 4 * this.count;
    const bytes = 4 * u64(this.capacity);
    this.lengths = Span.at<u32>(resizeBy(chores, this.lengths.address(), used, bytes));
    this.left = Span.at<i32>(resizeBy(chores, this.left.address(), used, bytes));
    this.right = Span.at<i32>(resizeBy(chores, this.right.address(), used, bytes));
    return true;
  }
}
