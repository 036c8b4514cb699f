// A fast path of `lz78` in schemes.ts for the scan strategy, while the trie fits in the cache.
//
// With factors of a few bytes, most of the time goes to the mispredicted branch that ends each match. This loop takes
// one byte a turn and has no such branch: it always writes the factor that would end here, and counts it if one did.

import { CHILD, slotFor, VALUE_BITS } from '../dictionary/edge-table';
import { extend, PrefixTrie } from '../dictionary/prefix-trie';
import { countSteps } from '../steps';
import { Factors } from './factors';

/** With more factors, the cache misses of one match should overlap, which they cannot do here. */
const MAX_FACTORS: u32 = 1 << 14;

/** Longer matches are predictable enough. */
const MAX_MEAN_LENGTH: u32 = 5;

/**
 * The most that `Reader.view` gives. A piece may end inside a factor, which the next one, or the general loop, starts
 * over.
 */
const PIECE: u32 = 256;

/** Makes factors until the pause, or until the general loop would do better. */
export function sprintLz78(trie: PrefixTrie, factors: Factors): void {
  while (trie.sprints && factors.running) {
    const before = factors.count;
    const count = min(PIECE, factors.remaining);
    factors.reserve(count + 1);
    trie.edges.reserve(before + count + 1);
    sprint(trie, factors, count);
    trie.sprints = (factors.count - before) * MAX_MEAN_LENGTH >= count && factors.count < MAX_FACTORS;
  }
}

function sprint(trie: PrefixTrie, factors: Factors, count: u32): void {
  const slots = trie.edges.slots;
  const shift = trie.edges.shift;
  const homes = trie.edges.homes;
  const ends = factors.lengths;
  const left = factors.left;
  const bytes = trie.reader.view(factors.position, count);
  const first = factors.count;
  let done = first;
  let node: u32 = 0;
  let home: u32 = 0;
  countSteps(count);
  for (let i: u32 = 0; i < count; i++) {
    const byte = load<u8>(bytes + i);
    const key = (u64(node) << 8) | byte;
    // Both hashes are ready before the last turn's slot has said which one applies.
    home = select(extend(home, byte), extend(0, byte), node);
    const slot = inline.always(slotFor(slots, shift, home, key));
    left[done] = node;
    ends[done] = i;
    homes[done + 1] = home;
    node = u32(load<u64>(slot)) & CHILD;
    done += u32(node === 0);
    store<u64>(slot, (key << VALUE_BITS) | select(node, done, node));
  }
  for (let i = first, start: u32 = 0; i < done; i++) {
    const end = ends[i] + 1;
    factors.push(left[i], -1 - i32(load<u8>(bytes + end - 1)), end - start);
    start = end;
  }
}
