// The module assembly/fasta.ts, which splits FASTA into bases and their layout, and joins them again.

import type { Exports } from 'bridge:fasta';
import binary from 'wasm:fasta';
import { append, type BytesHandle } from './bytes.js';
import type { Instance } from './instance.js';
import { WasmModule } from './module.js';

export type FastaMachine = Instance<Exports>;

export const fastaModule: WasmModule<Exports> = /* @__PURE__ */ new WasmModule(binary);

/** Makes a record hold `content` in the place of what it held. */
export function refill(machine: FastaMachine, bytes: BytesHandle, content: Uint8Array): BytesHandle {
  machine.exports.bytesClear(bytes);
  append(machine, bytes, content);
  return bytes;
}
