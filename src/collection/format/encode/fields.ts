// Writes fields, and the envelope around them. This folder mirrors the one above, and only a writer loads it.

import { CHECKSUM_BYTES, checksumBytes, type Format } from '../../../format/envelope.js';
import { concatenate } from '../../../input/bytes.js';
import { pauseIfDue } from '../../../task/pause.js';
import { checksum } from '../../../wasm/checksum.js';
import { plainFrame } from '../../../zstd/write-plain.js';
import { KEY_END } from '../fields.js';

/** A frame of this much takes a few milliseconds to write. */
const FRAME_BYTES = 2 ** 20;

/** How many bytes two keys share at their starts. */
export function sharedLength(key: string, previous: string): number {
  let shared = 0;
  while (shared < key.length && key.charCodeAt(shared) === previous.charCodeAt(shared)) shared++;
  return shared;
}

export class FieldWriter {
  readonly #bytes: number[] = [];

  /** A safe integer from 0, seven bits to a byte, lowest first. */
  number(value: number): void {
    let rest = value;
    for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) this.#bytes.push(0x80 + (rest % 0x80));
    this.#bytes.push(rest);
  }

  /** Each character of a key is one byte. What it shares with the key before it is not written again. */
  key(key: string, previous: string): void {
    const shared = sharedLength(key, previous);
    this.number(shared);
    for (let i = shared; i < key.length; i++) this.#bytes.push(key.charCodeAt(i));
    this.#bytes.push(KEY_END);
  }

  finish(): Uint8Array {
    return Uint8Array.from(this.#bytes);
  }
}

export async function seal(format: Format, fields: Uint8Array): Promise<Uint8Array> {
  const parts = [Uint8Array.of(...format.magic, format.version)];
  for (let from = 0; from < fields.length; from += FRAME_BYTES) {
    if (from > 0) await pauseIfDue();
    parts.push(plainFrame(fields.subarray(from, from + FRAME_BYTES), new Uint8Array(0), false));
  }
  return withChecksum(parts);
}

/** The parts in a row, and then their checksum. */
export function withChecksum(parts: readonly Uint8Array[]): Uint8Array {
  const file = concatenate([...parts, new Uint8Array(CHECKSUM_BYTES)]);
  file.set(checksumBytes(checksum(file.subarray(0, -CHECKSUM_BYTES))), file.length - CHECKSUM_BYTES);
  return file;
}
