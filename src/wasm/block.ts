// A finished index as queries see it: a header, a backend's structure, and the text if it is kept.

import type { Backend } from '../base/types.js';
import { MAX_SHARING_BYTES } from './heap.js';
import type { Kernels } from './kernels.js';
import type { RankKernels } from './ranks.js';
import type { Job, Table } from './residence.js';

export type { Job, Table, Tables } from './residence.js';

/** What an index is, apart from its bytes. */
export interface Shape {
  readonly backend: Backend;
  readonly length: number;
  readonly keepsText: boolean;
  /** Bytes of the whole block. */
  readonly size: number;
}

/** The kernels that answer queries on any backend. */
export type QueryKernels = Pick<Kernels, keyof Kernels & keyof RankKernels>;

/** An index that queries can run on. */
export interface Block<Exports extends QueryKernels = QueryKernels> extends Shape {
  /** Runs a query on a fresh arena. `index` is the address of the block, and is good for this call only. */
  run<T>(query: Job<T, Exports>): T;
  /** Makes sure that the next `run` has the table. All versions of a text see the same tables. */
  derive(table: Table<Exports>): void;
  free(): void;
}

export type RankedBackend = Exclude<Backend, 'grammar'>;
export type RankedBlock = Block<RankKernels> & { readonly backend: RankedBackend };

/** This and `onGrammar` tell which module a block lives in, and so which further kernels its queries have. */
export function hasRanks(block: Block): block is RankedBlock {
  return block.backend !== 'grammar';
}

export function onGrammar(block: Block): block is Block<Kernels> & { readonly backend: 'grammar' } {
  return block.backend === 'grammar';
}

let registry: FinalizationRegistry<{ deref(): Block | undefined }> | undefined;

/** Frees a block once `owner` is collected. A memory of its own goes with its owner, unless other versions share it. */
export function freeWith(owner: object, block: Block): void {
  if (typeof FinalizationRegistry !== 'function') return;
  registry ??= new FinalizationRegistry((dropped) => dropped.deref()?.free());
  registry.register(owner, block.size > MAX_SHARING_BYTES ? new WeakRef(block) : strongly(block), block);
}

function strongly(block: Block): { deref(): Block } {
  return { deref: () => block };
}

export function freeNow(block: Block): void {
  registry?.unregister(block);
  block.free();
}
