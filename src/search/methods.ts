// The ways to search, and the choice among them. Two need tables, which are derived when a search first has use for them.

import { MIN_ANCHORED_PATTERN } from 'bridge:kernels';
import { LzsliceError } from '../base/errors.js';
import type { Block, QueryKernels, RankedBlock, Table, Tables } from '../wasm/block.js';
import type { Handle, Kernels } from '../wasm/kernels.js';
import type { RankKernels } from '../wasm/ranks.js';
import type { Search } from './options.js';
import { ALL_SYMBOLS, LINKS, links, USES } from './tables.js';

type Request = [pattern: Handle<'Pattern'>, start: number, end: number, matches: Handle<'Matches'>];

/** Adds the matches of a request to its answer. Returns 0 if it stopped early, having spent its allowance of work. */
export type Method<Exports extends QueryKernels> = (
  kernels: Exports,
  index: number,
  tables: Tables,
  request: Request,
) => unknown;

const OUT_EDGES: Table<RankKernels> = {
  name: 'out-edges',
  make: ({ exports: kernels }, index) => kernels.deriveOutEdges(index),
};

const ALL_LINKS = /* @__PURE__ */ links(ALL_SYMBOLS);

/** A part of the text that is longer than the pattern by less than this needs no tables. */
const SHORT_RANGE = 4096;

/** Indexes whose tables did not fit in memory. They are searched without. */
const withoutRoom = new WeakSet<Block>();

/** Throws the error again, unless it says that a table did not fit. */
export function noteLackOfRoom(block: Block, error: unknown): void {
  if (!(error instanceof LzsliceError) || (error.code !== 'TOO_LARGE' && error.code !== 'OUT_OF_MEMORY')) throw error;
  withoutRoom.add(block);
}

function deriveIfThereIsRoom<Exports extends QueryKernels>(
  block: Block<Exports>,
  ...tables: Table<Exports>[]
): boolean {
  try {
    for (const table of tables) block.derive(table);
    return true;
  } catch (error) {
    noteLackOfRoom(block, error);
    return false;
  }
}

/** The tables lead to exact bytes. */
function mayUseTables(block: Block, { pattern, ignoreCase, start, end }: Search): boolean {
  const isShort = end - start < block.length && end - start - pattern.length < SHORT_RANGE;
  return !isShort && !ignoreCase && !withoutRoom.has(block);
}

export function mayClimb(block: Block, search: Search): boolean {
  return search.pattern.length >= MIN_ANCHORED_PATTERN && mayUseTables(block, search);
}

/** The next `run` has the tables that the method needs. An allowance of 0 is no limit. */
export function methodOnGrammar(block: Block<Kernels>, search: Search, allowance = 0): Method<Kernels> {
  if (mayClimb(block, search) && deriveIfThereIsRoom(block, ALL_LINKS, USES)) {
    return (kernels, index, tables, request) =>
      kernels.climbGrammar(index, tables.get(LINKS), tables.get(USES.name), allowance, ...request);
  }
  return (kernels, index, _, request) => kernels.walkGrammar(index, 0, allowance, ...request);
}

/** Likewise. */
export function methodOnRanks(block: RankedBlock, search: Search): Method<RankKernels> {
  if (block.backend === 'cdawg' && mayUseTables(block, search) && deriveIfThereIsRoom(block, OUT_EDGES)) {
    return (kernels, index, tables, request) => kernels.searchCdawg(index, tables.get(OUT_EDGES.name), ...request);
  }
  return (kernels, index, _, request) => kernels.scanRange(index, ...request);
}
