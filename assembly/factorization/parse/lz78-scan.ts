// Two fast paths of `lz78` in schemes.ts for the scan strategy. Both match and insert in one walk: the empty slot that
// ends a match is where the new entry goes.
//
// With factors of a few bytes, most of the time goes to the mispredicted branch that ends each match. `scanBranchless`
// takes one byte a turn and has no such branch: it always writes the factor that would end here, and counts it if one
// did. `scanWindow` has the branch, and so can load the slots of a whole match at once. It takes over when matches get
// longer or the trie outgrows the cache, and it serves LZW throughout.

import { countSteps } from '../../base/steps';
import { CHILD, keyOf, slotFor, VALUE_BITS } from '../dictionary/edge-table';
import { byteNode, extend, PrefixTrie } from '../dictionary/prefix-trie';
import { bytePart, Factors } from '../factors';
import { lz78Factor } from './schemes';

/** The limits of the branchless scan: on the factors so far, on the mean length of the latest, and on any one. */
const MAX_FACTORS: u32 = 1 << 14;
const MAX_MEAN_LENGTH: u32 = 5;
const MAX_LENGTH: u32 = 32;

/**
 * The bytes of one call of the branchless scan, which are the most that `Reader.view` gives. A batch may end inside a
 * factor, which is then started over. No factor of a batch is longer than MAX_LENGTH + 7, as each adds one byte at most.
 */
const BATCH: u32 = 256;

/** Makes factors until the pause. */
export function scanLz78(trie: PrefixTrie, factors: Factors): void {
  while (factors.running) {
    scanShortLz78(trie, factors, u32.MAX_VALUE);
    if (factors.running) lz78Factor<PrefixTrie>(trie, factors);
  }
}

/**
 * Stops before a match that leaves the reader's window, or that reaches `maxLength`, which is at least MAX_LENGTH + 7.
 * Returns whether it was the latter.
 */
export function scanShortLz78(trie: PrefixTrie, factors: Factors, maxLength: u32): bool {
  while (trie.isBranchless && factors.running) {
    const before = factors.count;
    const count = min(BATCH, factors.remaining);
    factors.reserve(count + 1);
    trie.edges.reserve(before + count + 1);
    const longest = scanBranchless(trie, factors, count);
    const areShort = longest <= MAX_LENGTH && (factors.count - before) * MAX_MEAN_LENGTH >= count;
    trie.isBranchless = areShort && factors.count < MAX_FACTORS;
  }
  return factors.running && scanWindow(trie, factors, maxLength);
}

/** Returns the length of the longest factor that it made. */
function scanBranchless(trie: PrefixTrie, factors: Factors, count: u32): u32 {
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
    const key = keyOf(node, byte);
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
  const right = factors.right;
  let start: u32 = 0;
  let longest: u32 = 0;
  for (let i = first; i < done; i++) {
    const last = ends[i];
    right[i] = bytePart(load<u8>(bytes + last));
    factors.lengths[i] = last + 1 - start;
    longest = max(longest, last + 1 - start);
    start = last + 1;
  }
  factors.count = done;
  factors.position += start;
  return longest;
}

function scanWindow(trie: PrefixTrie, factors: Factors, maxLength: u32): bool {
  const edges = trie.edges;
  const count = min(trie.reader.available(factors.position), factors.remaining);
  let next = trie.reader.address(factors.position);
  const end = next + count;
  const overlap = factors.overlap;
  while (factors.running) {
    edges.reserve(factors.count + 1);
    const slots = edges.slots;
    const shift = edges.shift;
    const start = next;
    const stop = start + min<u32>(u32(end - start), maxLength);
    let node: u32 = 0;
    let home: u32 = 0;
    if (overlap > 0) {
      const first = load<u8>(next++);
      node = byteNode(first);
      home = extend(0, first);
    }
    while (true) {
      if (next === stop) return stop !== end;
      countSteps(1);
      const byte = load<u8>(next++);
      const key = keyOf(node, byte);
      home = extend(home, byte);
      let slot = slots.address(home >> shift);
      if (load<u64>(slot) >> VALUE_BITS !== key) slot = inline.always(slotFor(slots, shift, home, key));
      const child = u32(load<u64>(slot)) & CHILD;
      if (child === 0) {
        next -= overlap;
        const length = u32(next - start);
        factors.push(select<u32>(node, 0, length > 1), bytePart(load<u8>(next - 1)), length);
        store<u64>(slot, (key << VALUE_BITS) | factors.count);
        edges.homes[factors.count] = home;
        break;
      }
      node = child;
    }
  }
  return false;
}
