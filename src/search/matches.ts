// Counts and lists the matches of a pattern. Arguments are already checked.

import { MatchesField } from 'bridge:kernels';
import { type Block, hasRanks, onGrammar, type QueryKernels } from '../wasm/block.js';
import { bytesOf } from '../wasm/kernels.js';
import { type Method, methodOnGrammar, methodOnRanks } from './methods.js';
import { checkMatchCount, type Search } from './options.js';

/** A longer answer is counted before it is listed, so that one which is too long is refused at once. */
const FIRST_ROOM = 2 ** 20;

const NO_LIMIT = 2 ** 32 - 1;

export interface Answer {
  count: number;
  /** Absent if there was no room for them all. */
  positions?: Uint32Array<ArrayBuffer> | undefined;
  /** If so, the search ran out of its allowance, and these are only its first matches. */
  isPartial?: boolean;
}

/** Whether the search can have no match, whatever the text. */
export function isFutile({ pattern, start, end, limit }: Search): boolean {
  return limit === 0 || end - start < pattern.length;
}

/** Lists the matches if there are at most `room`, and else counts them. */
export function runMethod<Exports extends QueryKernels>(
  block: Block<Exports>,
  method: Method<Exports>,
  { pattern, ignoreCase, start, end, limit }: Search,
  room: number,
): Answer {
  return block.run((machine, index, tables) => {
    const kernels = machine.exports;
    const sought = kernels.patternOpen(bytesOf(machine, pattern), ignoreCase);
    const matches = kernels.matchesOpen(Math.min(limit, NO_LIMIT), Math.min(limit, room));
    const isPartial = method(kernels, index, tables, [sought, start, end, matches]) === 0;
    const count = machine.word(matches, MatchesField.count);
    if (room === 0 || count > room) return { count, isPartial };
    const positions = new Uint32Array(machine.copy(machine.word(matches, MatchesField.positions), 4 * count));
    return { count, positions, isPartial };
  });
}

function runSearch(block: Block, search: Search, room: number): Answer {
  if (!isFutile(search)) {
    if (onGrammar(block)) return runMethod(block, methodOnGrammar(block, search), search, room);
    if (hasRanks(block)) return runMethod(block, methodOnRanks(block, search), search, room);
  }
  return { count: 0, positions: new Uint32Array(0) };
}

export function countMatches(block: Block, search: Search): number {
  return runSearch(block, search, 0).count;
}

export function findMatches(block: Block, search: Search): Uint32Array<ArrayBuffer> {
  const { count, positions } = runSearch(block, search, FIRST_ROOM);
  if (positions) return positions;
  checkMatchCount(count);
  return runSearch(block, search, count).positions as Uint32Array<ArrayBuffer>;
}
