// Copies an index to another memory, a few milliseconds at a time.

import { IndexHeaderField } from 'bridge:kernels';
import type { Block } from './block.js';

const SLICE_BYTES = 2 * 1024 * 1024;

/** Both views are asked for anew in each slice, since a memory may grow or move in between. Yields the part done. */
export function* copyBytes(size: number, source: () => Uint8Array, target: () => Uint8Array): Generator<number, void> {
  for (let from = 0; from < size; from += SLICE_BYTES) {
    if (from > 0) yield from / size;
    const piece = source().subarray(from, Math.min(size, from + SLICE_BYTES));
    target().set(piece, from);
  }
}

/**
 * Writes `block.size` bytes whose address a query can take as its index. The copy of a version opens with that version's
 * header. No version of the text may be edited between the slices.
 */
export function* copyBlock(block: Block, target: () => Uint8Array): Generator<number, void> {
  const { size } = block;
  const source = (): Uint8Array =>
    block.run((machine, index) => machine.bytes(index + machine.word(index, IndexHeaderField.blockOffset), size));
  yield* copyBytes(size, source, target);
  block.run((machine, index) => target().set(machine.bytes(index, 4 * IndexHeaderField.blockOffset)));
}
