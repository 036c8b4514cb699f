// The header of a saved index, as docs/internals/formats.md specifies it.

import { BACKENDS, backendCode } from '../base/codes.js';
import type { Backend } from '../base/types.js';
import { CHECKSUM_BYTES, checkOpening, corrupt, fields, SAVED_INDEX } from './envelope.js';

export interface SavedHeader {
  /** Of the format. A file has the earliest version that can hold its structure, so that earlier releases open it. */
  version: number;
  backend: Backend;
  keepsText: boolean;
  length: number;
  structureBytes: number;
}

export const SAVED_HEADER_BYTES = 20;
const OFFSET = { version: 7, backend: 8, flags: 10, length: 12, structureBytes: 16 };
const KEEPS_TEXT = 1;

export function savedSize({ keepsText, length, structureBytes }: SavedHeader): number {
  return SAVED_HEADER_BYTES + structureBytes + (keepsText ? length : 0) + CHECKSUM_BYTES;
}

export function writeHeader({
  version,
  backend,
  keepsText,
  length,
  structureBytes,
}: SavedHeader): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(SAVED_HEADER_BYTES);
  bytes.set([...SAVED_INDEX.magic, version]);
  const view = fields(bytes);
  view.setUint16(OFFSET.backend, backendCode(backend), true);
  view.setUint16(OFFSET.flags, keepsText ? KEEPS_TEXT : 0, true);
  view.setUint32(OFFSET.length, length, true);
  view.setUint32(OFFSET.structureBytes, structureBytes, true);
  return bytes;
}

export function readHeader(bytes: Uint8Array): SavedHeader {
  checkOpening(SAVED_INDEX, bytes, SAVED_HEADER_BYTES);
  const view = fields(bytes);
  const code = view.getUint16(OFFSET.backend, true);
  const backend = BACKENDS[code - 1];
  if (!backend) throw corrupt(SAVED_INDEX, `names backend ${code}, expected 1 to ${BACKENDS.length}`);
  const flags = view.getUint16(OFFSET.flags, true);
  if (flags > KEEPS_TEXT) throw corrupt(SAVED_INDEX, `has flags ${flags}, expected 0 or ${KEEPS_TEXT}`);
  return {
    version: view.getUint8(OFFSET.version),
    backend,
    keepsText: flags === KEEPS_TEXT,
    length: view.getUint32(OFFSET.length, true),
    structureBytes: view.getUint32(OFFSET.structureBytes, true),
  };
}
