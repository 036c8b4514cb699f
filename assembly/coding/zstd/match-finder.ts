// What the two match finders share. Each reads a text from left to right, and looks up each position's next bytes in two
// hash tables, one with a short key and one with a long key.
//
// A match pays if its bytes would take more bits as literals, so on four letters it must be far longer than on English.

import { bitLength } from '../../base/bits';
import { List } from '../../base/memory/list';
import { Span } from '../../base/memory/span';
import { commonPrefix } from '../../base/text/compare';
import { lg } from './distribution';
import { BLOCK_BYTES } from './format';
import { Holdings } from './holdings';
import { MAX_DISTANCE } from './window';

/** Costs are in eighths of a bit. */
const BIT: i32 = 8;

/** A sequence's three symbols and the extra bits of its lengths, roughly. */
const SEQUENCE_COST: i32 = 9 * BIT;

/** Below this cost of a literal, both keys grow by eight bytes, or they would tell too few positions apart. */
const LOW_ENTROPY: i32 = 3 * BIT;

const SAMPLES: u32 = 1024;
export const MIN_MATCH: u32 = 4;

/** After each 2^this bytes without a match, the search steps one byte further. */
export const PATIENCE_BITS: u32 = 8;

const FIRST_MULTIPLIER: u64 = (u64(0x9e3779b9) << 32) | 0x7f4a7c15;
const SECOND_MULTIPLIER: u64 = (u64(0xc2b2ae3d) << 32) | 0x27d4eb4f;

/** The top bits of a hash are the best. */
export function longHash(key: u64): u64 {
  return key * FIRST_MULTIPLIER;
}

/** Of the low five bytes. */
export function shortHash(key: u64): u64 {
  return key * (FIRST_MULTIPLIER << 24);
}

@unmanaged
export class Match {
  start: u32;
  length: u32;
  distance: u32;
}

@unmanaged
export class MatchFinder {
  /** The address that position 0 would have. Only the last `maxDistance` bytes before a search need be in place. */
  text: usize = 0;
  /** The bytes before this position are in place. */
  size: u32 = 0;
  maxDistance: u32 = MAX_DISTANCE;
  /** What the last `find` found, in order. */
  readonly matches: List<Match>;
  protected readonly shortTable: Span<u32>;
  protected readonly longTable: Span<u32>;
  protected literalCost: i32 = 8 * BIT;
  /** All ones if keys take in a second word. */
  private wideMask: u64 = 0;
  protected latestDistance: u32 = 1;
  protected earlierDistance: u32 = 4;
  private readonly counts: Span<u16>;

  /** `reach` is how many bytes there will be to copy from at a time. */
  constructor(
    held: Holdings,
    reach: u32,
    protected readonly tableBits: u32,
  ) {
    this.matches = held.keep(new List<Match>(min(reach, BLOCK_BYTES) / MIN_MATCH + 1));
    this.shortTable = held.keep(Span.zeroed<u32>(1 << tableBits));
    this.longTable = held.keep(Span.zeroed<u32>(1 << tableBits));
    this.counts = held.span<u16>(256);
    held.keep(this);
  }

  /** The list of matches may have moved, so its holder cannot release it. */
  release(): void {
    this.matches.release();
  }

  /** Prices literals by the entropy of a sample of [start, end). */
  calibrate(start: u32, end: u32): void {
    const counts = this.counts;
    const stride = ((end - start) / SAMPLES) | 1;
    let total: u32 = 0;
    memory.fill(counts.address(), 0, 2 * 256);
    for (let position = start; position < end; position += stride, total++) counts[load<u8>(this.text + position)]++;
    let bits = f32(total) * lg(total);
    let alphabet: u32 = 0;
    for (let byte: u32 = 0; byte < 256; byte++) {
      bits -= f32(counts[byte]) * lg(counts[byte]);
      alphabet += u32(u32(counts[byte]) > total / 256);
    }
    // Padding lowers the entropy, but it gets copied, and the literals that are left come from the whole alphabet.
    const perByte = max(bits / f32(total), f32(0.85) * lg(alphabet));
    // A Huffman code spends at least a bit, and a small sample shows too little entropy.
    this.literalCost = total < SAMPLES / 4 ? 6 * BIT : max(BIT, i32(perByte * f32(BIT)));
    this.wideMask = this.literalCost < LOW_ENTROPY ? -1 : 0;
  }

  /** Positions from here on have no whole key. Reading past the text would make the result depend on what lies there. */
  protected keyedEnd(): u32 {
    return this.size - min<u32>(this.size, this.wideMask ? 15 : 7);
  }

  /** The key's first word, mixed with its second. A product's low bytes depend on the factor's low bytes alone. */
  @inline protected key(position: u32): u64 {
    const address = this.text + position;
    return load<u64>(address) + (load<u64>(address, 8) & this.wideMask) * SECOND_MULTIPLIER;
  }

  /** Whether the four bytes at a position also occur `distance` before it, within reach. */
  @inline protected repeats(position: u32, distance: u32): bool {
    const address = this.text + position;
    return distance - 1 < min(position, this.maxDistance) && load<u32>(address) === load<u32>(address - distance);
  }

  @inline protected lengthAt(position: u32, distance: u32, end: u32): u32 {
    const address = this.text + position;
    return inline.always(commonPrefix(address, address - distance, end - position));
  }

  /** What a match saves over literals. */
  @inline protected gain(length: u32, distance: u32): i32 {
    const isNew = i32(distance !== this.latestDistance) & i32(distance !== this.earlierDistance);
    return i32(length) * this.literalCost - SEQUENCE_COST - isNew * BIT * i32(bitLength(distance));
  }

  /** Lists a match, extended backward as far as `anchor`, and returns its end. */
  protected take(anchor: u32, position: u32, length: u32, distance: u32): u32 {
    const text = this.text;
    const end = position + length;
    const least = max(anchor, distance);
    for (let equal: u32 = 8; equal === 8; position -= equal) {
      const address = text + position - 8;
      equal = min(u32(clz(load<u64>(address) ^ load<u64>(address - distance))) >> 3, position - least);
    }
    const match = this.matches.push();
    match.start = position;
    match.length = end - position;
    match.distance = distance;
    this.earlierDistance = select(this.earlierDistance, this.latestDistance, distance === this.latestDistance);
    this.latestDistance = distance;
    return end;
  }
}
