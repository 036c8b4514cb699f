// The text as a run-length grammar of height O(lg n), in O(δ lg(n/δ)) words.
// docs/internals/grammar.md has the argument.
//
// A symbol is a leaf or a rule. A leaf stands for 1 to 256 bytes. A rule is a block of two or more children, or a run
// of one child. Leaves and rules each have ids from 0, and a rule comes after the rules among its children. All
// versions of an edited text are roots in one `Grammar`, which may so hold symbols that a query's text does not use.

import { Records, Span } from '../../base/memory/span';
import { IndexHeader } from '../../base/text/header';

export const MAX_LEAF: u32 = 256;

/** No rule is made in a later step of the parse, so no parse tree is higher. Four GiB take at most 80 steps. */
export const MAX_STEP: u32 = 100;

export function isRule(symbol: u32): bool {
  return (symbol & 1) !== 0;
}

export function idOf(symbol: u32): u32 {
  return symbol >> 1;
}

export function leafSymbol(id: u32): u32 {
  return id << 1;
}

export function ruleSymbol(id: u32): u32 {
  return (id << 1) | 1;
}

/** The last rule is followed by one more `firstChild`. */
@unmanaged
export class Rule {
  /** An index into `Grammar.children`. The next rule's children end this one's. */
  firstChild: u32;
  /** Bytes in its expansion. */
  length: u32;

  /** The number of children: 1 for a run, which repeats its child up to `length`. */
  @inline get arity(): u32 {
    return load<u32>(changetype<usize>(this), offsetof<Rule>()) - this.firstChild;
  }
}

/** Consecutive leaves that were compressed together. The leaves after the last chunk are open: they are all plain. */
@unmanaged
export class Chunk {
  /** The id after its last leaf. */
  endLeaf: u32;
  /** Where its dictionary starts among `Grammar.dictionaries`. */
  dictionary: u32;
  /** The size of that dictionary, which is 0 if tokens saved nothing. */
  tokenCount: u32;
}

/** How much a grammar holds, or has room for. */
@unmanaged
export class Counts {
  payloadBytes: u32;
  dictionaryBytes: u32;
  chunks: u32;
  leaves: u32;
  rules: u32;
  children: u32;
}

/** The arrays of a grammar, in the order in which they lie. The largest is first, so that growing never moves it. */
export enum Section {
  Payload,
  Dictionaries,
  Chunks,
  LeafStarts,
  LeafLengths,
  Rules,
  Children,
  // The edit tables, which are empty until the first edit.
  LeafPrints,
  RulePrints,
  RuleSteps,
  Slots,
  End,
}

const USED: usize = offsetof<Grammar>();
const CAPACITY: usize = USED + offsetof<Counts>();
const OFFSETS: usize = CAPACITY + offsetof<Counts>();

/** Of a `Grammar` with its counts and the offsets of its sections. The saved form's least size depends on it. */
export const GRAMMAR_HEADER_BYTES: u32 = u32(OFFSETS) + 4 * (u32(Section.End) + 1);

@unmanaged
export class Grammar {
  /** How many symbols are in `slots`, counting the leaves first, while that table is being filled anew. */
  entered: u32;
  /** `slots` has 2^slotBits entries. 0 while there are no edit tables. */
  slotBits: u32;
  /** Set when a symbol found no room. TypeScript then has the grammar grown, and tries again. */
  isFull: u32;

  @inline get used(): Counts {
    return changetype<Counts>(changetype<usize>(this) + USED);
  }

  @inline get capacity(): Counts {
    return changetype<Counts>(changetype<usize>(this) + CAPACITY);
  }

  /** Where each section starts, from this header. */
  @inline get offsets(): Span<u32> {
    return Span.at<u32>(changetype<usize>(this) + OFFSETS);
  }

  @inline section(section: Section): usize {
    return changetype<usize>(this) + load<u32>(changetype<usize>(this) + 4 * usize(section), OFFSETS);
  }

  /** The leaves' stored bytes. A leaf is plain if it takes as many as it stands for, and else a string of tokens. */
  @inline get payload(): usize {
    return this.section(Section.Payload);
  }

  @inline get dictionaries(): usize {
    return this.section(Section.Dictionaries);
  }

  @inline get chunks(): Records<Chunk> {
    return Records.at<Chunk>(this.section(Section.Chunks));
  }

  /** By leaf, and one more: where it starts in the payload. */
  @inline get leafStarts(): Span<u32> {
    return Span.at<u32>(this.section(Section.LeafStarts));
  }

  /** By leaf: its length less 1. */
  @inline get leafLengths(): Span<u8> {
    return Span.at<u8>(this.section(Section.LeafLengths));
  }

  @inline get rules(): Records<Rule> {
    return Records.at<Rule>(this.section(Section.Rules));
  }

  @inline get children(): Span<u32> {
    return Span.at<u32>(this.section(Section.Children));
  }

  /** By leaf: the fingerprint of its bytes. */
  @inline get leafPrints(): Span<u32> {
    return Span.at<u32>(this.section(Section.LeafPrints));
  }

  /** By rule: the fingerprint of its children's fingerprints. */
  @inline get rulePrints(): Span<u32> {
    return Span.at<u32>(this.section(Section.RulePrints));
  }

  /** By rule: the step of the parse that makes it. */
  @inline get ruleSteps(): Span<u8> {
    return Span.at<u8>(this.section(Section.RuleSteps));
  }

  /** A hash table of all symbols, by fingerprint. */
  @inline get slots(): Span<u32> {
    return Span.at<u32>(this.section(Section.Slots));
  }

  @inline rule(symbol: u32): Rule {
    return this.rules[idOf(symbol)];
  }

  @inline childrenOf(rule: Rule): Span<u32> {
    return Span.at<u32>(this.children.address(rule.firstChild));
  }

  @inline leafLength(id: u32): u32 {
    return u32(this.leafLengths[id]) + 1;
  }

  @inline lengthOf(symbol: u32): u32 {
    return isRule(symbol) ? this.rule(symbol).length : this.leafLength(idOf(symbol));
  }

  /** Needs the edit tables. */
  @inline printOf(symbol: u32): u32 {
    return isRule(symbol) ? this.rulePrints[idOf(symbol)] : this.leafPrints[idOf(symbol)];
  }

  /** Needs the edit tables. Leaves are step 0. */
  @inline stepOf(symbol: u32): u32 {
    return isRule(symbol) ? u32(this.ruleSteps[idOf(symbol)]) : 0;
  }

  /** The id of the first leaf that is in no chunk. */
  get firstOpenLeaf(): u32 {
    return this.used.chunks > 0 ? this.chunks[this.used.chunks - 1].endLeaf : 0;
  }

  dictionaryBytesOf(chunk: u32): u32 {
    const end = chunk + 1 < this.used.chunks ? this.chunks[chunk + 1].dictionary : this.used.dictionaryBytes;
    return end - this.chunks[chunk].dictionary;
  }
}

export function grammarOf(index: IndexHeader): Grammar {
  return changetype<Grammar>(index.structure);
}

/** The header for a query on the text of `root`, from the one that opens its block. */
export function grammarText(block: IndexHeader, root: u32, length: u32): IndexHeader {
  const index = new IndexHeader();
  index.backend = block.backend;
  index.length = length;
  index.structureBytes = block.structureBytes;
  index.textOffset = block.textOffset;
  index.root = root;
  index.blockOffset = u32(changetype<usize>(block) - changetype<usize>(index));
  return index;
}
