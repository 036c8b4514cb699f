// Line ends or code units in the grammar. A table has their count for each symbol, and a query descends from the root to
// one leaf, in O(lg n) expected steps. `C` is one of the counters.

import { allocate } from '../../../base/memory/arena';
import { Bytes } from '../../../base/memory/list';
import { Records, Span } from '../../../base/memory/span';
import { countSteps } from '../../../base/steps';
import { IndexHeader } from '../../../base/text/header';
import { CONTEXT_BYTES, contextAfter, counter } from '../../../structures/matching/counters';
import { Grammar, grammarOf, idOf, isRule, leafSymbol, ruleSymbol } from '../layout';
import { LEAF_BUFFER_BYTES, viewLeaf } from '../leaves';
import { Node, newPath } from '../path';
import { SharedTable, updateTable } from './shared-table';

/** The bytes at the two ends of a symbol, for a counter that looks back. A character may straddle any seam. */
@unmanaged
class Ends {
  /** Its first bytes, with zeros after those of a short one. */
  head: u32;
  /** The context that it leaves, if it has none itself. */
  tail: u32;
}

/** The count in each rule, and then in each leaf, without a context. Then their `Ends`, if the counter looks back. */
@unmanaged
class SymbolCounts<C> extends SharedTable {
  @inline get ofRules(): Span<u32> {
    return Span.at<u32>(this.body);
  }

  @inline get ofLeaves(): Span<u16> {
    return Span.at<u16>(this.ofRules.address(this.ruleRoom));
  }

  @inline of(symbol: u32): u32 {
    return isRule(symbol) ? this.ofRules[idOf(symbol)] : u32(this.ofLeaves[idOf(symbol)]);
  }

  /** What a context adds to a symbol's count. It may wrap around to be negative. */
  gain(symbol: u32, context: u32): u32 {
    if ((context & 0x80) === 0) return 0;
    const head = changetype<usize>(this.endsOf(symbol));
    return counter<C>().count(head, CONTEXT_BYTES, context) - counter<C>().count(head, CONTEXT_BYTES, 0);
  }

  /** The context that follows a symbol. In a run it stays the same after a few copies. */
  after(symbol: u32, length: u32, context: u32): u32 {
    return ((context << (8 * min(length, CONTEXT_BYTES))) & 0xffffff) | this.endsOf(symbol).tail;
  }

  /** Counts in the symbols that the grammar has gained. */
  catchUp(index: IndexHeader, most: u32): void {
    const grammar = grammarOf(index);
    const buffer = allocate(LEAF_BUFFER_BYTES);
    for (let id = this.leaves, end = this.leafEnd(grammar.used, most); id < end; this.leaves = ++id) {
      const bytes = viewLeaf(grammar, id, buffer);
      const length = grammar.leafLength(id);
      this.ofLeaves[id] = u16(counter<C>().count(bytes, length, 0));
      if (!counter<C>().looksBack) continue;
      const ends = this.endsOf(leafSymbol(id));
      ends.head = load<u32>(bytes) & ~(u32.MAX_VALUE << (8 * min(length, CONTEXT_BYTES)));
      ends.tail = contextAfter(bytes, length);
    }
    for (let id = this.rules, end = this.ruleEnd(grammar.used, most); id < end; this.rules = ++id) {
      const rule = grammar.rules[id];
      const children = grammar.childrenOf(rule);
      countSteps(rule.arity);
      let count: u32 = 0;
      for (let i: u32 = 0; i < rule.arity; i++) count += this.of(children[i]);
      this.ofRules[id] = rule.arity === 1 ? count * (rule.length / grammar.lengthOf(children[0])) : count;
      if (counter<C>().looksBack) this.joinChildren(grammar, id);
    }
  }

  /** Gives a rule its `Ends`, and adds to its count what each child gains from those before it. */
  private joinChildren(grammar: Grammar, id: u32): void {
    const rule = grammar.rules[id];
    const ends = this.endsOf(ruleSymbol(id));
    ends.head = 0;
    ends.tail = 0;
    for (let i: u32 = 0, offset: u32 = 0; offset < rule.length; i += u32(rule.arity > 1)) {
      const child = grammar.childrenOf(rule)[i];
      const length = grammar.lengthOf(child);
      const context = ends.tail;
      if (offset < CONTEXT_BYTES) ends.head |= this.endsOf(child).head << (8 * offset);
      ends.tail = this.after(child, length, context);
      const copies = rule.arity === 1 && offset >= CONTEXT_BYTES ? (rule.length - offset) / length : 1;
      this.ofRules[id] += copies * this.gain(child, context);
      offset += copies * length;
    }
  }

  private endsOf(symbol: u32): Ends {
    const all = Records.at<Ends>(this.ofLeaves.address(this.leafRoom));
    return all[idOf(symbol) + select(this.leafRoom, 0, isRule(symbol))];
  }
}

/** As `updateTable`. */
export function updateCounts<C>(index: IndexHeader, table: usize, count: u32): Bytes | null {
  const room = grammarOf(index).capacity;
  let bodyBytes = u64(room.rules) * sizeof<u32>() + u64(room.leaves) * sizeof<u16>();
  if (counter<C>().looksBack) bodyBytes += (u64(room.rules) + room.leaves) * offsetof<Ends>();
  return updateTable<SymbolCounts<C>>(index, table, bodyBytes, count);
}

@unmanaged
export class GrammarCounts<C> {
  private readonly grammar: Grammar;
  private readonly counts: SymbolCounts<C>;
  /** It is moved down from the root to a leaf. */
  private node: Node;
  /** The count before that node, and its context. */
  private passed: u32 = 0;
  private context: u32 = 0;

  /** The text is not empty. Good for one query. */
  constructor(index: IndexHeader, table: usize) {
    this.grammar = grammarOf(index);
    this.counts = changetype<SymbolCounts<C>>(table);
    this.node = newPath().aim(grammarOf(index), index.root);
  }

  countBefore(position: u32): u32 {
    if (position === this.node.length) return this.counts.of(this.node.symbol);
    const leaf = this.descend(position, false);
    return this.passed + counter<C>().count(leaf, position - this.node.start, this.context);
  }

  /** The position of the one that has `before` others before it. */
  find(before: u32): u32 {
    const leaf = this.descend(before, true);
    return this.node.start + counter<C>().find(leaf, before - this.passed, this.context);
  }

  /** Returns the bytes of the leaf that holds byte `number` of the text, or if `byCount`, that counts that number. */
  private descend(number: u32, byCount: bool): usize {
    const grammar = this.grammar;
    const counts = this.counts;
    let node = this.node;
    const looksBack = counter<C>().looksBack;
    let context: u32 = 0;
    while (true) {
      const count = counts.of(node.symbol) + (looksBack ? counts.gain(node.symbol, context) : 0);
      const weight = byCount ? count : node.length;
      if (number >= weight) {
        const next: u32 = looksBack ? counts.after(node.symbol, node.length, context) : 0;
        const copies = node.isInRun && next === context ? number / weight : 1;
        number -= copies * weight;
        this.passed += copies * count;
        context = next;
        node = node.next(grammar, node.start + copies * node.length);
      } else if (isRule(node.symbol)) node = node.first(grammar);
      else break;
      countSteps(1);
    }
    this.node = node;
    if (looksBack) this.context = context;
    return viewLeaf(grammar, idOf(node.symbol), allocate(LEAF_BUFFER_BYTES));
  }
}
