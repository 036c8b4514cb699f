// Writes the sections of a saved index, in the order that docs/internals/formats.md specifies.

import type { Block } from '../wasm/block.js';
import { checksum } from '../wasm/checksum.js';
import { extract } from '../wasm/queries.js';
import { checksumBytes } from './envelope.js';
import { SAVED_HEADER_BYTES, savedSize, writeHeader } from './saved-header.js';

/** Bytes that can be read piece by piece, so that saving need not hold a copy of them all. */
export interface Section {
  size: number;
  read(from: number, to: number): Uint8Array<ArrayBuffer>;
}

const PIECE = 1024 * 1024;

/** The file's size, and its bytes in pieces. The block must stay alive while they are taken. */
export function writeSavedIndex(
  block: Block,
  version: number,
  structure: Section,
): { size: number; pieces: Generator<Uint8Array<ArrayBuffer>, void> } {
  const { backend, keepsText, length } = block;
  const header = { version, backend, keepsText, length, structureBytes: structure.size };
  const sections: Section[] = [
    { size: SAVED_HEADER_BYTES, read: () => writeHeader(header) },
    structure,
    { size: block.keepsText ? block.length : 0, read: (start, end) => extract(block, { start, end }) },
  ];
  function* pieces(): Generator<Uint8Array<ArrayBuffer>, void> {
    let crc = 0;
    for (const { size, read } of sections) {
      for (let from = 0; from < size; from += PIECE) {
        const piece = read(from, Math.min(size, from + PIECE));
        crc = checksum(piece, crc);
        yield piece;
      }
    }
    yield checksumBytes(crc);
  }
  return { size: savedSize(header), pieces: pieces() };
}
