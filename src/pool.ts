// The entry `lzslice/pool`, for Node: queries on several threads.

import { availableParallelism } from 'node:os';
import { holding, SuffixIndex, type TextIndex } from './api/text-index.js';
import { checkInteger, checkOptions } from './input/options.js';
import { Dispatcher } from './pool/dispatcher.js';
import { Pool, SuffixPool } from './pool/pools.js';
import type { IndexPool, PoolOptions, SuffixIndexPool } from './pool/types.js';
import { runInSlices, runNow } from './task/work.js';
import { type Block, hasRanks } from './wasm/block.js';
import { grammarModule } from './wasm/kernels.js';
import { ranksModule } from './wasm/ranks.js';
import { type SharedIndex, shareBlock } from './wasm/shared.js';

export type { BatchOptions, BatchResults, IndexPool, PoolOptions, SuffixIndexPool } from './pool/types.js';

/** The threads share 4 GiB of addresses for their scratch space. */
const MAX_THREADS = 128;

/** A grammar is copied at once, since an edit during a pause would change it. The other backends are far larger. */
async function share(block: Block): Promise<SharedIndex> {
  if (hasRanks(block)) return runInSlices(shareBlock(block, ranksModule.binary as string));
  return runNow(shareBlock(block, grammarModule.binary as string));
}

/** Starts threads over a `SuffixIndex`, which also answer `rank` and `suffixRange`. */
export function createPool(index: SuffixIndex, options?: PoolOptions): Promise<SuffixIndexPool>;
/** Copies an index into shared memory, once, and starts threads that read it there. `index` may then be disposed. */
export function createPool(index: TextIndex, options?: PoolOptions): Promise<IndexPool>;
export async function createPool(index: TextIndex, options?: PoolOptions): Promise<IndexPool> {
  const { threads = Math.min(availableParallelism(), MAX_THREADS), maxPending } = checkOptions(options);
  checkInteger('threads', threads, 1, MAX_THREADS);
  const room = maxPending === undefined ? 4 * threads : checkInteger('maxPending', maxPending, 1);
  const dispatcher = new Dispatcher(await holding(index, share), threads, room);
  try {
    await dispatcher.start();
  } catch (error) {
    await dispatcher.close();
    throw error;
  }
  return new (index instanceof SuffixIndex ? SuffixPool : Pool)(index, threads, dispatcher);
}
