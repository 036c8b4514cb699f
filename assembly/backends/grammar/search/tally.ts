// Counts the matches inside a symbol, by one pass over the distinct leaves and seams below it.
//
// A match lies inside one leaf, or it has one lowest rule whose seams it straddles. So a rule has the matches of its
// children and of its seams, and a run has those of one copy many times. A seam whose two grams are clear takes O(1)
// steps, and any other O(m + lg n).
//
// It stops when it has spent its allowance. A later tally with the same notes goes on from there.

import { allocate } from '../../../base/memory/arena';
import { countSteps } from '../../../base/steps';
import { Matches } from '../../../structures/matching/matches';
import { Pattern } from '../../../structures/matching/pattern';
import { Grammar, idOf, isRule, leafSymbol, Rule, ruleSymbol } from '../layout';
import { LEAF_BUFFER_BYTES, viewLeaf } from '../leaves';
import { Grams } from './grams';
import { Fact, mayStraddle, Note, Notebook } from './notes';
import { PagedMap } from './paged-map';
import { Seams } from './seams';

/** The allowance is not looked at within a symbol of at most this many bytes. */
const SMALL_SYMBOL: u32 = 1 << 14;

@unmanaged
export class Tally {
  /** Children passed so far. */
  work: i64 = 0;
  private readonly grams: Grams;
  private readonly counter: Matches = new Matches(u32.MAX_VALUE, 0);
  private readonly buffer: usize = allocate(LEAF_BUFFER_BYTES);

  constructor(
    private readonly grammar: Grammar,
    private readonly pattern: Pattern,
    private readonly notes: PagedMap<Note>,
    private readonly seams: Seams,
    /** The work that it may still do, with that of its seams. */
    private allowance: i64,
  ) {
    this.grams = new Grams(pattern);
  }

  /**
   * Counts every symbol of the grammar, and returns false if it had to stop. Children come first, so this is twice as
   * fast as from the root down.
   */
  countAll(book: Notebook): bool {
    const used = this.grammar.used;
    // Without notes that last, a start that cannot be finished would be wasted.
    if (book.room === 0 && this.allowance < i64(used.leaves) + used.children) return false;
    const end = book.leaves + u32(min<i64>(used.leaves - book.leaves, this.allowance));
    for (let id = book.leaves; id < end; id++) this.countLeaf(leafSymbol(id), this.notes[leafSymbol(id)]);
    const limit = this.spent + this.allowance - (end - book.leaves);
    book.leaves = end;
    let id = book.rules;
    for (; id < used.rules && this.spent < limit; id++) this.countRule(ruleSymbol(id), this.notes[ruleSymbol(id)]);
    book.rules = id;
    this.allowance = limit - this.spent;
    return end === used.leaves && id === used.rules;
  }

  /** Gives the symbol's note its count, and returns false if it had to stop. */
  count(symbol: u32): bool {
    if (this.notes[symbol].has(Fact.Counted)) return true;
    if (this.allowance <= 0) return false;
    if (this.grammar.lengthOf(symbol) > max(SMALL_SYMBOL, this.pattern.length)) {
      const rule = this.grammar.rule(symbol);
      for (let i: u32 = 0; i < rule.arity; i++) if (!this.count(this.grammar.childrenOf(rule)[i])) return false;
    }
    const before = this.spent;
    this.counted(symbol);
    this.allowance -= this.spent - before;
    return true;
  }

  @inline private get spent(): i64 {
    return this.work + this.seams.work;
  }

  /** The symbol's note, with its count. */
  private counted(symbol: u32): Note {
    const note = this.notes[symbol];
    if (note.has(Fact.Counted)) return note;
    if (isRule(symbol)) this.countRule(symbol, note);
    else this.countLeaf(symbol, note);
    return note;
  }

  private countLeaf(symbol: u32, note: Note): void {
    const bytes = viewLeaf(this.grammar, idOf(symbol), this.buffer);
    const length = this.grammar.leafLength(idOf(symbol));
    const start = select<Fact>(0, Fact.StartIsClear, this.grams.mayStart(bytes, length));
    const end = select<Fact>(0, Fact.EndIsClear, this.grams.mayEnd(bytes, length));
    this.counter.count = 0;
    this.pattern.scan(bytes, length, 0, this.counter);
    note.count = this.counter.count;
    note.facts |= Fact.Counted | start | end;
  }

  private countRule(symbol: u32, note: Note): void {
    const rule = this.grammar.rule(symbol);
    const children = this.grammar.childrenOf(rule);
    const arity = rule.arity;
    countSteps(arity);
    this.work += arity;
    const first = inline.always(this.counted(children[0]));
    let last = first;
    let inside = first.count;
    let straddling: u32 = 0;
    if (rule.length < this.pattern.length) last = this.counted(children[arity - 1]);
    else if (arity === 1) {
      inside *= rule.length / this.grammar.lengthOf(children[0]);
      if (mayStraddle(first.facts, first.facts)) straddling = this.countRunSeams(symbol, rule);
    } else {
      for (let i: u32 = 1; i < arity; i++) {
        const next = inline.always(this.counted(children[i]));
        inside += next.count;
        if (mayStraddle(last.facts, next.facts)) straddling += this.countBlockSeam(symbol, rule, i);
        last = next;
      }
    }
    const sides = (first.facts & Fact.StartIsClear) | (last.facts & Fact.EndIsClear);
    note.count = inside + straddling;
    note.facts |= Fact.Counted | sides | select<Fact>(Fact.Straddled, 0, straddling > 0);
  }

  /** Of the seam before child `index`. */
  private countBlockSeam(symbol: u32, rule: Rule, index: u32): u32 {
    const children = this.grammar.childrenOf(rule);
    let start: u32 = 0;
    for (let i: u32 = 0; i < index - 1; i++) start += this.grammar.lengthOf(children[i]);
    return this.countSeam(symbol, start, this.grammar.lengthOf(children[index - 1]));
  }

  /** The copies with room for a whole match after each of their bytes are alike. One more may have some matches. */
  private countRunSeams(symbol: u32, rule: Rule): u32 {
    const period = this.grammar.lengthOf(this.grammar.childrenOf(rule)[0]);
    const alike = (rule.length - this.pattern.length + 1) / period;
    return alike * this.countSeam(symbol, 0, period) + this.countSeam(symbol, alike * period, period);
  }

  /** Of the seam after the child at `start` of a rule. */
  private countSeam(symbol: u32, start: i64, childLength: i64): u32 {
    this.counter.count = 0;
    this.seams.scan(symbol, 0, start, start + childLength, this.grammar.rule(symbol).length, this.counter);
    return this.counter.count;
  }
}
