// Puts a base in the memory of the module that reads or writes with it.

import { type Conversion, piecesOf } from '../input/feed.js';
import { append, type BytesHandle, type TransferExports } from '../wasm/bytes.js';
import type { Instance } from '../wasm/instance.js';

const SLICE_BYTES = 1 << 20;

export function* loadBase(machine: Instance<TransferExports>, text: BytesHandle, base: Uint8Array): Conversion {
  for (const piece of piecesOf(base, SLICE_BYTES)) {
    append(machine, text, piece);
    yield 0;
  }
}
