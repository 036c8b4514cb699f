// The grammar's saved form, and back, in linear time. docs/formats.md specifies it.

import { ensure } from '../../../base/host';
import { Bytes } from '../../../base/memory/list';
import { Span } from '../../../base/memory/span';
import { IndexHeader } from '../../../base/text/header';
import { Counts, Grammar, grammarOf } from '../layout';
import { newGrammar, tightBytes } from '../store/space';
import { readLeaves, writeLeaves } from './leaves';
import { readShape, writeShape } from './shape';
import { pushNumber, Source } from './streams';

/** A grammar in memory is at most this many times its saved form, so that a small file cannot claim much memory. */
const MAX_EXPANSION: u64 = 256;

const COUNT_FIELDS: u32 = offsetof<Counts>() / 4;

/** The first part of the saved form. The grammar holds one text, with its leaves in the order of first occurrence. */
export function grammarPackCounts(index: IndexHeader): Bytes {
  const counts = changetype<Span<u32>>(grammarOf(index).used);
  const saved = new Bytes(64);
  for (let field: u32 = 0; field < COUNT_FIELDS; field++) pushNumber(saved, counts[field]);
  return saved;
}

/** The next parts: each chunk, and after the last one the open leaves. */
export function grammarPackLeaves(index: IndexHeader, part: u32): Bytes {
  const grammar = grammarOf(index);
  const first: u32 = part > 0 ? grammar.chunks[part - 1].endLeaf : 0;
  const saved = new Bytes(1024);
  if (part === grammar.used.chunks) writeLeaves(grammar, first, grammar.used.leaves, 0, 0, saved);
  else {
    const chunk = grammar.chunks[part];
    writeLeaves(grammar, first, chunk.endLeaf, grammar.dictionaries + chunk.dictionary, chunk.tokenCount, saved);
  }
  return saved;
}

/** The last part, after `earlierBytes` of the others. */
export function grammarPackRules(index: IndexHeader, earlierBytes: u32): Bytes {
  const grammar = grammarOf(index);
  const saved = new Bytes(1024);
  writeShape(grammar, saved);
  const least = (tightBytes(grammar.used) + MAX_EXPANSION - 1) / MAX_EXPANSION;
  saved.extendZeroed(least - min(least, u64(earlierBytes) + saved.size));
  return saved;
}

@unmanaged
export class Unpacker {
  /** The parts that hold leaves. */
  readonly parts: u32;
  /** After `grammarUnpackFinish`: the bytes of the part that holds the rules. */
  ruleBytes: u32 = 0;
  readonly saved: Source;
  readonly structure: Bytes;

  constructor(bytes: Bytes) {
    const saved = new Source(bytes.address, bytes.size);
    const counts = new Counts();
    for (let field: u32 = 0; field < COUNT_FIELDS; field++) changetype<Span<u32>>(counts)[field] = saved.number();
    const size = tightBytes(counts);
    ensure(size <= MAX_EXPANSION * bytes.size);
    saved.maxStreamBytes = 2 * size;
    this.parts = counts.chunks + 1;
    this.saved = saved;
    this.structure = newGrammar(counts);
  }

  @inline get grammar(): Grammar {
    return changetype<Grammar>(this.structure.address);
  }
}

export function grammarUnpackOpen(saved: Bytes): Unpacker {
  return new Unpacker(saved);
}

/** Reads the next part that holds leaves. */
export function grammarUnpackLeaves(unpacker: Unpacker): void {
  const grammar = unpacker.grammar;
  const used = grammar.used;
  const dictionary = used.dictionaryBytes;
  const tokenCount = readLeaves(grammar, unpacker.saved);
  if (used.chunks === grammar.capacity.chunks) {
    ensure(tokenCount === 0);
    return;
  }
  ensure(used.leaves > grammar.firstOpenLeaf);
  const chunk = grammar.chunks[used.chunks++];
  chunk.endLeaf = used.leaves;
  chunk.dictionary = dictionary;
  chunk.tokenCount = tokenCount;
}

export function grammarUnpackFinish(unpacker: Unpacker, length: u32): Bytes {
  const grammar = unpacker.grammar;
  const saved = unpacker.saved;
  unpacker.ruleBytes = saved.remaining;
  readShape(grammar, saved, length);
  while (saved.remaining > 0) ensure(saved.byte() === 0);
  ensure(
    memory.compare(changetype<usize>(grammar.used), changetype<usize>(grammar.capacity), offsetof<Counts>()) === 0,
  );
  return unpacker.structure;
}
