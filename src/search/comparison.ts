// The steps by which two texts are compared, for `commonPrefix`, `commonSuffix` and `diff`.

import type { Range } from '../base/types.js';
import type { Version } from '../grammar/version.js';
import { addressOf, bytesOf, type TransferExports } from '../wasm/bytes.js';
import type { Instance } from '../wasm/instance.js';
import type { Kernels } from '../wasm/kernels.js';

/** From two positions on, or before them, for at most `limit` bytes. */
export interface Comparison {
  a: number;
  b: number;
  limit: number;
  backward: boolean;
}

/** For two versions of one store, and a positive limit. */
export function commonInStore(first: Version, second: Version, { a, b, limit, backward }: Comparison): number {
  return first.run(({ exports }, index) => exports.commonInGrammar(index, second.root, a, b, limit, backward) >>> 0);
}

/** The ranges of the two texts to compare next, once `done` bytes are known to be equal. */
export function nextPieces({ a, b, limit, backward }: Comparison, done: number): [Range, Range] {
  const size = Math.min(limit - done, 256 + done, 262_144);
  const offset = backward ? -done - size : done;
  return [a, b].map((from) => ({ start: from + offset, end: from + offset + size })) as [Range, Range];
}

/** For the bytes of those ranges. */
export function commonBytes(
  machine: Instance<TransferExports & Pick<Kernels, 'commonBytes'>>,
  first: Uint8Array,
  second: Uint8Array,
  backward: boolean,
): number {
  const place = (piece: Uint8Array): number =>
    addressOf(machine, bytesOf(machine, piece)) + (backward ? piece.length : 0);
  return machine.exports.commonBytes(place(first), place(second), first.length, backward);
}
