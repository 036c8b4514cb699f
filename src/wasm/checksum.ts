// The module assembly/checksum.ts, which computes CRC-32.

import type { Exports } from 'bridge:checksum';
import binary from 'wasm:checksum';
import type { Instance } from './instance.js';
import { WasmModule } from './module.js';

/** The most bytes that a kernel sums at a time. */
export const CHECKSUM_PIECE = 65_536;

/** An instance of fixed size, which keeps its tables. */
let summer: { machine: Instance<Exports>; tables: number; buffer: number } | undefined;

function sum(kernel: 'crc32' | 'crcClosesAfter', piece: Uint8Array, previous: number): number {
  if (!summer) {
    const machine = new WasmModule<Exports>(binary).instantiate();
    machine.reset();
    summer = { machine, tables: machine.exports.crcTables(), buffer: machine.exports.allocate(CHECKSUM_PIECE) };
  }
  const { machine, tables, buffer } = summer;
  machine.bytes(buffer, piece.length).set(piece);
  return machine.exports[kernel](tables, previous, buffer, piece.length) >>> 0;
}

/** CRC-32, continuing the checksum `previous` of the bytes before these. */
export function checksum(bytes: Uint8Array, previous = 0): number {
  let crc = previous;
  for (let offset = 0; offset < bytes.length; offset += CHECKSUM_PIECE) {
    crc = sum('crc32', bytes.subarray(offset, offset + CHECKSUM_PIECE), crc);
  }
  return crc;
}

/** After how many bytes of a piece all the bytes so far first end with their own checksum, or 0 if they never do. */
export function closesAfter(piece: Uint8Array, previous: number): number {
  return sum('crcClosesAfter', piece, previous);
}
