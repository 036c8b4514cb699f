// The pattern's substrings of one length, as a bitmap of their hashes. It never denies one that the pattern has.
//
// A match that straddles a seam has at least half of its bytes on one side. So the gram that ends at the seam, or the
// one that starts there, is in the pattern. Most seams fail that test, and are never read.

import { bitLength, hash } from '../../../base/bits';
import { Span } from '../../../base/memory/span';
import { countSteps } from '../../../base/steps';
import { Pattern } from '../../../structures/matching/pattern';

const MAX_GRAM: u32 = 16;

/** The bitmap has 2^8 to 2^9 bits for each gram, up to 1 MiB. */
const LG_BITS_PER_GRAM: u32 = 8;
const MAX_LG_BITS: u32 = 23;

/** Has the bit in which the two cases of a letter differ, in each byte. */
const CASE_BITS: u64 = (u64(0x20202020) << 32) | 0x20202020;

/** A mask for the first `bytes` bytes of a word, from 0 to 8. */
function firstBytes(bytes: u32): u64 {
  return bytes === 0 ? 0 : u64.MAX_VALUE >> (64 - 8 * bytes);
}

@unmanaged
export class Grams {
  /** Select a gram's bytes in its two words, without the bit of the case if that is ignored. */
  private readonly lowMask: u64;
  private readonly highMask: u64;
  /** Bytes in each gram. */
  private readonly length: u32;
  /** Turns a hash into the number of a bit. */
  private readonly shift: u32;
  private readonly bitmap: Span<u8>;
  /** By byte value: whether the pattern has it. */
  private readonly hasByte: Span<bool> = Span.zeroed<bool>(256);

  constructor(pattern: Pattern) {
    const length = min((pattern.length + 1) / 2, MAX_GRAM);
    const lgBits = min(bitLength(pattern.length) + LG_BITS_PER_GRAM, MAX_LG_BITS);
    const kept = pattern.ignoresCase ? ~CASE_BITS : u64.MAX_VALUE;
    this.lowMask = firstBytes(min<u32>(length, 8)) & kept;
    this.highMask = firstBytes(max<u32>(length, 8) - 8) & kept;
    this.length = length;
    this.shift = 32 - lgBits;
    this.bitmap = Span.zeroed<u8>(1 << (lgBits - 3));
    countSteps(pattern.length);
    for (let offset: u32 = 0; offset < pattern.length; offset++) {
      this.hasByte[pattern.bytes[offset]] = true;
      this.hasByte[pattern.bytes[offset] & u8(kept)] = true;
    }
    for (let offset: u32 = 0; offset + length <= pattern.length; offset++) {
      const bit = this.bitOf(pattern.bytes.address(offset));
      this.bitmap[bit >> 3] |= u8(1) << u8(bit & 7);
    }
  }

  /** Whether a match can have a gram or more from the start of this leaf on. If the leaf is shorter, it has all of it. */
  @inline mayStart(leaf: usize, length: u32): bool {
    return length < this.length ? this.hasByte[load<u8>(leaf)] : this.mayHave(leaf);
  }

  /** Likewise, up to its end. */
  @inline mayEnd(leaf: usize, length: u32): bool {
    return length < this.length ? this.hasByte[load<u8>(leaf)] : this.mayHave(leaf + length - this.length);
  }

  /** Loads 16 bytes. */
  @inline private mayHave(gram: usize): bool {
    const bit = this.bitOf(gram);
    return ((u32(this.bitmap[bit >> 3]) >> (bit & 7)) & 1) !== 0;
  }

  @inline private bitOf(gram: usize): u32 {
    const high = u64(hash(load<u64>(gram, 8) & this.highMask));
    return hash((load<u64>(gram) & this.lowMask) ^ high) >> this.shift;
  }
}
