// Fingerprints of symbols. Each is a function of the symbol's content alone, never of its id, so the parse that they
// steer does not depend on history. They find candidates in a table, and never decide equality.
// They are part of the saved format, and docs/internals/grammar.md specifies them.

import { pair } from '../../../base/bits';

function mix(state: u64, word: u64): u64 {
  const product = (state ^ word) * pair(0x9e3779b9, 0x7f4a7c15);
  return product ^ (product >> 29);
}

function finish(state: u64): u32 {
  return u32((state * pair(0xbf58476d, 0x1ce4e5b9)) >> 32);
}

/** Of a leaf's bytes. May load 7 bytes past them. */
export function leafPrint(bytes: usize, length: u32): u32 {
  let even = u64(length);
  let odd = pair(length, 0x85ebca6b);
  if (length >= 16) {
    const last = bytes + length - 16;
    for (; bytes < last; bytes += 16) {
      even = mix(even, load<u64>(bytes));
      odd = mix(odd, load<u64>(bytes, 8));
    }
    even = mix(even, load<u64>(last));
    odd = mix(odd, load<u64>(last, 8));
  } else if (length >= 8) {
    even = mix(even, load<u64>(bytes));
    odd = mix(odd, load<u64>(bytes + length - 8));
  } else odd = mix(odd, load<u64>(bytes) << (64 - 8 * length));
  return finish(even + rotl<u64>(odd, 32));
}

/** A rule's fingerprint starts from its length, and takes in each child's in turn. */
export function addChildPrint(print: u32, childPrint: u32): u32 {
  return finish(mix(0x27d4eb2f, pair(print, childPrint)));
}

/** Orders symbols anew in each step, as a random permutation would. */
export function priorityOf(print: u32, step: u32): u32 {
  const mixed = (print ^ (step * 0x9e3779b9)) * 0x85ebca6b;
  return (mixed ^ (mixed >> 15)) * 0xc2b2ae35;
}
