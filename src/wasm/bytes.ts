// Moves bytes into and out of the `Bytes` records of any module.

import { BytesField, type Handle, type Exports as Kernels } from 'bridge:kernels';
import type { ArenaExports, Instance } from './instance.js';

export type BytesHandle = Handle<'Bytes'>;

/** From assembly/base/memory/transfer.ts. */
export type TransferExports = ArenaExports & Pick<Kernels, 'bytesOpen' | 'bytesExtend'>;

export function sizeOf(machine: Instance<ArenaExports>, bytes: BytesHandle): number {
  return machine.word(bytes, BytesField.size);
}

export function addressOf(machine: Instance<ArenaExports>, bytes: BytesHandle): number {
  return machine.word(bytes, BytesField.address);
}

/** Good until the next call into the kernels. */
export function viewOf(machine: Instance<ArenaExports>, bytes: BytesHandle): Uint8Array {
  return machine.bytes(addressOf(machine, bytes), sizeOf(machine, bytes));
}

/** A copy that the caller owns. */
export function copyOf(machine: Instance<ArenaExports>, bytes: BytesHandle): Uint8Array<ArrayBuffer> {
  return new Uint8Array(machine.copy(addressOf(machine, bytes), sizeOf(machine, bytes)));
}

export function append(machine: Instance<TransferExports>, bytes: BytesHandle, piece: Uint8Array): void {
  machine.bytes(machine.exports.bytesExtend(bytes, piece.length), piece.length).set(piece);
}

/** A record that holds a copy of `content`. */
export function bytesOf(machine: Instance<TransferExports>, content: Uint8Array): BytesHandle {
  const bytes = machine.exports.bytesOpen(content.length);
  append(machine, bytes, content);
  return bytes;
}

/** An f64 field of a record. */
export function floatAt(machine: Instance<ArenaExports>, record: Handle<string>, field: number): number {
  return new DataView(machine.copy(record + 4 * field, 8)).getFloat64(0, true);
}
