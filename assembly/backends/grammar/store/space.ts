// Lays a grammar's arrays out, tight for reading or with room and tables for edits, in time linear in its size.
//
// Room is a fixed share of what each array holds, so the cost of growing is O(1) for each symbol added.

import { alignUp, bitLength } from '../../../base/bits';
import { Bytes } from '../../../base/memory/list';
import { Span } from '../../../base/memory/span';
import { IndexHeader } from '../../../base/text/header';
import { Chunk, Counts, GRAMMAR_HEADER_BYTES, Grammar, grammarOf, Rule, Section } from '../layout';
import { CHUNK_BYTES, grammarOpenBytes } from '../tokens/chunks';

/** Near the end of the address space, a third more would not fit. */
const MAX_SPARE: u32 = 1 << 28;

/** Open leaves are compressed once they fill a chunk. The margin lets the edit that fills it end without a new layout. */
const MAX_OPEN_ROOM: u32 = CHUNK_BYTES + CHUNK_BYTES / 16;

/** `slotBits` is 0 without edit tables. */
function bytesOf(section: Section, counts: Counts, slotBits: u32): u64 {
  const tables = u64(slotBits > 0);
  switch (section) {
    case Section.Payload:
      return counts.payloadBytes;
    case Section.Dictionaries:
      return counts.dictionaryBytes;
    case Section.Chunks:
      return u64(counts.chunks) * offsetof<Chunk>();
    case Section.LeafStarts:
      return 4 * u64(counts.leaves) + 4;
    case Section.LeafLengths:
      return counts.leaves;
    case Section.Rules:
      return u64(counts.rules) * offsetof<Rule>() + 4;
    case Section.Children:
      return 4 * u64(counts.children);
    case Section.LeafPrints:
      return tables * 4 * counts.leaves;
    case Section.RulePrints:
      return tables * 4 * counts.rules;
    case Section.RuleSteps:
      return tables * counts.rules;
    case Section.Slots:
      return (tables * 4) << slotBits;
  }
  return unreachable();
}

/** Writes where each section starts, and returns the size of it all. */
function placeSections(capacity: Counts, slotBits: u32, offsets: Span<u32>): u64 {
  let offset = u64(GRAMMAR_HEADER_BYTES);
  for (let section = Section.Payload; section < Section.End; section++) {
    offsets[section] = u32(offset);
    offset += alignUp(bytesOf(section, capacity, slotBits), 4);
  }
  offsets[Section.End] = u32(offset);
  return offset;
}

function withSpare(used: u32, least: u64): u32 {
  return u32(min(u64(used) + min(used / 3, MAX_SPARE) + least, u64(u32.MAX_VALUE)));
}

/** A layout for a grammar. */
@unmanaged
class Plan {
  readonly capacity: Counts = new Counts();
  readonly offsets: Span<u32> = Span.allocate<u32>(Section.End + 1);
  slotBits: u32 = 0;
  bytes: u64 = 0;

  /** With room for about `textBytes` of new text; or tight, if `textBytes` is 0. */
  constructor(used: Counts, textBytes: u32, openBytes: u32 = 0) {
    const capacity = this.capacity;
    memory.copy(changetype<usize>(capacity), changetype<usize>(used), offsetof<Counts>());
    if (textBytes > 0) {
      const openRoom = max(openBytes, min(withSpare(openBytes, 0), MAX_OPEN_ROOM));
      capacity.payloadBytes = withSpare(used.payloadBytes - openBytes, u64(openRoom) + textBytes);
      capacity.chunks = withSpare(used.chunks, 4);
      capacity.leaves = withSpare(used.leaves, textBytes / 48);
      capacity.rules = withSpare(used.rules, textBytes / 128 + 32);
      capacity.children = withSpare(used.children, textBytes / 32 + 128);
      const symbols = capacity.leaves + capacity.rules;
      this.slotBits = bitLength(symbols + symbols / 3);
    }
    this.bytes = placeSections(capacity, this.slotBits, this.offsets);
  }
}

/** The size of a tight grammar of these counts. */
export function tightBytes(counts: Counts): u64 {
  return new Plan(counts, 0).bytes;
}

/** An empty grammar with exactly this capacity, and no edit tables. */
export function newGrammar(capacity: Counts): Bytes {
  const plan = new Plan(capacity, 0);
  const structure = new Bytes(plan.bytes);
  structure.extend(plan.bytes);
  memory.fill(structure.address, 0, GRAMMAR_HEADER_BYTES);
  const grammar = changetype<Grammar>(structure.address);
  adopt(grammar, plan);
  grammar.leafStarts[0] = 0;
  grammar.rules[0].firstChild = 0;
  return structure;
}

function adopt(grammar: Grammar, plan: Plan): void {
  memory.copy(changetype<usize>(grammar.capacity), changetype<usize>(plan.capacity), offsetof<Counts>());
  memory.copy(grammar.offsets.address(), plan.offsets.address(), 4 * (Section.End + 1));
  grammar.slotBits = plan.slotBits;
  grammar.isFull = 0;
  grammar.entered = 0;
}

function moveSection(grammar: Grammar, section: Section, plan: Plan): void {
  const bytes = bytesOf(section, grammar.used, min(grammar.slotBits, plan.slotBits));
  memory.copy(changetype<usize>(grammar) + plan.offsets[section], grammar.section(section), usize(bytes));
}

/** The grammar of the empty text. */
export function grammarEmpty(): Bytes {
  return newGrammar(new Counts());
}

/** The size that `grammarLayOut` with the same arguments needs. */
export function grammarBytesFor(index: IndexHeader, textBytes: u32): f64 {
  return f64(new Plan(grammarOf(index).used, textBytes, grammarOpenBytes(index)).bytes);
}

/** Moves the arrays in place, to leave room as a `Plan` says. Edit tables then need `grammarRefill`. */
export function grammarLayOut(index: IndexHeader, textBytes: u32): void {
  const grammar = grammarOf(index);
  const plan = new Plan(grammar.used, textBytes, grammarOpenBytes(index));
  for (let section = Section.Payload; section < Section.Slots; section++) {
    if (plan.offsets[section] < grammar.offsets[section]) moveSection(grammar, section, plan);
  }
  for (let section = Section.Slots - 1; section > Section.Payload; section--) {
    if (plan.offsets[section] > grammar.offsets[section]) moveSection(grammar, section, plan);
  }
  adopt(grammar, plan);
  index.structureBytes = u32(plan.bytes);
}

/** The bytes of the sections [first, end). */
export function grammarSectionBytes(index: IndexHeader, first: Section, end: Section): f64 {
  const offsets = grammarOf(index).offsets;
  return offsets[end] - offsets[first];
}

export function grammarCounts(index: IndexHeader): Counts {
  return grammarOf(index).used;
}
