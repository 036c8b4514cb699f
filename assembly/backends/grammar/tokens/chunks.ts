// Picks the open leaves of a grammar that are sealed next, and puts the sealed chunk in their place.

import { Bytes } from '../../../base/memory/list';
import { IndexHeader } from '../../../base/text/header';
import { grammarOf, Section } from '../layout';
import { needRoom } from '../store/symbols';

/** A chunk ends with the leaf that takes it to this many plain bytes. Each has its own dictionary. */
export const CHUNK_BYTES: u32 = 1 << 24;

/** The next chunk's leaves. */
@unmanaged
export class OpenLeaves {
  first: u32 = 0;
  count: u32 = 0;
  /** The sum of their lengths. */
  size: u32 = 0;
}

/** Unless `tokenCount` is 0, it is followed by the dictionary, by each leaf's stored size less 1, and by the payload. */
@unmanaged
export class Sealed {
  leafCount: u32;
  tokenCount: u32;
  dictionaryBytes: u32;
  payloadBytes: u32;

  keepPlain(): void {
    this.tokenCount = 0;
    this.dictionaryBytes = 0;
    this.payloadBytes = 0;
  }
}

export function grammarOpenBytes(index: IndexHeader): u32 {
  const grammar = grammarOf(index);
  return grammar.used.payloadBytes - grammar.leafStarts[grammar.firstOpenLeaf];
}

export function grammarHasFullChunk(index: IndexHeader): bool {
  return grammarOpenBytes(index) >= CHUNK_BYTES;
}

export function grammarOpenLeaves(index: IndexHeader): OpenLeaves {
  const grammar = grammarOf(index);
  const first = grammar.firstOpenLeaf;
  const leaves = new OpenLeaves();
  leaves.first = first;
  while (first + leaves.count < grammar.used.leaves && leaves.size < CHUNK_BYTES) {
    leaves.size += grammar.leafLength(first + leaves.count++);
  }
  return leaves;
}

/**
 * Takes a chunk without its payload, and returns the address to which the caller must copy that. The leaves keep their
 * ids. The dictionary takes room that their compression frees, so no other array moves.
 */
export function grammarAddChunk(index: IndexHeader, bytes: Bytes): usize {
  const grammar = grammarOf(index);
  const sealed = changetype<Sealed>(bytes.address);
  const used = grammar.used;
  const first = grammar.firstOpenLeaf;
  const end = first + sealed.leafCount;
  needRoom(grammar, used.chunks < grammar.capacity.chunks);
  const chunk = grammar.chunks[used.chunks++];
  chunk.endLeaf = end;
  chunk.dictionary = used.dictionaryBytes;
  chunk.tokenCount = sealed.tokenCount;
  if (sealed.tokenCount === 0) return grammar.payload;

  const dictionary = bytes.address + offsetof<Sealed>();
  const sizes = dictionary + sealed.dictionaryBytes;
  const starts = grammar.leafStarts;
  const saved = starts[end] - starts[first] - sealed.payloadBytes;
  memory.copy(grammar.payload + starts[end] - saved, grammar.payload + starts[end], used.payloadBytes - starts[end]);
  for (let id = end + 1; id <= used.leaves; id++) starts[id] -= saved;
  for (let id = first; id < end; id++) starts[id + 1] = starts[id] + load<u8>(sizes + id - first) + 1;
  used.payloadBytes -= saved;

  const older = grammar.dictionaries;
  grammar.capacity.payloadBytes -= sealed.dictionaryBytes;
  grammar.capacity.dictionaryBytes += sealed.dictionaryBytes;
  grammar.offsets[Section.Dictionaries] -= sealed.dictionaryBytes;
  memory.copy(grammar.dictionaries, older, used.dictionaryBytes);
  memory.copy(grammar.dictionaries + used.dictionaryBytes, dictionary, sealed.dictionaryBytes);
  used.dictionaryBytes += sealed.dictionaryBytes;
  return grammar.payload + starts[first];
}
