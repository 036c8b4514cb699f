// How many bytes of a match the auto strategy reads before it asks the index: as many as take the time of one query.
//
// The times are nanoseconds, rounded from the benchmark's race of the strategies: the scan's time a byte and the
// index's time a match, on the Fibonacci word. A wrong one costs time, never an answer or the bound.

import { Backend, IndexHeader } from '../../base/text/header';
import { ON_GRAMMAR } from '../../base/text/served';
import { WORD_BYTES } from '../dictionary/word-table';
import { growsByBytes, Scheme } from '../scheme';

/** The trie of LZ78 and LZW takes a step for each byte, which outweighs reading it. */
const STEP_TIME: f64 = 4;

/** The other schemes compare 16 bytes at a time. */
const COMPARING_TIME: f64 = 0.25;

/** LZ78's scan counts on it. */
export const MIN_BUDGET: u32 = 48;

/**
 * On the grammar, LZ78 and LZW read a byte at a time up to the first of these, and a word at a time up to the second.
 * A query there takes 1 µs in a run and 12 µs in the Fibonacci word, so no one budget of bytes would suit both.
 */
const BYTE_BUDGET: u32 = 128;
export const WORD_BUDGET: u32 = 2048;

/** In whole words: entries that are cut to it can repeat, which the word trie allows only at a node. */
function budget(index: IndexHeader, scheme: Scheme, extractingTime: f64, queryTime: f64): u32 {
  const byteTime = (growsByBytes(scheme) ? STEP_TIME : COMPARING_TIME) + (index.keepsText ? 0 : extractingTime);
  return max(MIN_BUDGET, u32(queryTime / byteTime) & ~(WORD_BYTES - 1));
}

export function budgetOf(index: IndexHeader, scheme: Scheme): u32 {
  if (ON_GRAMMAR) return growsByBytes(scheme) ? BYTE_BUDGET : budget(index, scheme, 0.5, 3000);
  switch (index.backend) {
    case Backend.Cdawg:
      return budget(index, scheme, growsByBytes(scheme) ? 0 : 3, 350);
    case Backend.Rlbwt:
      return budget(index, scheme, 1, 400);
    case Backend.SuffixTree:
      return budget(index, scheme, 0, 200);
    case Backend.Grammar:
    case Backend.None:
      break;
  }
  return unreachable();
}
