// Finds up to eight short needles at once, 16 positions a step. Each byte of a needle is one of a set.
//
// A needle is a bit. The first three bytes at each position are looked up by their halves in tables of 16 entries, as
// Hyperscan's Teddy does, and the few positions that pass are then checked byte by byte.

import { Bytes } from '../../base/memory/list';
import { countSteps } from '../../base/steps';

export const NEEDLE_BYTES: u32 = 8;
export const MOST_NEEDLES: u32 = 8;

const SIFTED_BYTES: u32 = 3;

/** By offset in a needle and by byte: the needles that allow the byte there. The small tables follow that one. */
@unmanaged
export class Needles {
  /** Takes the first table, and adds the others to it. */
  static from(table: Bytes): Needles {
    table.extendZeroed(32 * SIFTED_BYTES);
    changetype<Needles>(table.address).fillHalves();
    return changetype<Needles>(table.address);
  }

  private fillHalves(): void {
    for (let offset: u32 = 0; offset < SIFTED_BYTES; offset++) {
      for (let byte: u32 = 0; byte < 256; byte++) {
        const low = this.halves + 32 * offset + (byte & 15);
        const high = this.halves + 32 * offset + 16 + (byte >> 4);
        store<u8>(low, load<u8>(low) | this.allowing(offset, byte));
        store<u8>(high, load<u8>(high) | this.allowing(offset, byte));
      }
    }
  }

  /** A bit for each of 16 positions at which a needle starts. It reads NEEDLE_BYTES more. */
  @inline startsAt(bytes: usize): u32 {
    let starts = this.sift(v128.load(bytes), v128.load(bytes, 1), v128.load(bytes, 2));
    for (let left = starts; left !== 0; left &= left - 1) {
      if (!this.opens(load<u64>(bytes + ctz(left)))) starts ^= 1 << ctz(left);
    }
    return starts;
  }

  /** Whether one starts in the last seven of eight bytes, which eight others follow. */
  @inline crosses(before: u64, after: u64): bool {
    const first = i64x2.replace_lane(i64x2.splat(before), 1, after);
    const second = i8x16.shuffle(first, first, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 0);
    const third = i8x16.shuffle(first, first, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 0, 1);
    for (let left = this.sift(first, second, third) & 0xfe; left !== 0; left &= left - 1) {
      const bits = u64(8 * ctz(left));
      if (this.opens((before >> bits) | (after << (64 - bits)))) return true;
    }
    return false;
  }

  @inline private get halves(): usize {
    return changetype<usize>(this) + 256 * NEEDLE_BYTES;
  }

  @inline private allowing(offset: u32, byte: u32): u8 {
    return load<u8>(changetype<usize>(this) + 256 * offset + byte);
  }

  @inline private lookUp(offset: u32, bytes: v128): v128 {
    const table = this.halves + 32 * offset;
    const low = i8x16.swizzle(v128.load(table), v128.and(bytes, i8x16.splat(15)));
    return v128.and(low, i8x16.swizzle(v128.load(table, 16), v128.and(i16x8.shr_u(bytes, 4), i8x16.splat(15))));
  }

  @inline private sift(first: v128, second: v128, third: v128): u32 {
    countSteps(1);
    const needles = v128.and(this.lookUp(0, first), v128.and(this.lookUp(1, second), this.lookUp(2, third)));
    return i8x16.bitmask(i8x16.eq(needles, i8x16.splat(0))) ^ 0xffff;
  }

  @inline private opens(bytes: u64): bool {
    let needles: u32 = 0xff;
    for (let offset: u32 = 0; offset < NEEDLE_BYTES && needles !== 0; offset++, bytes >>= 8) {
      needles &= this.allowing(offset, u32(bytes) & 255);
    }
    return needles !== 0;
  }
}
