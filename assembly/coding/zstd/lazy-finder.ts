// The match finder for size. It tries the `effort` latest positions with the short key, and puts a match off while a
// better one begins within two bytes.

import { bitLength } from '../../base/bits';
import { Span } from '../../base/memory/span';
import { countSteps } from '../../base/steps';
import { Holdings } from './holdings';
import { longHash, MatchFinder, MIN_MATCH, PATIENCE_BITS, shortHash } from './match-finder';

/** A match this long is taken without a look at the next positions. */
const LONG_ENOUGH: u32 = 256;

const MAX_CHAIN_BITS: u32 = 23;

/** The bytes that one slice searches. */
const SLICE: u32 = 1 << 15;

function tableBitsFor(reach: u32): u32 {
  return min<u32>(bitLength(reach | 255) - 3, 20);
}

@unmanaged
export class LazyFinder extends MatchFinder {
  private readonly tableShift: u64;
  /** By position, in a ring: the one before it with the same short key. Only entered positions are looked up. */
  private readonly chain: Span<u32>;
  private readonly chainMask: u32;
  /** The first position that has been neither entered in the tables nor skipped. */
  private entered: u32 = 0;
  /** Where the last match ends, and where the search goes on. */
  private anchor: u32 = 0;
  private position: u32 = 0;
  /** The best match of the last `search`. */
  private bestLength: u32 = 0;
  private bestDistance: u32 = 0;

  constructor(
    held: Holdings,
    reach: u32,
    private readonly effort: u32,
  ) {
    super(held, reach, tableBitsFor(reach));
    const chainBits = min(bitLength(reach | 255), MAX_CHAIN_BITS);
    this.chain = held.span<u32>(1 << chainBits);
    this.chainMask = (1 << chainBits) - 1;
    this.tableShift = 64 - tableBitsFor(reach);
  }

  /** Starts on a block. */
  begin(start: u32): void {
    this.matches.count = 0;
    this.anchor = this.position = start;
  }

  /** Runs a slice of covering the block with matches, and returns whether it was the last. */
  find(end: u32): bool {
    let anchor = this.anchor;
    let position = this.position;
    if (end - anchor < MIN_MATCH) return true;
    const limit = min(end - MIN_MATCH + 1, this.keyedEnd());
    for (const stop = min(limit, position + SLICE); position < stop;) {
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
    countSteps((position < limit ? position : end) - this.position);
    this.anchor = anchor;
    this.position = position;
    if (position < limit) return false;
    this.entered = min(this.entered, end);
    return true;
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

  @inline private longSlot(key: u64): u32 {
    return u32(longHash(key) >> this.tableShift);
  }

  @inline private shortSlot(key: u64): u32 {
    return u32(shortHash(key) >> this.tableShift);
  }

  private enter(position: u32): void {
    const key = this.key(position);
    const slot = this.shortSlot(key);
    this.chain[position & this.chainMask] = this.shortTable[slot];
    this.shortTable[slot] = position;
    this.longTable[this.longSlot(key)] = position;
  }
}
