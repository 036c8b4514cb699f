// The module assembly/segment-reader.ts, and its kernels on plain bytes.

import type { Exports } from 'bridge:segment-reader';
import binary from 'wasm:segment-reader';
import { type BytesHandle, bytesOf, copyOf } from './bytes.js';
import type { Instance } from './instance.js';
import { WasmModule } from './module.js';

export type { Exports as ReaderKernels };

export const segmentReader: WasmModule<Exports> = /* @__PURE__ */ new WasmModule(binary);

/** Calls `use` with the content of zstd frames, which may take at most `maxBytes`. */
export function withContent<T>(
  frames: Uint8Array,
  maxBytes: number,
  use: (machine: Instance<Exports>, content: BytesHandle) => T,
): T {
  return segmentReader.workspaces.use((machine) =>
    use(machine, machine.exports.decodeFrames(bytesOf(machine, frames), maxBytes)),
  );
}

export function contentOf(frames: Uint8Array, maxBytes: number): Uint8Array {
  return withContent(frames, maxBytes, copyOf);
}

function scan(kernel: 'countLineEnds' | 'findLineEnd', text: Uint8Array, argument: number): number {
  return segmentReader.workspaces.use(({ exports: kernels, memory }) => {
    const address = kernels.bytesExtend(kernels.bytesOpen(text.length), text.length);
    new Uint8Array(memory.buffer).set(text, address);
    return kernels[kernel](address, argument);
  });
}

export function countLineEnds(text: Uint8Array): number {
  return scan('countLineEnds', text, text.length);
}

/** The position of the line end that has `before` others before it. The text must have that many. */
export function findLineEnd(text: Uint8Array, before: number): number {
  return scan('findLineEnd', text, before);
}
