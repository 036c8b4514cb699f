// Reading bytes and bits that nobody vouches for. Loads may stray up to 16 bytes before the input and 16 after it,
// which the arena allows for. Input whose meaning would depend on those bytes is rejected.

import { bitLength } from '../../base/bits';
import { ensure } from '../../base/host';
import { lowBits } from './format';

@unmanaged
export class Input {
  address: usize = 0;
  left: u32 = 0;

  aim(address: usize, size: u32): void {
    this.address = address;
    this.left = size;
  }

  /** Returns the address of the next `count` bytes. */
  take(count: u32): usize {
    ensure(count <= this.left);
    this.left -= count;
    this.address += count;
    return this.address - count;
  }

  /** A little-endian number of up to four bytes. */
  number(bytes: u32): u32 {
    return lowBits(load<u32>(this.take(bytes)), 8 * bytes);
  }
}

/** At least 57 bits from a position on, which may be a little below 0. */
export function bitsAt(stream: usize, position: i32): u64 {
  return load<u64>(stream + (position >> 3)) >> (position & 7);
}

/** Entropy-coded streams are read backward, from below their highest set bit. This is that bit's position. */
export function streamTop(stream: usize, size: u32): i32 {
  ensure(size > 0);
  const last: u32 = load<u8>(stream + size - 1);
  ensure(last !== 0);
  return 8 * (size - 1) + bitLength(last) - 1;
}
