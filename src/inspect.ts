// Counters for the tests and the benchmark. No entry of the package reaches this file.

import { blockOf, type TextIndex } from './text-index.js';
import { arenaUse } from './wasm/queries.js';

export interface Cost {
  /** Edges followed, nodes visited and blocks compared. Only the debug kernels count them. */
  steps: number;
  /** The most scratch space in use at once. */
  scratchBytes: number;
}

/** What one query on `index` costs. */
export function costOf(index: TextIndex, query: () => unknown): Cost {
  return arenaUse(blockOf(index), query);
}
