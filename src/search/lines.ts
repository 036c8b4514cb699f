// Finds lines by their number or by a position. The text's line ends are tabulated at the first call.

import { checkOffset } from '../input/options.js';
import { type Block, hasRanks, onGrammar, type Table } from '../wasm/block.js';
import type { RankKernels } from '../wasm/ranks.js';
import { LINES, lineCounts } from './line-table.js';
import { ALL_SYMBOLS } from './tables.js';
import type { Line } from './types.js';

const LINE_COUNTS = /* @__PURE__ */ lineCounts(ALL_SYMBOLS);

const LINE_SAMPLES: Table<RankKernels> = {
  name: LINES,
  make: ({ exports: kernels }, index) => kernels.sampleLineEnds(index),
};

interface LineEnds {
  countBefore(position: number): number;
  /** The position of the one that has `before` others before it. */
  find(before: number): number;
}

function withLineEnds<T>(block: Block, use: (ends: LineEnds) => T): T {
  if (onGrammar(block)) block.derive(LINE_COUNTS);
  else if (hasRanks(block)) block.derive(LINE_SAMPLES);
  return block.run(({ exports: kernels }, index, tables) =>
    use({
      countBefore: (position) => kernels.lineEndsBefore(index, tables.get(LINES), position) >>> 0,
      find: (before) => kernels.lineEnd(index, tables.get(LINES), before) >>> 0,
    }),
  );
}

function findLine(ends: LineEnds, length: number, wanted: unknown): Line {
  const last = ends.countBefore(length) + 1;
  const number = checkOffset('the line number', wanted, 1, last);
  return {
    number,
    start: number === 1 ? 0 : ends.find(number - 2) + 1,
    end: number === last ? length : ends.find(number - 1),
  };
}

export function countLines(block: Block): number {
  return withLineEnds(block, (ends) => ends.countBefore(block.length) + 1);
}

/** Checks `number` itself, since only the table knows how many lines there are. */
export function line(block: Block, number: unknown): Line {
  return withLineEnds(block, (ends) => findLine(ends, block.length, number));
}

/** Checks `position` itself, which may be the text's length. */
export function lineAt(block: Block, position: unknown): Line {
  const checked = checkOffset('position', position, 0, block.length);
  return withLineEnds(block, (ends) => findLine(ends, block.length, ends.countBefore(checked) + 1));
}
