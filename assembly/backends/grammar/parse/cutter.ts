// Cuts bytes into leaves by their content, in linear time.
//
// Each position has a hash of the 8 bytes from it on. A position is a minimum if its hash is no greater than any within
// 32 positions on both sides. Every minimum is a cut. Ties count, so a periodic stretch is cut once a period, and its
// equal leaves become a run. Every position 256 bytes or more after the last minimum is a cut too, which bounds a leaf.
// Whether a position is a cut so depends only on the BEHIND bytes before it and the AHEAD bytes from it on.
// The hash is part of the saved format, and docs/internals/grammar.md specifies it.

import { Span } from '../../../base/memory/span';
import { countSteps } from '../../../base/steps';
import { commonPrefix } from '../../../base/text/compare';
import { MAX_LEAF } from '../layout';

const RADIUS: u32 = 32;
const HASHED_BYTES: u32 = 8;

export const BEHIND: u32 = MAX_LEAF + RADIUS;
export const AHEAD: u32 = RADIUS + HASHED_BYTES;

/** Minima are found among this many positions at a time, whose hashes stay in the cache. */
const WINDOW: u32 = 1024;

function weighted(words: v128, weight: u16): v128 {
  return i16x8.mul(words, i16x8.splat(i16(weight)));
}

/**
 * The hashes of every other position, from the 16-bit words at five offsets from each. The weights add up to 0 modulo
 * 2^16, so eight equal bytes have the greatest hash, and padding or indentation draws no cuts.
 */
function hashWords(at0: v128, at1: v128, at2: v128, at4: v128, at6: v128): v128 {
  const near = i16x8.add(i16x8.add(weighted(at0, 0x9e37), weighted(at1, 0x5bd2)), weighted(at2, 0x2c1b));
  return v128.not(i16x8.add(near, i16x8.add(weighted(at4, 0x7a4f), weighted(at6, 0x5f8d))));
}

/** Hashes `count` positions from `bytes` on, and up to 15 more. */
function hashPositions(bytes: usize, count: u32, hashes: usize): void {
  for (const end = bytes + count; bytes < end; bytes += 16, hashes += 32) {
    countSteps(1);
    const at1 = v128.load(bytes, 1);
    const at2 = v128.load(bytes, 2);
    const even = inline.always(hashWords(v128.load(bytes), at1, at2, v128.load(bytes, 4), v128.load(bytes, 6)));
    const odd = inline.always(hashWords(at1, at2, v128.load(bytes, 3), v128.load(bytes, 5), v128.load(bytes, 7)));
    v128.store(hashes, i16x8.shuffle(even, odd, 0, 8, 1, 9, 2, 10, 3, 11));
    v128.store(hashes, i16x8.shuffle(even, odd, 4, 12, 5, 13, 6, 14, 7, 15), 16);
  }
}

/** Lane by lane, the least of 32 hashes. */
function leastOf(hashes: usize): v128 {
  const low = i16x8.min_u(v128.load(hashes), v128.load(hashes, 16));
  return i16x8.min_u(low, i16x8.min_u(v128.load(hashes, 32), v128.load(hashes, 48)));
}

/** The least lane, in every lane. */
function spreadLeast(lanes: v128): v128 {
  lanes = i16x8.min_u(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  lanes = i16x8.min_u(lanes, i32x4.shuffle(lanes, lanes, 1, 0, 3, 2));
  return i16x8.min_u(lanes, i16x8.shuffle(lanes, lanes, 1, 0, 3, 2, 5, 4, 7, 6));
}

/** A bit for each of 16 hashes that equals `value`. */
function equalTo(hashes: usize, value: v128): u32 {
  const low = i16x8.eq(v128.load(hashes), value);
  return i8x16.bitmask(i8x16.narrow_i16x8_s(low, i16x8.eq(v128.load(hashes, 16), value)));
}

/** Positions count from the start of the bytes. To be exact near that start, it must be the start of the text. */
@unmanaged
export class Cutter {
  private bytes: usize = 0;
  private size: u32 = 0;
  private readonly hashes: Span<u16> = Span.allocate<u16>(WINDOW + 3 * RADIUS);
  /** The minima of the latest window, of which those from `next` on are still ahead. */
  private readonly minima: Span<u32> = Span.allocate<u32>(WINDOW + 1);
  private count: u32 = 0;
  private next: u32 = 0;
  /** The first position that no window has covered. */
  private scanned: u32 = 0;
  /** The last minimum that is not ahead. The start of the bytes counts as one. */
  private minimum: u32 = 0;

  open(bytes: usize, size: u32): void {
    this.bytes = bytes;
    this.size = size;
    this.count = 0;
    this.next = 0;
    this.scanned = RADIUS;
    this.minimum = 0;
  }

  /** The first cut after `position`, or else the end of the bytes. Positions must not decrease from call to call. */
  @inline cutAfter(position: u32): u32 {
    let ahead = this.size;
    while (this.next < this.count || this.scanWindow()) {
      const minimum = this.minima[this.next];
      if (minimum > position) {
        ahead = minimum;
        break;
      }
      this.minimum = minimum;
      this.next++;
    }
    return min(ahead, max(position + 1, this.minimum + MAX_LEAF));
  }

  /**
   * How many copies of the leaf [start, end), which `cutAfter(start)` has just ended, surely follow it as leaves before
   * `limit`. The cutter passes over them without hashing.
   */
  skipCopies(start: u32, end: u32, limit: u32): u32 {
    if (start < RADIUS || this.minimum !== start || this.next === this.count || this.minima[this.next] !== end)
      return 0;
    const period = end - start;
    const from = end - RADIUS;
    const periodicEnd = from + commonPrefix(this.bytes + from - period, this.bytes + from, this.size - from);
    if (periodicEnd < end + AHEAD) return 0;
    const copies = (min(periodicEnd - AHEAD, limit) - end) / period;
    const last = end + copies * period;
    if (last >= this.scanned) {
      this.minimum = last;
      this.scanned = last + 1;
      this.next = this.count;
    }
    return copies;
  }

  /** Finds the next window that has minima. Returns whether there was one. */
  private scanWindow(): bool {
    this.next = 0;
    this.count = 0;
    while (this.count === 0 && this.scanned + AHEAD <= this.size) {
      const positions = min(WINDOW, this.size - AHEAD + 1 - this.scanned);
      hashPositions(this.bytes + this.scanned - RADIUS, positions + 2 * RADIUS, this.hashes.address());
      this.findMinima(positions);
      this.scanned += positions;
    }
    return this.count > 0;
  }

  /** A minimum is the least of any 32 positions that hold it, so each such group has few candidates, most often one. */
  private findMinima(positions: u32): void {
    const minima = this.minima;
    const first = this.scanned;
    let count: u32 = 0;
    for (let group: u32 = 0; group < positions; group += RADIUS) {
      const hashes = this.hashes.address(RADIUS + group);
      const least = inline.always(spreadLeast(inline.always(leastOf(hashes))));
      let candidates = inline.always(equalTo(hashes, least)) | (inline.always(equalTo(hashes + 32, least)) << 16);
      do {
        const offset = u32(ctz(candidates));
        const own = hashes + 2 * offset;
        const around = i16x8.min_u(inline.always(leastOf(own - 2 * RADIUS)), inline.always(leastOf(own + 2)));
        minima[count] = first + group + offset;
        count += u32(!v128.any_true(i16x8.sub_sat_u(least, around))) & u32(group + offset < positions);
        candidates &= candidates - 1;
      } while (candidates !== 0);
    }
    this.count = count;
  }
}
