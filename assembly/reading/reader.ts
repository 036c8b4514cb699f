// The bytes of a query's range, for a parser that mostly moves forward, in O(z) space.
//
// A window of the range is in memory. With a kept text it is the whole text. Otherwise it is extracted piece by
// piece, and slides once it outgrows its allowance. Bytes that it has left behind are extracted again on the side.
// Where the grammar's tiles cover the range, nothing is extracted, and the window is one tile.

import { allocate, resize } from '../base/memory/arena';
import { isSet, unset } from '../base/memory/span';
import { commonPrefix } from '../base/text/compare';
import { IndexHeader } from '../base/text/header';
import { Output } from '../base/text/output';
import { ON_GRAMMAR, ON_RANKS } from '../base/text/served';
import { Extractor } from './extractor';
import { Shortcuts } from './shortcuts';

/** In a module for bare texts, the window is always the whole text. */
const ALWAYS_KEPT = !ON_GRAMMAR && !ON_RANKS;

const MAX_VIEW: u32 = 256;
const MIN_PIECE: u32 = 256;
const FIRST_ALLOWANCE: u32 = 1 << 18;
/** Enough that the window seldom slides, unless the text repeats itself at length. */
const ALLOWANCE_PER_ENTRY: u32 = 256;
const MAX_ALLOWANCE: u32 = 1 << 29;
const MAX_SIDE_PIECE: u32 = 1 << 14;

/** The grammar gives this many bytes in about the time of an LCE query and of the window's fresh start after it. */
const MAX_READ: u32 = 8192;

/** Most long comparisons fail early, so this many bytes are compared first if they are at hand. */
const GLANCE: u32 = 512;

@unmanaged
export class Reader {
  /** The window holds `size` bytes from position `start`, at `bytes`. */
  private start: u32 = 0;
  private size: u32 = 0;
  private bytes: usize = 0;
  /** For a window that is extracted. */
  private buffer: usize = 0;
  private capacity: u32 = 0;
  private allowance: u32 = FIRST_ALLOWANCE;
  /** The window grows over a gap of less than this, and starts afresh after a longer one. */
  private maxGap: u32 = MIN_PIECE;
  private extractor: Extractor = unset<Extractor>();
  private readonly output: Output = new Output();
  private readonly sideOutput: Output = new Output();
  private side: usize = 0;
  /** For a window that lies across tiles. */
  private gathered: usize = 0;
  private shortcuts: Shortcuts = unset<Shortcuts>();

  /** `maxPiece`, the most that it reads ahead, is from 2^10 to 2^15. */
  constructor(
    index: IndexHeader,
    rangeStart: u32,
    private readonly rangeEnd: u32,
    private readonly maxPiece: u32,
  ) {
    if (ALWAYS_KEPT || index.keepsText) {
      this.size = index.length;
      this.bytes = index.text.address();
    } else {
      this.start = rangeStart;
      this.extractor = new Extractor(index);
      this.side = allocate(MAX_SIDE_PIECE);
      this.capacity = min(rangeEnd - rangeStart, 8 * maxPiece);
      this.buffer = allocate(this.capacity);
    }
  }

  /** Lets the window grow by the share of one more entry that refers to the text, after `factorCount` factors. */
  @inline allowEntry(factorCount: u32): void {
    if (this.hasShortcuts) this.shortcuts.factorCount = factorCount;
    this.allowance = min(this.allowance + ALLOWANCE_PER_ENTRY, MAX_ALLOWANCE);
  }

  /** Brings `position` into the window, and returns how many bytes from there on are in it. */
  @inline available(position: u32): u32 {
    if (!ALWAYS_KEPT && position - this.start >= this.size) this.fetch(position, 1);
    return this.size - (position - this.start);
  }

  /** For a position in the window. Good until the window moves. */
  @inline address(position: u32): usize {
    return this.bytes + (position - this.start);
  }

  @inline byteAt(position: u32): u8 {
    this.available(position);
    return load<u8>(this.address(position));
  }

  /** The address of `count` bytes, at most MAX_VIEW, side by side. */
  @inline view(position: u32, count: u32): usize {
    if (!this.holds(position, count)) this.fetch(position, count);
    return this.address(position);
  }

  /** As `view`, but leaves the window where it is. */
  viewEarlier(position: u32, count: u32): usize {
    if (this.holds(position, count)) return this.address(position);
    if (!this.isTiled(position + count)) return this.fetchAside(position, count);
    return this.shortcuts.tiling.gather(position, count, this.side);
  }

