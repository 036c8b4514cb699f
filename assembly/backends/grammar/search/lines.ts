// Line ends in the grammar. A table has their count for each symbol, and a query descends from the root to one leaf, in
// O(lg n) expected steps.

import { allocate } from '../../../base/memory/arena';
import { Bytes } from '../../../base/memory/list';
import { Span } from '../../../base/memory/span';
import { countSteps } from '../../../base/steps';
import { IndexHeader } from '../../../base/text/header';
import { countLineEnds, findLineEnd } from '../../../structures/matching/line-ends';
import { Grammar, grammarOf, idOf, isRule } from '../layout';
import { LEAF_BUFFER_BYTES, viewLeaf } from '../leaves';
import { Node, newPath } from '../path';
import { SharedTable, updateTable } from './shared-table';

/** The line ends in each rule, and then in each leaf. */
@unmanaged
class LineCounts extends SharedTable {
  @inline get ofRules(): Span<u32> {
    return Span.at<u32>(this.body);
  }

  @inline get ofLeaves(): Span<u16> {
    return Span.at<u16>(this.ofRules.address(this.ruleRoom));
  }

  @inline of(symbol: u32): u32 {
    return isRule(symbol) ? this.ofRules[idOf(symbol)] : u32(this.ofLeaves[idOf(symbol)]);
  }

  /** Counts in the symbols that the grammar has gained. */
  catchUp(index: IndexHeader, most: u32): void {
    const grammar = grammarOf(index);
    const buffer = allocate(LEAF_BUFFER_BYTES);
    for (let id = this.leaves, end = this.leafEnd(grammar.used, most); id < end; this.leaves = ++id) {
      this.ofLeaves[id] = u16(countLineEnds(viewLeaf(grammar, id, buffer), grammar.leafLength(id)));
    }
    for (let id = this.rules, end = this.ruleEnd(grammar.used, most); id < end; this.rules = ++id) {
      const rule = grammar.rules[id];
      const children = grammar.childrenOf(rule);
      countSteps(rule.arity);
      let count: u32 = 0;
      for (let i: u32 = 0; i < rule.arity; i++) count += this.of(children[i]);
      this.ofRules[id] = rule.arity === 1 ? count * (rule.length / grammar.lengthOf(children[0])) : count;
    }
  }
}

/** As `updateTable`. */
export function updateLineCounts(index: IndexHeader, table: usize, count: u32): Bytes | null {
  const room = grammarOf(index).capacity;
  return updateTable<LineCounts>(
    index,
    table,
    u64(room.rules) * sizeof<u32>() + u64(room.leaves) * sizeof<u16>(),
    count,
  );
}

@unmanaged
export class GrammarLines {
  private readonly grammar: Grammar;
  private readonly counts: LineCounts;
  /** It is moved down from the root to a leaf. */
  private node: Node;
  private endsBefore: u32 = 0;

  /** The text is not empty. Good for one query. */
  constructor(index: IndexHeader, table: usize) {
    this.grammar = grammarOf(index);
    this.counts = changetype<LineCounts>(table);
    this.node = newPath().aim(grammarOf(index), index.root);
  }

  countBefore(position: u32): u32 {
    if (position === this.node.length) return this.counts.of(this.node.symbol);
    const leaf = this.descend(position, false);
    return this.endsBefore + countLineEnds(leaf, position - this.node.start);
  }

  /** The position of the line end that has `before` others before it. */
  find(before: u32): u32 {
    const leaf = this.descend(before, true);
    return this.node.start + findLineEnd(leaf, before - this.endsBefore);
  }

  /** Returns the bytes of the leaf that holds byte `number` of the text, or if `byLines`, line end `number`. */
  private descend(number: u32, byLines: bool): usize {
    const grammar = this.grammar;
    let node = this.node;
    while (true) {
      const ends = this.counts.of(node.symbol);
      const weight = byLines ? ends : node.length;
      if (number >= weight) {
        const copies = node.isInRun ? number / weight : 1;
        number -= copies * weight;
        this.endsBefore += copies * ends;
        node = node.next(grammar, node.start + copies * node.length);
      } else if (isRule(node.symbol)) node = node.first(grammar);
      else break;
      countSteps(1);
    }
    this.node = node;
    return viewLeaf(grammar, idOf(node.symbol), allocate(LEAF_BUFFER_BYTES));
  }
}
