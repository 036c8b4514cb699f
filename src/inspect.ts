// Counters for the tests and the benchmark. No entry of the package reaches this file.

import { blockOf, rankedBlockOf, type TextIndex } from './api/text-index.js';

export { loadIndex } from './api/load-index.js';

export interface Cost {
  /** Edges followed, nodes visited and blocks compared. Only the debug kernels count them. */
  steps: number;
  /** The most scratch space in use at once. */
  scratchBytes: number;
}

/** What `query` costs. It makes one call on `index`. */
export function costOf(index: TextIndex, query: () => unknown): Cost {
  return blockOf(index).run(({ exports: kernels }) => {
    const bottom = kernels.arenaPeak();
    kernels.takeSteps();
    query();
    return { steps: kernels.takeSteps(), scratchBytes: (kernels.arenaPeak() - bottom) >>> 0 };
  });
}

/** The edges on a suffix's path through a CDAWG index. */
export function pathLength(index: TextIndex, position: number): number {
  return rankedBlockOf(index).run(({ exports: kernels }, address) => kernels.cdawgPathLength(address, position));
}
