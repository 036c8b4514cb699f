// Moves a finished index from a workspace to a heap.

import { HEADER_BYTES, IndexHeaderField } from 'bridge:kernels';
import { backendCode } from '../base/codes.js';
import type { Shape } from './block.js';
import { copyBytes } from './copy-block.js';
import { alignUp } from './heap.js';
import type { ArenaExports } from './instance.js';
import type { WasmModule } from './module.js';
import { Residence } from './residence.js';

/** Copies a finished structure, and the text if it is to be kept, into a heap of a module. Yields the part done. */
export function* houseIn<Exports extends ArenaExports>(
  module: WasmModule<Exports>,
  { backend, length }: Pick<Shape, 'backend' | 'length'>,
  structure: Uint8Array,
  text?: Uint8Array,
): Generator<number, Residence<Exports>> {
  const textOffset = HEADER_BYTES + alignUp(structure.length);
  const residence = new Residence(module, textOffset + (text ? length : 0));
  const header = new Uint32Array(HEADER_BYTES / 4);
  header[IndexHeaderField.backend] = backendCode(backend);
  header[IndexHeaderField.length] = length;
  header[IndexHeaderField.structureBytes] = structure.length;
  header[IndexHeaderField.textOffset] = text ? textOffset : 0;
  residence.bytes.set(new Uint8Array(header.buffer));
  function* copy(part: Uint8Array, offset: number): Generator<number, void> {
    const target = (): Uint8Array => residence.bytes.subarray(offset);
    for (const done of copyBytes(part.length, () => part, target)) yield (offset + done * part.length) / residence.size;
  }
  let isWhole = false;
  try {
    yield* copy(structure, HEADER_BYTES);
    if (text) yield* copy(text, textOffset);
    isWhole = true;
    return residence;
  } finally {
    if (!isWhole) residence.free();
  }
}
