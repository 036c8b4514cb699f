// Reads any leaf at once, with no cache: a plain one by copying, and a compressed one by a copy for each token.
//
// A token is the number of a string of 1 to 16 bytes in the dictionary of the leaf's chunk. A dictionary is a 32-bit
// entry for each token, and then the strings. A leaf's tokens have the same width, and start on a byte.

import { bitLength } from '../../base/bits';
import { Span } from '../../base/memory/span';
import { Chunk, Grammar, MAX_LEAF } from './layout';

export const MAX_TOKEN_LENGTH: u32 = 16;
export const MAX_TOKENS: u32 = 1 << 16;

/** A buffer of this size takes any leaf, with what `readLeaf` writes past its end. */
export const LEAF_BUFFER_BYTES: u32 = MAX_LEAF + 32;

/** The bits of each token, for a dictionary of `tokenCount`. */
export function tokenWidth(tokenCount: u32): u32 {
  return bitLength(max<u32>(tokenCount, 256) - 1);
}

/** The bytes that `count` tokens take. */
export function packedBytes(count: u32, width: u32): u32 {
  return (count * width + 7) >> 3;
}

/** `offset` is that of the token's string, from the start of the dictionary. */
export function dictionaryEntry(offset: u32, length: u32): u32 {
  return (offset << 4) | (length - 1);
}

export function entryLength(entry: u32): u32 {
  return (entry & 15) + 1;
}

/** Writes exactly `packedBytes(count, width)` bytes at `target`. */
export function packTokens(target: usize, tokens: Span<u16>, count: u32, width: u32): void {
  let pending: u32 = 0;
  let bits: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    pending |= u32(tokens[i]) << bits;
    bits += width;
    // The second byte is either complete, or written again.
    store<u8>(target, pending);
    if (bits > 8) store<u8>(target, pending >> 8, 1);
    target += bits >> 3;
    pending >>= bits & ~7;
    bits &= 7;
  }
  if (bits > 0) store<u8>(target, pending);
}

export function tokenAt(source: usize, bit: u32, width: u32): u32 {
  return (load<u32>(source + (bit >> 3)) >> (bit & 7)) & ((1 << width) - 1);
}

function chunkOf(grammar: Grammar, leaf: u32): Chunk {
  const chunks = grammar.chunks;
  let first: u32 = 0;
  for (let count = grammar.used.chunks; count > 1;) {
    const half = count >> 1;
    first = select(first + half, first, chunks[first + half - 1].endLeaf <= leaf);
    count -= half;
  }
  return chunks[first];
}

/** `size` gives the number of tokens, so the loop's end waits for no entry, and the cache misses of leaves overlap. */
function expandTokens(grammar: Grammar, leaf: u32, source: usize, size: u32, target: usize): void {
  const chunk = inline.always(chunkOf(grammar, leaf));
  const dictionary = grammar.dictionaries + chunk.dictionary;
  const width = tokenWidth(chunk.tokenCount);
  const lastBit: u32 = 8 * size - width;
  let bit: u32 = 0;
  do {
    const entry = load<u32>(dictionary + 4 * inline.always(tokenAt(source, bit, width)));
    v128.store(target, v128.load(dictionary + (entry >> 4)));
    target += entryLength(entry);
    bit += width;
  } while (bit <= lastBit);
}

/** Writes the bytes of leaf `id` at `target`, and up to 31 more. Returns its length. */
export function readLeaf(grammar: Grammar, id: u32, target: usize): u32 {
  const start = grammar.leafStarts[id];
  const length = grammar.leafLength(id);
  const source = grammar.payload + start;
  const size = grammar.leafStarts[id + 1] - start;
  if (size !== length) expandTokens(grammar, id, source, size, target);
  else {
    for (let done: u32 = 0; done < length; done += 32) {
      v128.store(target + done, v128.load(source + done));
      v128.store(target + done, v128.load(source + done, 16), 16);
    }
  }
  return length;
}

/** The address of the bytes of leaf `id`: where a plain one lies, or else `buffer`, of LEAF_BUFFER_BYTES. */
export function viewLeaf(grammar: Grammar, id: u32, buffer: usize): usize {
  const start = grammar.leafStarts[id];
  const size = grammar.leafStarts[id + 1] - start;
  if (size === grammar.leafLength(id)) return grammar.payload + start;
  expandTokens(grammar, id, grammar.payload + start, size, buffer);
  return buffer;
}
