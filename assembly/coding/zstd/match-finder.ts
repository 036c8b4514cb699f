// The ordinary match finder: it reads a text from left to right, and looks up each position's next bytes in two hash
// tables, one with a short key and one with a long key.
//
// At effort 0 each table offers its latest position, and the first match that pays is taken. At effort e > 0 the e
// latest positions with the short key are tried, and a match is put off while a better one begins within two bytes.
// A match pays if its bytes would take more bits as literals, so on four letters it must be far longer than on English.

import { bitLength } from '../../base/bits';
import { List } from '../../base/memory/list';
import { Span } from '../../base/memory/span';
import { countSteps } from '../../base/steps';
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
const PATIENCE_BITS: u32 = 8;

/** A match this long is taken without a look at the next positions. */
const LONG_ENOUGH: u32 = 256;

const MAX_CHAIN_BITS: u32 = 23;

const FIRST_MULTIPLIER: u64 = (u64(0x9e3779b9) << 32) | 0x7f4a7c15;
const SECOND_MULTIPLIER: u64 = (u64(0xc2b2ae3d) << 32) | 0x27d4eb4f;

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
  private readonly shortTable: Span<u32>;
  private readonly longTable: Span<u32>;
  private readonly tableShift: u64;
  /** By position, in a ring: the one before it with the same short key. Only entered positions are looked up. */
  private readonly chain: Span<u32>;
  private readonly chainMask: u32;
  /** The first position that has been neither entered in the tables nor skipped. */
  private entered: u32 = 0;
  private literalCost: i32 = 8 * BIT;
  /** All ones if keys take in a second word. */
  private wideMask: u64 = 0;
  private latestDistance: u32 = 1;
  private earlierDistance: u32 = 4;
  /** The best match of the last `search`. */
  private bestLength: u32 = 0;
  private bestDistance: u32 = 0;
  private readonly counts: Span<u16>;

  /** `reach` is how many bytes there will be to copy from at a time, and sets the size of the tables. */
  constructor(
    held: Holdings,
    reach: u32,
    private readonly effort: u32,
  ) {
    const reachBits = bitLength(reach | 255);
    const tableBits = effort > 0 ? min<u32>(reachBits - 3, 20) : min(reachBits - 1, max<u32>(reachBits, 24) - 7);
    const chainBits = effort > 0 ? min(reachBits, MAX_CHAIN_BITS) : 0;
    this.matches = held.keep(new List<Match>(min(reach, BLOCK_BYTES) / MIN_MATCH + 1));
    this.shortTable = held.keep(Span.zeroed<u32>(1 << tableBits));
    this.longTable = held.keep(Span.zeroed<u32>(1 << tableBits));
    this.tableShift = 64 - tableBits;
    this.chain = held.span<u32>(1 << chainBits);
    this.chainMask = (1 << chainBits) - 1;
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

  /** Lets later matches copy from [start, end). If that has more positions than the tables hold, they get a sample. */
  learn(start: u32, end: u32): void {
    const stride = ((end - start) >> u32(64 - this.tableShift)) | 1;
    end = min(end, this.keyedEnd());
    for (let position = start; position < end; position += stride) inline.always(this.enter(position));
    countSteps(max(start, end) - start);
    this.entered = max(start, end);
  }

  /** Covers what it can of [start, end) with matches. */
  find(start: u32, end: u32): void {
    this.matches.count = 0;
    if (end - start < MIN_MATCH) return;
    countSteps(end - start);
    const limit = min(end - MIN_MATCH + 1, this.keyedEnd());
    if (this.effort === 0) this.findGreedily(start, limit, end);
    else this.findLazily(start, limit, end);
  }

  /**
   * At effort 0: lists more matches, which begin in [anchor, stop) and may go on to `end`. Returns the new anchor, which
   * is where the last match ends.
   */
  findBefore(anchor: u32, stop: u32, end: u32): u32 {
    if (end - anchor < MIN_MATCH) return anchor;
    return this.findGreedily(anchor, min(stop, min(end - MIN_MATCH + 1, this.keyedEnd())), end);
  }

  /** Lists a match that was found in another way, unless the latest distance does as well. Returns the new anchor. */
  accept(anchor: u32, position: u32, length: u32, distance: u32, end: u32): u32 {
    const latest = this.latestDistance;
    const latestLength = this.repeats(position, latest) ? this.lengthAt(position, latest, end) : 0;
    return this.take(anchor, position, max(length, latestLength), latestLength < length ? distance : latest);
  }

  /** At effort 0: the text has lost its first `count` bytes, so that all positions fall by as much. */
  forget(count: u32): void {
    for (let slot: u32 = 0; slot < u32(1) << u32(64 - this.tableShift); slot++) {
      this.shortTable[slot] = max(this.shortTable[slot], count) - count;
      this.longTable[slot] = max(this.longTable[slot], count) - count;
    }
  }

  /** Positions from here on have no whole key. Reading past the text would make the result depend on what lies there. */
  private keyedEnd(): u32 {
    return this.size - min<u32>(this.size, this.wideMask ? 15 : 7);
  }

  /** The key's first word, mixed with its second. A product's low bytes depend on the factor's low bytes alone. */
  @inline private key(position: u32): u64 {
    const address = this.text + position;
    return load<u64>(address) + (load<u64>(address, 8) & this.wideMask) * SECOND_MULTIPLIER;
  }

  @inline private longSlot(key: u64): u32 {
    return u32((key * FIRST_MULTIPLIER) >> this.tableShift);
  }

  /** Hashes the low five bytes. */
  @inline private shortSlot(key: u64): u32 {
    return u32((key * (FIRST_MULTIPLIER << 24)) >> this.tableShift);
  }

  private enter(position: u32): void {
    const key = this.key(position);
    const slot = this.shortSlot(key);
    this.chain[position & this.chainMask] = this.shortTable[slot];
    this.shortTable[slot] = position;
    this.longTable[this.longSlot(key)] = position;
  }

  /** Whether the four bytes at a position also occur `distance` before it, within reach. */
  @inline private repeats(position: u32, distance: u32): bool {
    const address = this.text + position;
    return distance - 1 < min(position, this.maxDistance) && load<u32>(address) === load<u32>(address - distance);
  }

  @inline private lengthAt(position: u32, distance: u32, end: u32): u32 {
    const address = this.text + position;
    return inline.always(commonPrefix(address, address - distance, end - position));
  }

  /** What a match saves over literals. */
  @inline private gain(length: u32, distance: u32): i32 {
    const isRecent = distance === this.latestDistance || distance === this.earlierDistance;
    return i32(length) * this.literalCost - SEQUENCE_COST - (isRecent ? 0 : BIT * i32(bitLength(distance)));
  }

  /** Lists a match, extended backward as far as `anchor`, and returns its end. */
  private take(anchor: u32, position: u32, length: u32, distance: u32): u32 {
    const text = this.text;
    const end = position + length;
    const least = max(anchor, distance);
    while (position > least && load<u8>(text + position - 1) === load<u8>(text + position - 1 - distance)) position--;
    const match = this.matches.push();
    match.start = position;
    match.length = end - position;
    match.distance = distance;
    if (distance !== this.latestDistance) this.earlierDistance = this.latestDistance;
    this.latestDistance = distance;
    return end;
  }

  private findGreedily(anchor: u32, limit: u32, end: u32): u32 {
    const shortTable = this.shortTable;
    const longTable = this.longTable;
    for (let position = anchor; position < limit; ) {
      const key = this.key(position);
      const longDistance = position - longTable[this.longSlot(key)];
      const shortDistance = position - shortTable[this.shortSlot(key)];
      longTable[this.longSlot(key)] = position;
      shortTable[this.shortSlot(key)] = position;
      let start = position;
      let distance: u32 = 0;
      if (position + 1 < limit && this.repeats(position + 1, this.latestDistance)) {
        start++;
        distance = this.latestDistance;
      } else if (this.repeats(position, longDistance)) {
        distance = longDistance;
      } else if (this.repeats(position, shortDistance)) {
        distance = shortDistance;
      }
      let length = distance === 0 ? 0 : this.lengthAt(start, distance, end);
      if (length > 0 && length < 8 && position + 1 < limit) {
        const slot = this.longSlot(this.key(position + 1));
        const nextDistance = position + 1 - longTable[slot];
        longTable[slot] = position + 1;
        const nextLength = this.repeats(position + 1, nextDistance)
          ? this.lengthAt(position + 1, nextDistance, end)
          : 0;
        if (this.gain(nextLength, nextDistance) > this.gain(length, distance)) {
          start = position + 1;
          distance = nextDistance;
          length = nextLength;
        }
      }
      if (length === 0 || this.gain(length, distance) <= 0) {
        position += 1 + ((position - anchor) >> PATIENCE_BITS);
        continue;
      }
      anchor = position = inline.always(this.take(anchor, start, length, distance));
      if (position >= limit) break;
      inline.always(this.enter(start + 2));
      inline.always(this.enter(position - 2));
      inline.always(this.enter(position - 1));
      while (position < limit && this.repeats(position, this.earlierDistance)) {
        length = this.lengthAt(position, this.earlierDistance, end);
        if (this.gain(length, this.earlierDistance) <= 0) break;
        anchor = position = this.take(anchor, position, length, this.earlierDistance);
      }
    }
    return anchor;
  }

  private findLazily(anchor: u32, limit: u32, end: u32): void {
    for (let position = anchor; position < limit; ) {
      let gain = this.search(position, end, 0);
      if (gain === 0) {
        position += 1 + ((position - anchor) >> PATIENCE_BITS);
        this.entered = position;
        continue;
      }
      let length = this.bestLength;
      let distance = this.bestDistance;
      for (let next = position + 1; next <= position + 2 && next < limit && length < LONG_ENOUGH; next++) {
        // The bytes that are put off become literals, where they might have ended an earlier match for nothing.
        const toBeat = gain + (i32(next - position) * this.literalCost * 3) / 4;
        const nextGain = this.search(next, end, toBeat);
        if (nextGain === toBeat) continue;
        position = next;
        gain = nextGain;
        length = this.bestLength;
        distance = this.bestDistance;
      }
      anchor = position = this.take(anchor, position, length, distance);
      // The inside of a long match can be found at its source.
      if (length > LONG_ENOUGH) this.entered = max(this.entered, position - LONG_ENOUGH);
    }
    this.entered = min(this.entered, end);
  }

  /** Returns the gain of the best match at a position, or `gain` if none has more. */
  private search(position: u32, end: u32, gain: i32): i32 {
    for (let behind = this.entered; behind < position; behind++) inline.always(this.enter(behind));
    const key = this.key(position);
    let candidate = this.shortTable[this.shortSlot(key)];
    this.bestLength = MIN_MATCH - 1;
    gain = this.consider(position, this.latestDistance, end, gain);
    gain = this.consider(position, this.earlierDistance, end, gain);
    const longDistance = position - this.longTable[this.longSlot(key)];
    const reach = min(this.maxDistance, this.chainMask);
    for (let tries = this.effort; tries > 0 && candidate < position; tries--) {
      gain = inline.always(this.consider(position, position - candidate, end, gain));
      const earlier = this.chain[candidate & this.chainMask];
      if (earlier >= candidate || position - candidate > reach) break;
      candidate = earlier;
    }
    inline.always(this.enter(position));
    this.entered = position + 1;
    return this.consider(position, longDistance, end, gain);
  }

  /** Only a match that is longer than the best one can beat it, as nearer ones come first. */
  private consider(position: u32, distance: u32, end: u32, gain: i32): i32 {
    if (distance > position || !this.repeats(position + this.bestLength - (MIN_MATCH - 1), distance)) return gain;
    const length = this.lengthAt(position, distance, end);
    if (length <= this.bestLength || this.gain(length, distance) <= gain) return gain;
    this.bestLength = length;
    this.bestDistance = distance;
    return this.gain(length, distance);
  }
}
