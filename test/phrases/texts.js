// Texts that reach each path of the parse.

import { join, randomBytes, randomInts } from '../support/texts.js';

/** Each piece is new, or a copy of any earlier stretch. So a match often beats the one that it was made from. */
export function patchwork(length, alphabet, longestCopy, seed) {
  const next = randomInts(seed);
  const text = randomBytes(length, alphabet, seed);
  for (let at = 200; at < length; at += next(2)) {
    const from = next(3) === 0 ? next(at) : at - 1 - next(Math.min(at, 3 * longestCopy));
    for (let i = 0, count = Math.min(length - at, next(longestCopy)); i < count; i++) text[at++] = text[from + i];
  }
  return text;
}

/**
 * Many short keys, each before one common stretch and later before a longer one. The match at a key's second occurrence
 * is its first, which lies beyond all the other second occurrences in sorted order.
 */
export function farSources(count) {
  const common = randomBytes(1000, 256, 7);
  const keys = Array.from({ length: count }, (_, i) => randomBytes(6, 256, 100 + i));
  const after = (i) => randomBytes(3, 256, 1e6 + i);
  return join(
    Buffer.concat(keys.flatMap((key) => [key, common.subarray(0, 500)])),
    Buffer.concat(keys.flatMap((key, i) => [key, common, after(i)])),
  );
}
