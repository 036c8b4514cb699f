// Texts that strain the parse: each has stretches where cuts tie, crowd or are missing.

import * as texts from '../support/texts.js';

/** The hash by which the cutter orders the eight bytes at a position. */
function hashAt(bytes, i) {
  const word = (offset) => bytes[i + offset] | (bytes[i + offset + 1] << 8);
  return ~(word(0) * 0x9e37 + word(1) * 0x5bd2 + word(2) * 0x2c1b + word(4) * 0x7a4f + word(6) * 0x5f8d) & 0xffff;
}

/** Made against the hash: its values fall for thousands of positions at a time, so that none is a local minimum. */
export function withoutMinima(length, seed = 1) {
  const bytes = texts.randomBytes(length, 256, seed);
  for (let i = 0; i + 8 <= length; i++) {
    // Adding 69 to the last byte takes 1 from the hash's high byte, since 69 * 0x8d is 1 modulo 256.
    const high = 255 - ((i >> 3) & 255);
    bytes[i + 7] += 69 * ((hashAt(bytes, i) >> 8) - high);
  }
  return bytes;
}

/** Stretches of many periods and lengths, some with a byte changed. */
export function periods(length, seed = 1) {
  const next = texts.randomInts(seed);
  const stretches = [];
  for (let size = 0; size < length; size += stretches.at(-1).length) {
    const period = texts.randomBytes(1 + next([2, 40, 300, 3000][next(4)]), 2 + next(3), next(20));
    stretches.push(texts.periodic(1 + next([100, 2000, 30_000][next(3)]), period));
    if (next(3) === 0) stretches.at(-1)[next(stretches.at(-1).length)] ^= 1;
  }
  return texts.join(...stretches).slice(0, length);
}

/** `count` drafts of a document, each with a few bytes inserted or deleted, so that equal bytes lie at many distances. */
export function drafts(document, count, seed = 1) {
  const next = texts.randomInts(seed);
  const all = [document];
  while (all.length < count) {
    const last = all.at(-1);
    const position = next(last.length);
    const inserted = texts.randomBytes(next(6), 256, next(1e9));
    all.push(texts.join(last.subarray(0, position), inserted, last.subarray(position + next(6))));
  }
  return texts.join(...all);
}

/** Grows a text by inserting slices of it, so that it has a deep parse and no simple period. */
export function grown(index, length) {
  const next = texts.randomInts(2);
  while (index.length < length) {
    const size = Math.min(length - index.length, Math.floor(index.length / 8));
    const [from, at] = [next(index.length - size), next(index.length)];
    index = index.replace(at, at, index.slice(from, from + size));
  }
  return index;
}

export const KINDS = {
  prose: texts.prose,
  revisions: (length, seed) => texts.revisions(length, 3000, seed),
  'random bits': (length, seed) => texts.randomBytes(length, 2, seed),
  zeros: (length) => new Uint8Array(length),
  padding: (length, seed) => texts.padded(length, 2000, seed),
  periods,
  'the Fibonacci word': texts.fibonacci,
  'a text without minima': withoutMinima,
};
