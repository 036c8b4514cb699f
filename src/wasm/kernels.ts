// The grammar's module, assembly/kernels.ts. The kernels' own files document each function.

import type { Handle, Exports as Kernels } from 'bridge:kernels';
import binary from 'wasm:kernels';
import type { Instance } from './instance.js';
import { WasmModule } from './module.js';

export { addressOf, append, type BytesHandle, bytesOf, copyOf, floatAt, sizeOf, viewOf } from './bytes.js';
export type { Handle, Kernels };

export type Machine = Instance<Kernels>;

export const grammarModule = /* @__PURE__ */ new WasmModule<Kernels>(binary);

export const workspaces = /* @__PURE__ */ (() => grammarModule.workspaces)();
