// The module of the backends with ranks and of `measure`, assembly/ranks.ts. Only code that comes by `import()` uses it.

import type { Exports, Handle } from 'bridge:ranks';
import binary from 'wasm:ranks';
import type { Instance } from './instance.js';
import { WasmModule } from './module.js';

export type { Handle };
export type RankKernels = Exports;

export type ArraysHandle = Handle<'SuffixArrays'>;
export type LevelHandle = Handle<'SortLevel'>;

export type RankMachine = Instance<RankKernels>;

export const ranksModule = /* @__PURE__ */ new WasmModule<RankKernels>(binary);
