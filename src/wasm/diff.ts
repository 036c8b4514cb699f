// The module assembly/diff.ts, which aligns two sequences. Only code that comes by `import()` uses it.

import type { Exports } from 'bridge:diff';
import binary from 'wasm:diff';
import { WasmModule } from './module.js';

export const diffModule: WasmModule<Exports> = /* @__PURE__ */ new WasmModule(binary);
