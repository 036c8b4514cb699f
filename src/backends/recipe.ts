// What a backend contributes on the TypeScript side: how its index is built and loaded.

import type { SavedHeader } from '../format/saved-header.js';
import type { Task } from '../task/task.js';
import type { Block, QueryKernels } from '../wasm/block.js';
import type { BytesHandle } from '../wasm/bytes.js';
import type { Kernels } from '../wasm/kernels.js';
import type { WasmModule } from '../wasm/module.js';

/** A saved index in a task's workspace. Its checksum is right, and nothing else about it is known. */
export interface Saved {
  header: SavedHeader;
  structure: BytesHandle;
  /** Empty unless the header says that the text is kept. */
  text: BytesHandle;
}

export interface Recipe<Exports extends QueryKernels = Kernels> {
  /** The module in whose workspace it builds and loads. */
  module: WasmModule<Exports>;
  /** The version of the format that it is saved in. `load` reads that and all before it. */
  savedVersion: number;
  build(task: Task<Exports>, keepText: boolean | 'auto'): Promise<Block>;
  /** Fails with CORRUPT_DATA unless the structure is safe to query. */
  load(task: Task<Exports>, saved: Saved): Promise<Block>;
}
