// The module assembly/grep.ts, which runs automata over lines.

import type { Exports } from 'bridge:grep';
import binary from 'wasm:grep';
import { WasmModule } from './module.js';

export type { Exports as GrepKernels };

export const grepModule: WasmModule<Exports> = /* @__PURE__ */ new WasmModule(binary);
