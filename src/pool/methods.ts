// The queries that a pool's threads answer. Each takes a block and one checked argument, which survives cloning.

import { compressRange } from '../api/compress-range.js';
import type { Range } from '../base/types.js';
import { countLines, line, lineAt } from '../search/counts.js';
import { countMatches, findMatches } from '../search/matches.js';
import type { Block, RankedBlock } from '../wasm/block.js';
import { countFactors, extract, factorArrays, findRanks, profile } from '../wasm/queries.js';

export const METHODS = {
  factorize: factorArrays,
  countFactors,
  extract,
  compress: compressRange,
  profile,
  // Only the pool of a `SuffixIndex` asks this.
  findRanks: (block: Block, range: Range) => findRanks(block as RankedBlock, range),
  countMatches,
  findMatches,
  countLines: (block: Block, _: Range) => countLines(block),
  line: (block: Block, { number }: Range & { number: number }) => line(block, number),
  lineAt: (block: Block, { start }: Range) => lineAt(block, start),
};

export type Method = keyof typeof METHODS;
export type QueryOf<M extends Method> = Parameters<(typeof METHODS)[M]>[1] & Range;
export type AnswerOf<M extends Method> = ReturnType<(typeof METHODS)[M]>;
