// The module assembly/zstd-reader.ts.

import type { Exports } from 'bridge:zstd-reader';
import binary from 'wasm:zstd-reader';
import { WasmModule } from './module.js';

export const zstdReader: WasmModule<Exports> = /* @__PURE__ */ new WasmModule(binary);
