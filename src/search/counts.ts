// Finds lines by their number or by a position, and converts between bytes and the UTF-16 units of a string. Line ends
// and units are each tabulated at their first call.

import type { Version } from '../grammar/version.js';
import { checkOffset } from '../input/options.js';
import type { Work } from '../task/work.js';
import { type Block, hasRanks, onGrammar } from '../wasm/block.js';
import { fill, LINES, lineCounts, SLICE_SYMBOLS } from './line-table.js';
import { ALL_SYMBOLS } from './tables.js';
import type { Line } from './types.js';

/** What is counted: the name of its table, and those of its kernels. */
const LINE_ENDS = [LINES, 'updateLineCounts', 'sampleLineEnds', 'lineEndsBefore', 'lineEnd'] as const;
const UNITS = ['units', 'updateUnitCounts', 'sampleUnits', 'unitsBefore', 'unitStart'] as const;

interface Counts {
  countBefore(position: number): number;
  /** The position of the one that has `before` others before it. */
  find(before: number): number;
}

function withCounts<T>(block: Block, counted: typeof LINE_ENDS | typeof UNITS, use: (counts: Counts) => T): T {
  const [name, update, sample, countBefore, find] = counted;
  if (onGrammar(block)) {
    block.derive({
      name,
      make: ({ exports: kernels }, index, tables) => kernels[update](index, tables.get(name), ALL_SYMBOLS),
      followsEdits: true,
    });
  } else if (hasRanks(block)) block.derive({ name, make: ({ exports: kernels }, index) => kernels[sample](index) });
  return block.run(({ exports: kernels }, index, tables) =>
    use({
      countBefore: (position) => kernels[countBefore](index, tables.get(name), position) >>> 0,
      find: (before) => kernels[find](index, tables.get(name), before) >>> 0,
    }),
  );
}

function findLine(ends: Counts, length: number, wanted: unknown): Line {
  const last = ends.countBefore(length) + 1;
  const number = checkOffset('the line number', wanted, 1, last);
  return {
    number,
    start: number === 1 ? 0 : ends.find(number - 2) + 1,
    end: number === last ? length : ends.find(number - 1),
  };
}

export function countLines(block: Block): number {
  return withCounts(block, LINE_ENDS, (ends) => ends.countBefore(block.length) + 1);
}

/** Checks `number` itself, since only the table knows how many lines there are. */
export function line(block: Block, number: unknown): Line {
  return withCounts(block, LINE_ENDS, (ends) => findLine(ends, block.length, number));
}

/** Checks `position` itself, which may be the text's length. */
export function lineAt(block: Block, position: unknown): Line {
  const checked = checkOffset('position', position, 0, block.length);
  return withCounts(block, LINE_ENDS, (ends) => findLine(ends, block.length, ends.countBefore(checked) + 1));
}

/** The position after the first line end from `position` on, or after the last before it. With none, -1. */
export function* findLineStart(version: Version, position: number, backward: boolean): Work<number> {
  yield* fill(version, lineCounts(SLICE_SYMBOLS));
  return version.run(({ exports: kernels }, index, tables) => {
    const countBefore = (end: number): number => kernels.lineEndsBefore(index, tables.get(LINES), end) >>> 0;
    const number = countBefore(position) - Number(backward);
    if (number < 0 || number === countBefore(version.length)) return -1;
    return (kernels.lineEnd(index, tables.get(LINES), number) >>> 0) + 1;
  });
}

/** Checks `stringIndex` itself, which may be the string's length. */
export function byteOffsetOf(block: Block, stringIndex: number): number {
  return withCounts(block, UNITS, (units) => {
    const total = units.countBefore(block.length);
    return checkOffset('stringIndex', stringIndex, 0, total) < total ? units.find(stringIndex) : block.length;
  });
}

/** Checks `byteOffset` itself, which may be the text's length. */
export function stringIndexOf(block: Block, byteOffset: number): number {
  const isInside = checkOffset('byteOffset', byteOffset, 0, block.length) < block.length;
  // The last unit up to that byte belongs to the byte's character.
  return withCounts(block, UNITS, ({ countBefore, find }) =>
    countBefore(isInside ? find(countBefore(byteOffset + 1) - 1) : byteOffset),
  );
}
