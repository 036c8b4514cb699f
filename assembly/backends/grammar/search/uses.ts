// How often each symbol occurs in the parse tree of the text that was last searched. A word for each symbol.
//
// Two versions of a text use most symbols equally often. So the table moves from one to the other by giving the new root
// one use more and the old root one less, and passing each change down. Where the two cancel, nothing below is visited.

import { Bytes } from '../../../base/memory/list';
import { Span } from '../../../base/memory/span';
import { countSteps } from '../../../base/steps';
import { IndexHeader } from '../../../base/text/header';
import { PriorityQueue } from '../../../structures/lookup/priority-queue';
import { Grammar, grammarOf, idOf, isRule, Rule, ruleSymbol } from '../layout';
import { SharedTable, updateTable } from './shared-table';

/** As a new table has it. */
const NO_ROOT: u32 = u32.MAX_VALUE;

/** A change costs about as much in the queue as this many children do in a plain pass. */
const CHILDREN_PER_CHANGE: u32 = 16;

/** How often a rule has each of its children. */
function copiesIn(grammar: Grammar, rule: Rule): u32 {
  return rule.arity === 1 ? rule.length / grammar.lengthOf(grammar.childrenOf(rule)[0]) : 1;
}

/** The body is the root that the counts are of, the counts of the leaves, and those of the rules. */
@unmanaged
export class Uses extends SharedTable {
  @inline of(symbol: u32): u32 {
    return this.words[this.wordOf(symbol)];
  }

  /** Makes the counts those of the index's text, which is not empty, in one go. */
  catchUp(index: IndexHeader, _count: u32): void {
    const grammar = grammarOf(index);
    const root = index.root;
    const before = this.words[0];
    // If the queue runs out of memory, the counts are of no text.
    this.words[0] = NO_ROOT;
    if (before === NO_ROOT || (before !== root && !this.move(grammar, before, root))) this.recount(grammar, root);
    this.words[0] = root;
  }

  private recount(grammar: Grammar, root: u32): void {
    memory.fill(this.words.address(1), 0, (this.leafRoom + this.ruleRoom) * sizeof<u32>());
    this.add(root, 1);
    for (let id = isRule(root) ? idOf(root) + 1 : 0; id-- > 0;) {
      const rule = grammar.rules[id];
      const count = this.of(ruleSymbol(id)) * copiesIn(grammar, rule);
      countSteps(rule.arity);
      for (let i: u32 = 0; i < rule.arity; i++) this.add(grammar.childrenOf(rule)[i], count);
    }
  }

  /**
   * Gives up once counting anew would have been as quick. A rule comes after its children, so by taking the latest first,
   * it has all of a rule's changes together. They wrap around to be negative.
   */
  private move(grammar: Grammar, from: u32, to: u32): bool {
    const changes = new PriorityQueue();
    this.change(changes, to, 1);
    this.change(changes, from, u32.MAX_VALUE);
    for (let work: u32 = 0; changes.highest !== 0;) {
      const symbol = changes.highest;
      let sum: u32 = 0;
      while (changes.highest === symbol) sum += changes.pop();
      if (sum === 0) continue;
      const rule = grammar.rule(symbol);
      countSteps(rule.arity);
      work += rule.arity;
      if (work > grammar.used.children / CHILDREN_PER_CHANGE) return false;
      sum *= copiesIn(grammar, rule);
      for (let i: u32 = 0; i < rule.arity; i++) this.change(changes, grammar.childrenOf(rule)[i], sum);
    }
    return true;
  }

  private change(changes: PriorityQueue, symbol: u32, count: u32): void {
    this.add(symbol, count);
    if (isRule(symbol)) changes.push(count, symbol);
  }

  @inline private add(symbol: u32, count: u32): void {
    this.words[this.wordOf(symbol)] += count;
  }

  @inline private wordOf(symbol: u32): u32 {
    return 1 + idOf(symbol) + (isRule(symbol) ? this.leafRoom : 0);
  }

  @inline private get words(): Span<u32> {
    return Span.at<u32>(this.body);
  }
}

/** As `updateTable`. */
export function updateUses(index: IndexHeader, table: usize): Bytes | null {
  const room = grammarOf(index).capacity;
  return updateTable<Uses>(index, table, (1 + u64(room.leaves) + room.rules) * sizeof<u32>(), 0);
}
