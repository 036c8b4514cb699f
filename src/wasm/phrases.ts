// The module of `phrases`, assembly/phrases.ts.

import type { Exports } from 'bridge:phrases';
import binary from 'wasm:phrases';
import { WasmModule } from './module.js';

export const phrasesModule = /* @__PURE__ */ new WasmModule<Exports>(binary);
