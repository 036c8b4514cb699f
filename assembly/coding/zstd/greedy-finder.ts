// The match finder for speed. Each table offers its latest position, and the first match that pays is taken.
//
// Most of its time would go to reading far places of the text that then do not match. So an entry is a position plus 32
// more bits of its key's hash. The same sum for a later position, less the entry, is their distance if the keys are
// equal, and otherwise a random number, which is seldom within reach.

import { bitLength } from '../../base/bits';
import { Span } from '../../base/memory/span';
import { countSteps } from '../../base/steps';
import { Holdings } from './holdings';
import { longHash, MatchFinder, MIN_MATCH, PATIENCE_BITS, shortHash } from './match-finder';

/** Inside a long match, `refresh` looks at one position in so many. */
const REFRESH_SPACING: u32 = 64;

@unmanaged
export class GreedyFinder extends MatchFinder {
  constructor(held: Holdings, reach: u32) {
    super(held, reach, min(bitLength(reach | 255) - 1, max<u32>(bitLength(reach), 24) - 7));
  }

  /**
   * Lets later matches copy from [start, end), which is part of a stretch of `total` bytes. If that has more positions
   * than the tables hold, they get a sample.
   */
  learn(start: u32, end: u32, total: u32): void {
    const stride = (total >> this.tableBits) | 1;
    end = min(end, this.keyedEnd());
    for (let position = start; position < end; position += stride) this.enter(position);
    countSteps((max(start, end) - start) / stride);
  }

  /** Covers what it can of [start, end) with matches. */
  find(start: u32, end: u32): void {
    this.matches.count = 0;
    countSteps(end - start);
    this.findBefore(start, end, end);
  }

  /** Lists more matches, which begin in [anchor, stop) and may go on to `end`. Returns where the last one ends. */
  findBefore(anchor: u32, stop: u32, end: u32): u32 {
    if (end - anchor < MIN_MATCH) return anchor;
    // The next position's key must be whole too.
    const limit = min(stop, min(end - MIN_MATCH + 1, max<u32>(this.keyedEnd(), 1) - 1));
    const text = this.text;
    const shortTable = this.shortTable;
    const longTable = this.longTable;
    const shift: u64 = 32 - this.tableBits;
    // The loop does not ask whether this distance is within reach.
    if (this.latestDistance > min(anchor + 1, this.maxDistance)) this.latestDistance = 1;
    for (let position = anchor; position < limit;) {
      const key = this.key(position);
      const longDistance = this.exchange(longTable, longHash(key) >> shift, position);
      const shortDistance = this.exchange(shortTable, shortHash(key) >> shift, position);
      const reach = min(position, this.maxDistance);
      let start = position;
      let distance = this.latestDistance;
      // A match that may be under eight bytes gives way to a long one at the next position.
      let isShort = true;
      if (load<u32>(text + position, 1) === load<u32>(text + position + 1 - distance)) {
        start++;
        isShort = load<u64>(text + start) !== load<u64>(text + start - distance);
      } else if (longDistance - 1 < reach) {
        distance = longDistance;
        isShort = false;
      } else if (shortDistance - 1 < reach) {
        distance = shortDistance;
      } else {
        position += 1 + ((position - anchor) >> PATIENCE_BITS);
        continue;
      }
      if (isShort) {
        const nextDistance = this.exchange(longTable, longHash(this.key(position + 1)) >> shift, position + 1);
        const isLong = nextDistance - 1 < reach;
        start = select(position + 1, start, isLong);
        distance = select(nextDistance, distance, isLong);
      }
      let length = this.lengthAt(start, distance, end);
      if (length < MIN_MATCH || this.gain(length, distance) <= 0) {
        position += 1 + ((position - anchor) >> PATIENCE_BITS);
        continue;
      }
      anchor = position = inline.always(this.take(anchor, start, length, distance));
      if (length > REFRESH_SPACING) this.refresh(start, min(position, limit));
      if (position >= limit) break;
      this.enter(start + 2);
      this.enter(position - 2);
      this.enter(position - 1);
      while (position < limit && this.repeats(position, this.earlierDistance)) {
        length = this.lengthAt(position, this.earlierDistance, end);
        if (this.gain(length, this.earlierDistance) <= 0) break;
        anchor = position = this.take(anchor, position, length, this.earlierDistance);
      }
    }
    return anchor;
  }

  /** Lists a match that was found in another way, unless the latest distance does as well. Returns the new anchor. */
  accept(anchor: u32, position: u32, length: u32, distance: u32, end: u32): u32 {
    const latest = this.latestDistance;
    const latestLength = this.repeats(position, latest) ? this.lengthAt(position, latest, end) : 0;
    anchor = this.take(anchor, position, max(length, latestLength), latestLength < length ? distance : latest);
    this.refresh(position, min(anchor, this.keyedEnd()));
    return anchor;
  }

  /** The text has lost its first `count` bytes, so that all positions fall by as much. */
  forget(count: u32): void {
    for (let slot: u32 = 0; slot < u32(1) << this.tableBits; slot++) {
      this.shortTable[slot] -= count;
      this.longTable[slot] -= count;
    }
  }

  /**
   * The inside of a long match is not entered, since it can be found at its source. But that leaves the window in time,
   * so some of its entries move to the copy. No other entry has to give way.
   */
  private refresh(start: u32, end: u32): void {
    for (let position = start + REFRESH_SPACING; position < end; position += REFRESH_SPACING) {
      const hash = longHash(this.key(position)) >> (32 - this.tableBits);
      const entry = position + u32(hash);
      if (entry - this.longTable[u32(hash >> 32)] <= this.maxDistance) this.longTable[u32(hash >> 32)] = entry;
    }
  }

  @inline private enter(position: u32): void {
    const key = this.key(position);
    const shift: u64 = 32 - this.tableBits;
    this.exchange(this.shortTable, shortHash(key) >> shift, position);
    this.exchange(this.longTable, longHash(key) >> shift, position);
  }

  /** Enters a position, and returns how far it lies from the one that had its place. The slot is the hash's top half. */
  @inline private exchange(table: Span<u32>, hash: u64, position: u32): u32 {
    const slot = u32(hash >> 32);
    const earlier = table[slot];
    const entry = position + u32(hash);
    table[slot] = entry;
    return entry - earlier;
  }
}
