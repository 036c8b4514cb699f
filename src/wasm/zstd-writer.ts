// The module assembly/zstd-writer.ts.

import type { Exports } from 'bridge:zstd-writer';
import binary from 'wasm:zstd-writer';
import { WasmModule } from './module.js';

export const zstdWriter: WasmModule<Exports> = /* @__PURE__ */ new WasmModule(binary);
