// Reads a grammar of format 1, which docs/internals/formats.md specifies, and spells its text as literal bytes
// and long copies of earlier text. The caller parses those anew, so the shape of the old grammar does not matter.
//
// Every rule is entered once, and only a symbol shorter than MIN_COPY is expanded again. The cost so follows the number
// of rules, not the length of the text.

import { alignUp, bitLength } from '../../../base/bits';
import { ensure } from '../../../base/host';
import { Bytes, List } from '../../../base/memory/list';
import { Records, Span } from '../../../base/memory/span';
import { countSteps } from '../../../base/steps';
import { BitReader } from '../../../coding/bit-stream';

/** A symbol of at most this many bytes is the offset of a leaf. A longer one is the index of a rule. */
const LEAF_LENGTH: u32 = 32;
const LEAF_LENGTH_BITS: u32 = 5;
const MAX_HEIGHT: u32 = 1024;

/** Parsing this many bytes takes about as long as splicing a copy in. */
const MIN_COPY: u32 = 4096;
const MAX_LITERAL: u32 = 1 << 18;

const RUN: u32 = u32.MAX_VALUE;
const UNSEEN: u32 = u32.MAX_VALUE;

/** Followed by the leaves' bytes, then the bits of the rules and the root. */
@unmanaged
class Header {
  leafBytes: u32;
  ruleCount: u32;
}

@unmanaged
class OldRule {
  left: u32;
  /** RUN if the rule repeats `left`. */
  right: u32;
  leftLength: u32;
  length: u32;
  /** Where it first occurs in the text, once it has. */
  position: u32;
}

/** What is still to be spelled: a symbol, or if `symbol` is RUN, the repetition of the text from `source` on. */
@unmanaged
class Pending {
  symbol: u32;
  length: u32;
  source: u32;
}

@unmanaged
export class OldGrammar {
  /** What `spell` has found: these bytes, and then a copy, which may overlap its source. Both are empty at the end. */
  readonly literal: Bytes = new Bytes(1024);
  copySource: u32 = 0;
  copyLength: u32 = 0;
  readonly ruleCount: u32;
  private readonly leaves: usize;
  private readonly leafBytes: u32;
  private readonly reader: BitReader;
  private readonly rules: Records<OldRule>;
  private readonly heights: Span<u16>;
  /** The bytes of the leaves that have been used. */
  private used: u32 = 0;
  /** Of the symbol last read. */
  private length: u32 = 0;
  private height: u32 = 0;
  private readonly stack: List<Pending> = new List<Pending>(64);
  /** The length of the text spelled before `literal`. */
  private position: u32 = 0;

  constructor(saved: Bytes) {
    ensure(saved.size >= u32(offsetof<Header>()));
    const header = changetype<Header>(saved.address);
    const bitsStart = u64(offsetof<Header>()) + header.leafBytes;
    ensure(bitsStart <= u64(saved.size) && header.leafBytes === u32(alignUp(header.leafBytes, 4)));
    // A rule takes at least four bits.
    ensure(header.ruleCount / 2 <= saved.size - u32(bitsStart));
    this.ruleCount = header.ruleCount;
    this.leaves = saved.address + offsetof<Header>();
    this.leafBytes = header.leafBytes;
    this.reader = new BitReader(saved.address + usize(bitsStart), saved.size - u32(bitsStart));
    this.rules = Records.allocate<OldRule>(header.ruleCount);
    this.heights = Span.allocate<u16>(header.ruleCount);
  }

  readRule(index: u32): void {
    const rule = this.rules[index];
    rule.left = this.readSymbol(index);
    rule.leftLength = this.length;
    rule.right = RUN;
    rule.position = UNSEEN;
    let length = u64(this.length);
    let height = this.height;
    if (this.reader.read(1) === 1) length *= this.reader.read(this.reader.read(5) + 1);
    else {
      rule.right = this.readSymbol(index);
      length += this.length;
      height = max(height, this.height);
    }
    ensure(length > u64(max(LEAF_LENGTH, rule.leftLength)) && length <= u64(u32.MAX_VALUE) && height < MAX_HEIGHT);
    rule.length = u32(length);
    this.heights[index] = u16(height + 1);
  }

  readRoot(length: u32): void {
    if (length > 0) {
      this.push(this.readSymbol(this.ruleCount), length, 0);
      ensure(this.length === length);
    }
    this.reader.checkEnd();
  }

  spell(): void {
    this.position += this.literal.size + this.copyLength;
    this.literal.size = 0;
    this.copyLength = 0;
    while (this.stack.count > 0 && this.copyLength === 0 && this.literal.size < MAX_LITERAL) {
      const next = this.stack.pop();
      if (next.symbol === RUN) this.copy(next.source, next.length);
      else if (next.length < MIN_COPY) this.expand(next.symbol, next.length);
      else this.enter(this.rules[next.symbol]);
    }
  }

  private readSymbol(earlierRules: u32): u32 {
    const reader = this.reader;
    reader.checkBounds();
    if (reader.read(1) === 1) {
      const index = reader.read(bitLength(earlierRules));
      ensure(index < earlierRules);
      this.length = this.rules[index].length;
      this.height = this.heights[index];
      return index;
    }
    this.length = reader.read(LEAF_LENGTH_BITS) + 1;
    this.height = 0;
    let offset = this.used;
    if (reader.read(1) === 1) this.used += this.length;
    else offset = reader.read(bitLength(this.used));
    ensure(u64(offset) + this.length <= u64(this.used) && this.used <= this.leafBytes);
    return offset;
  }

  private push(symbol: u32, length: u32, source: u32): void {
    const pending = this.stack.push();
    pending.symbol = symbol;
    pending.length = length;
    pending.source = source;
  }

  private copy(source: u32, length: u32): void {
    this.copySource = source;
    this.copyLength = length;
  }

  private enter(rule: OldRule): void {
    if (rule.position !== UNSEEN) {
      this.copy(rule.position, rule.length);
      return;
    }
    rule.position = this.position + this.literal.size;
    let copies: u32 = 1;
    if (rule.right !== RUN) this.push(rule.right, rule.length - rule.leftLength, 0);
    else {
      copies = (MIN_COPY - 1) / rule.leftLength + 1;
      const rest = rule.length - copies * rule.leftLength;
      if (rest > 0) this.push(RUN, rest, rule.position);
    }
    while (copies-- > 0) this.push(rule.left, rule.leftLength, 0);
  }

  private expand(symbol: u32, length: u32): void {
    countSteps(1);
    if (length <= LEAF_LENGTH) {
      const offset = this.literal.extend(length);
      v128.store(this.literal.address + offset, v128.load(this.leaves + symbol));
      v128.store(this.literal.address + offset, v128.load(this.leaves + symbol, 16), 16);
      return;
    }
    const rule = this.rules[symbol];
    this.expand(rule.left, rule.leftLength);
    if (rule.right !== RUN) this.expand(rule.right, length - rule.leftLength);
    else
      for (let done = rule.leftLength; done < length; done += rule.leftLength) this.expand(rule.left, rule.leftLength);
  }
}

export function oldGrammarOpen(saved: Bytes): OldGrammar {
  return new OldGrammar(saved);
}

/** One step a rule. */
export function oldGrammarReadRules(grammar: OldGrammar, from: u32, to: u32): void {
  for (let i = from; i < to; i++) grammar.readRule(i);
}

export function oldGrammarReadRoot(grammar: OldGrammar, length: u32): void {
  grammar.readRoot(length);
}

export function oldGrammarSpell(grammar: OldGrammar): void {
  grammar.spell();
}
