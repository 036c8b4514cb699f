// How far two texts agree from two positions. In one store that takes O(lg n) expected steps. Otherwise their bytes are
// compared, in pieces that grow, so the time follows the answer.

import { Version } from '../grammar/version.js';
import { checkOffset } from '../input/options.js';
import type { Block } from '../wasm/block.js';
import { workspaces } from '../wasm/kernels.js';
import { extract } from '../wasm/queries.js';
import { commonBytes, commonInStore, nextPieces } from './comparison.js';

/** Two texts as versions of one store, if they are. */
export function inOneStore(first: unknown, second: unknown): [Version, Version] | undefined {
  if (!(first instanceof Version && second instanceof Version)) return undefined;
  const [one, other] = [first.twin ?? first, second.twin ?? second];
  return one.store === other.store ? [one, other] : undefined;
}

/** Checks the positions itself. */
export function commonExtension(first: Block, second: Block, a: number, b: number, backward: boolean): number {
  checkOffset('a', a, 0, first.length);
  checkOffset('b', b, 0, second.length);
  const limit = backward ? Math.min(a, b) : Math.min(first.length - a, second.length - b);
  if (limit === 0 || (first === second && a === b)) return limit;
  const comparison = { a, b, limit, backward };
  const versions = inOneStore(first, second);
  if (versions) return commonInStore(...versions, comparison);
  for (let done = 0; ;) {
    const [one, other] = nextPieces(comparison, done);
    const equal = workspaces.use((machine) =>
      commonBytes(machine, extract(first, one), extract(second, other), backward),
    );
    done += equal;
    if (done === limit || equal < one.end - one.start) return done;
  }
}
