// The main module, assembly/kernels.ts, as TypeScript sees it. The kernels' own files document each function.

import type { Handle, Exports as Kernels } from 'bridge:kernels';
import binary from 'wasm:kernels';
import type { Instance } from './instance.js';
import { WasmModule } from './module.js';

export { addressOf, append, type BytesHandle, bytesOf, copyOf, sizeOf, viewOf } from './bytes.js';
export type { Handle, Kernels };

export type ArraysHandle = Handle<'SuffixArrays'>;
export type LevelHandle = Handle<'SortLevel'>;

export type Machine = Instance<Kernels>;

export const grammarModule = /* @__PURE__ */ new WasmModule<Kernels>(binary);

export function newMachine(): Machine {
  return grammarModule.instantiate();
}

export const { workspaces } = grammarModule;

/** An f64 field of a record. */
export function floatAt(machine: Machine, record: Handle<string>, field: number): number {
  return new DataView(machine.copy(record + 4 * field, 8)).getFloat64(0, true);
}
