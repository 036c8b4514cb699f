// Previous and next smaller values in an array of u8 or u32, in O(lg n) time and under n/15 extra values.
//
// Each level holds the minima of the cache lines of the level below, and one line is searched with four SIMD
// compares. The first value, and the padding that ends every level, are zero: a search always finds something.
//
// A tree of u32 can have ladders in place of its upper levels. A search then takes O(1 + lg bound) steps, if that is less.

import { isSet, Span, unset } from '../../base/memory/span';
import { countSteps } from '../../base/steps';
import { Ladder } from './ladder';

const LINE_BYTES: u32 = 64;
const MAX_LEVELS = 9;

/** The level that ladders search. Each of its values stands for 256. */
const LADDER_LEVEL: u32 = 2;

/** Values in a level of `count`, with at least one of padding. */
function padded<T>(count: u32): u32 {
  return (count | (LINE_BYTES / sizeof<T>() - 1)) + 1;
}

/** Bytes of a tree over `count` values. The values themselves come first. */
export function minTreeBytes<T>(count: u32): u64 {
  const perLine = u32(LINE_BYTES / sizeof<T>());
  let size = padded<T>(count);
  let total = u64(size);
  while (size > perLine) {
    size = padded<T>(size / perLine);
    total += size;
  }
  return total * sizeof<T>();
}

/** The values of the ladders' level, or 0 if the tree is not so high. */
function rungsOver(count: u32): u32 {
  const perLine = LINE_BYTES / 4;
  const rungs = padded<u32>(padded<u32>(count) / perLine) / perLine;
  return rungs > 1 ? rungs : 0;
}

/** Bytes of both ladders of a tree over `count` values. */
export function laddersBytes(count: u32): u32 {
  return 2 * Ladder.bytes(rungsOver(count));
}

function leastOf<T>(line: usize): T {
  let least = v128.min<T>(
    v128.min<T>(v128.load(line), v128.load(line, 16)),
    v128.min<T>(v128.load(line, 32), v128.load(line, 48)),
  );
  least = v128.min<T>(least, i32x4.shuffle(least, least, 2, 3, 0, 1));
  least = v128.min<T>(least, i64x2.shr_u(least, 32));
  if (sizeof<T>() === 1) {
    least = v128.min<T>(least, i64x2.shr_u(least, 16));
    least = v128.min<T>(least, i64x2.shr_u(least, 8));
  }
  return v128.extract_lane<T>(least, 0);
}

/** A view of `minTreeBytes(count)` bytes that lie elsewhere. */
@unmanaged
export class MinTree<T> {
  readonly values: Span<T>;
  private readonly count: u32;
  /** The address of each level, then 0. */
  private readonly levels: Span<usize>;
  private backward: Ladder = unset<Ladder>();
  private forward: Ladder = unset<Ladder>();

  constructor(address: usize, count: u32) {
    const perLine = u32(LINE_BYTES / sizeof<T>());
    const levels = Span.zeroed<usize>(MAX_LEVELS + 1);
    levels[0] = address;
    for (let level: u32 = 1, size = padded<T>(count); size > perLine; level++, size = padded<T>(size / perLine)) {
      levels[level] = levels[level - 1] + size * sizeof<T>();
    }
    this.values = Span.at<T>(address);
    this.count = count;
    this.levels = levels;
  }

  /** Takes `laddersBytes(count)` bytes for its ladders. Its values can then no longer be lowered. */
  useLadders(address: usize): void {
    this.backward = changetype<Ladder>(address);
    this.forward = changetype<Ladder>(address + laddersBytes(this.count) / 2);
  }

  /** Derives the ladders of a sealed tree. */
  fillLadders(): void {
    const values = Span.at<u32>(this.levels[LADDER_LEVEL]);
    this.backward.fill(values, rungsOver(this.count), -1);
    this.forward.fill(values, rungsOver(this.count), 1);
  }

  /** Zeroes the first value and derives the padding and the upper levels from the rest. */
  seal(): void {
    const perLine = u32(LINE_BYTES / sizeof<T>());
    this.values[0] = 0;
    for (let level: u32 = 0, count = this.count; ; level++) {
      const values = Span.at<T>(this.levels[level]);
      memory.fill(values.address(count), 0, (padded<T>(count) - count) * sizeof<T>());
      const minima = Span.at<T>(this.levels[level + 1]);
      if (minima.address() === 0) return;
      count = padded<T>(count) / perLine;
      for (let line: u32 = 0; line < count; line++) minima[line] = leastOf<T>(values.address(line * perLine));
    }
  }

  /** Lowers a value to at most `value`. */
  @inline lower(index: u32, value: T): void {
    for (let level: u32 = 0; this.levels[level] !== 0; level++, index /= LINE_BYTES / sizeof<T>()) {
      const values = Span.at<T>(this.levels[level]);
      const old = values[index];
      values[index] = min<T>(old, value);
    }
  }

  /** The last index at or before `index` whose value is below `bound`, which is positive. */
  previousBelow(index: u32, bound: T): u32 {
    const perLine = u32(LINE_BYTES / sizeof<T>());
    const bounds = v128.splat<T>(bound);
    let level: u32 = 0;
    let mask = this.search(0, index / perLine, bounds) << (63 - (index % perLine));
    while (mask === 0) {
      index = index / perLine - 1;
      if (++level === LADDER_LEVEL && isSet(this.backward)) index = this.backward.find(index, bound);
      mask = this.search(level, index / perLine, bounds) << (63 - (index % perLine));
    }
    index -= u32(clz(mask));
    while (level > 0) index = index * perLine + 63 - u32(clz(this.search(--level, index, bounds)));
    return index;
  }

  /** The first index at or after `index` whose value is below `bound`, which is positive; else the count. */
  nextBelow(index: u32, bound: T): u32 {
    const perLine = u32(LINE_BYTES / sizeof<T>());
    const bounds = v128.splat<T>(bound);
    let level: u32 = 0;
    let mask = this.search(0, index / perLine, bounds) >> (index % perLine);
    while (mask === 0) {
      index = index / perLine + 1;
      if (++level === LADDER_LEVEL && isSet(this.forward)) index = this.forward.find(index, bound);
      mask = this.search(level, index / perLine, bounds) >> (index % perLine);
    }
    index += u32(ctz(mask));
    while (level > 0) index = index * perLine + u32(ctz(this.search(--level, index, bounds)));
    return index;
  }

  /** Bit i is set when value i of the line is below the bound. */
  @inline private search(level: u32, line: u32, bounds: v128): u64 {
    countSteps(1);
    const address = this.levels[level] + line * LINE_BYTES;
    const lanes = u64(16 / sizeof<T>());
    return (
      u64(v128.bitmask<T>(v128.lt<T>(v128.load(address), bounds))) |
      (u64(v128.bitmask<T>(v128.lt<T>(v128.load(address, 16), bounds))) << lanes) |
      (u64(v128.bitmask<T>(v128.lt<T>(v128.load(address, 32), bounds))) << (2 * lanes)) |
      (u64(v128.bitmask<T>(v128.lt<T>(v128.load(address, 48), bounds))) << (3 * lanes))
    );
  }
}