  @inline private holds(position: u32, count: u32): bool {
    return ALWAYS_KEPT || u64(position - this.start) + count <= u64(this.size);
  }

  @inline private get hasShortcuts(): bool {
    return ON_GRAMMAR && isSet(this.shortcuts);
  }

  @inline private isTiled(end: u32): bool {
    return this.hasShortcuts && isSet(this.extractor) && this.shortcuts.isTiled(end);
  }

  /** Lets `extend` pass over long stretches. The index is a grammar, and `maxPiece` is 2^15. */
  skipLongMatches(shortcuts: Shortcuts): void {
    this.shortcuts = shortcuts;
    this.gathered = allocate(MAX_VIEW);
    this.maxGap = MAX_READ;
  }

  /**
   * Bytes in common from two positions on, up to `needed`. Where it costs little, it goes on up to `limit`, which is no
   * less.
   */
  extend(earlier: u32, position: u32, needed: u32, limit: u32): u32 {
    if (needed === 0) return 0;
    const reach = min(needed, MAX_READ);
    if (this.isTiled(max(earlier, position) + reach)) {
      const equal = this.shortcuts.tiling.common(earlier, position, reach);
      if (equal < reach || equal >= needed) return min(equal, limit);
    }
    const glance = min(needed, GLANCE);
    const isAtHand = this.holds(earlier, glance);
    if (isAtHand && this.holds(position, glance)) {
      const equal = commonPrefix(this.address(earlier), this.address(position), glance);
      if (equal < glance || equal === needed) return equal;
    }
    const skips = this.hasShortcuts && needed > (isAtHand ? MAX_READ : 0);
    return skips ? this.shortcuts.extensions.common(earlier, position, limit) : this.common(earlier, position, needed);
  }

  /** Bytes in common from two positions on, up to `limit`, by reading them. The window follows the second. */
  private common(earlier: u32, position: u32, limit: u32): u32 {
    let done: u32 = 0;
    while (done < limit) {
      let count = min(limit - done, this.available(position + done));
      let source = this.address(earlier + done);
      const offset = earlier + done - this.start;
      if (offset < this.size) count = min(count, this.size - offset);
      else {
        count = min(count, min(2 * done + 64, MAX_SIDE_PIECE));
        source = this.fetchAside(earlier + done, count);
      }
      const equal = commonPrefix(source, this.address(position + done), count);
      done += equal;
      if (equal < count) break;
    }
    return done;
  }

  private fetchAside(position: u32, count: u32): usize {
    this.sideOutput.aim(this.side, position);
    this.extractor.extract(this.sideOutput, position, position + count);
    return this.side;
  }

  /** Makes the window hold `needed` bytes from `position` on. */
  private fetch(position: u32, needed: u32): void {
    assert(position < this.rangeEnd);
    if (this.isTiled(position + needed)) this.showTile(position, needed);
    else this.extract(position, needed);
  }

  private showTile(position: u32, needed: u32): void {
    const tiling = this.shortcuts.tiling;
    const tile = tiling.tileAt(position);
    this.start = tiling.startOf(tile);
    this.size = tiling.startOf(tile + 1) - this.start;
    this.bytes = tiling.addressIn(tile, this.start);
    if (this.holds(position, needed)) return;
    this.start = position;
    this.size = needed;
    this.bytes = tiling.gather(position, needed, this.gathered);
  }

  private extract(position: u32, needed: u32): void {
    const isNear = position >= this.start && u64(position - this.start) < u64(this.size) + this.maxGap;
    if (!isNear || this.bytes !== this.buffer) {
      this.start = position;
      this.size = 0;
    }
    const from = this.start + this.size;
    // It reads further ahead the longer the parser has gone on without a gap.
    const piece = min(max(this.size / 2, MIN_PIECE), this.maxPiece);
    const count = u32(min<u64>(u64(position + needed - from) + piece, this.rangeEnd - from));
    if (this.size + count > this.capacity) this.makeRoom();
    this.bytes = this.buffer;
    this.output.aim(this.buffer, this.start);
    this.extractor.extract(this.output, from, from + count);
    this.size += count;
  }

  private makeRoom(): void {
    if (this.capacity <= this.allowance / 2) {
      this.capacity *= 2;
      this.buffer = resize(this.buffer, this.capacity);
      return;
    }
    const dropped = this.size / 2;
    memory.copy(this.buffer, this.buffer + dropped, this.size - dropped);
    this.start += dropped;
    this.size -= dropped;
  }
}
