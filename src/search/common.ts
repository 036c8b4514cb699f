// How far two texts agree from two positions. In one store that takes O(lg n) expected steps. Otherwise their bytes are
// compared, in pieces that grow, so the time follows the answer.

import type { Range } from '../base/types.js';
import { Version } from '../grammar/version.js';
import { checkOffset } from '../input/options.js';
import type { Block } from '../wasm/block.js';
import { addressOf, bytesOf, workspaces } from '../wasm/kernels.js';
import { extract } from '../wasm/queries.js';

/** From two positions on, or before them, for at most `limit` bytes. */
export interface Comparison {
  a: number;
  b: number;
  limit: number;
  backward: boolean;
}

/** The two texts as versions of one store, if they are. */
export function inOneStore(first: Block, second: Block): [Version, Version] | undefined {
  if (!(first instanceof Version && second instanceof Version)) return undefined;
  const [one, other] = [first.twin ?? first, second.twin ?? second];
  return one.store === other.store ? [one, other] : undefined;
}

/** The limit is positive. */
export function commonInStore([first, second]: [Version, Version], { a, b, limit, backward }: Comparison): number {
  return first.run(({ exports }, index) => exports.commonInGrammar(index, second.root, a, b, limit, backward) >>> 0);
}

/** The ranges of the two texts to compare next, once `done` bytes are known to be equal. */
export function nextPieces({ a, b, limit, backward }: Comparison, done: number): [Range, Range] {
  const size = Math.min(limit - done, 256 + done, 262_144);
  const offset = backward ? -done - size : done;
  return [a, b].map((from) => ({ start: from + offset, end: from + offset + size })) as [Range, Range];
}

/** For two pieces of one length. */
export function commonBytes(first: Uint8Array, second: Uint8Array, backward: boolean): number {
  return workspaces.use((machine) => {
    const place = (piece: Uint8Array): number =>
      addressOf(machine, bytesOf(machine, piece)) + (backward ? piece.length : 0);
    return machine.exports.commonBytes(place(first), place(second), first.length, backward);
  });
}

/** Checks the positions itself. */
export function commonExtension(first: Block, second: Block, a: number, b: number, backward: boolean): number {
  checkOffset('a', a, 0, first.length);
  checkOffset('b', b, 0, second.length);
  const limit = backward ? Math.min(a, b) : Math.min(first.length - a, second.length - b);
  if (limit === 0 || (first === second && a === b)) return limit;
  const comparison = { a, b, limit, backward };
  const versions = inOneStore(first, second);
  if (versions) return commonInStore(versions, comparison);
  for (let done = 0; ;) {
    const [one, other] = nextPieces(comparison, done);
    const equal = commonBytes(extract(first, one), extract(second, other), backward);
    done += equal;
    if (done === limit || equal < one.end - one.start) return done;
  }
}
