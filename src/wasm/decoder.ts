// The module assembly/decoder.ts, which decodes lzslice's own format.

import type { Exports } from 'bridge:decoder';
import binary from 'wasm:decoder';
import { SCHEMES } from '../base/codes.js';
import type { Scheme } from '../base/types.js';
import type { Conversion } from '../input/feed.js';
import { WasmModule } from './module.js';

const decoderModule = /* @__PURE__ */ new WasmModule<Exports>(binary);

/** Yields the text in pieces of up to `pieceBytes`, once all of it has been decoded without a fault. */
export function* decodeBits(payload: Uint8Array[], scheme: Scheme, length: number, pieceBytes: number): Conversion {
  const decoder = decoderModule.workspaces.take();
  try {
    const size = payload.reduce((total, piece) => total + piece.length, 0);
    const address = decoder.exports.allocate(size);
    let copied = 0;
    for (const piece of payload) {
      decoder.bytes(address + copied, piece.length).set(piece);
      copied += piece.length;
      yield 0;
    }
    const bits = decoder.exports.openBits(address, size, SCHEMES.indexOf(scheme), length);
    let text = decoder.exports.decodeBits(bits);
    for (; text === 0; text = decoder.exports.decodeBits(bits)) yield 0;
    for (let from = 0; from < length; from += pieceBytes) {
      yield new Uint8Array(decoder.copy(text + from, Math.min(pieceBytes, length - from)));
    }
  } finally {
    decoderModule.workspaces.giveBack(decoder);
  }
}

/** The two arrays are equally long. */
export function decodeParts(left: Int32Array, right: Int32Array, length: number): Uint8Array<ArrayBuffer> {
  return decoderModule.workspaces.use((decoder) => {
    const address = decoder.exports.allocate(2 * left.byteLength) >>> 0;
    const parts = new Int32Array(decoder.memory.buffer, address, 2 * left.length);
    parts.set(left);
    parts.set(right, left.length);
    return new Uint8Array(decoder.copy(decoder.exports.decodeParts(address, left.length, length), length));
  });
}
