// Finds the matches in a range by walking the grammar from the root, left to right.
//
// Taking each child and then the seam after it gives ascending order. The walk enters only symbols that the range cuts,
// or whose matches are to be listed. The tally tells it which those are, or a climb does. No rule is entered whole
// twice: its matches are those of the first time, moved. So a match takes O(1) steps to list.
//
// It stops early if the tally does, or once listing has taken as much work. The matches so far are then the first ones.

import { allocate } from '../../../base/memory/arena';
import { countSteps } from '../../../base/steps';
import { Matches } from '../../../structures/matching/matches';
import { Pattern } from '../../../structures/matching/pattern';
import { Grammar, idOf, isRule } from '../layout';
import { LEAF_BUFFER_BYTES, viewLeaf } from '../leaves';
import { Fact, mayStraddle, Note, Notebook } from './notes';
import { PagedMap } from './paged-map';
import { Seams } from './seams';
import { Tally } from './tally';

/** A limit may end the search early, so it counts no symbol that is longer than the way behind it and this much. */
const FIRST_HORIZON: i64 = 512;

/** A text without repeats has about twice as many bytes for each child of its grammar. */
const MIN_BYTES_PER_CHILD: i64 = 24;

/** Passing a child whose matches are listed is as much work as counting this many. */
const LISTING_WORK: i64 = 2;

/** Where a rule was walked whole. */
@unmanaged
class Visit {
  /** 0 if it was not. */
  end: u32;
  /** The number of its first match in the answer. */
  firstMatch: u32;
  matchCount: u32;
}

@unmanaged
export class Walk {
  /** Set once a climb has marked every symbol that may hold a match. The tally is then not asked. */
  isGuided: bool = false;
  isStopped: bool = false;
  readonly notes: PagedMap<Note>;
  /** The range of this turn. */
  private start: i64 = 0;
  private end: i64 = 0;
  /** The children that it has passed itself. */
  private passed: i64 = 0;
  /** The pattern's. */
  private readonly length: i64;
  private readonly visits: PagedMap<Visit>;
  private readonly seams: Seams;
  private readonly tally: Tally;
  private readonly buffer: usize = allocate(LEAF_BUFFER_BYTES);

  constructor(
    private readonly grammar: Grammar,
    private readonly root: u32,
    private readonly pattern: Pattern,
    private readonly matches: Matches,
    private readonly book: Notebook,
    /** The work after which it stops. */
    readonly allowance: i64,
  ) {
    const notes = new PagedMap<Note>(grammar, book.notes);
    const seams = new Seams(grammar, pattern);
    this.length = pattern.length;
    this.notes = notes;
    this.seams = seams;
    this.visits = new PagedMap<Visit>(grammar);
    this.tally = new Tally(grammar, pattern, notes, seams, allowance);
  }

  /** So far, in children passed. */
  get work(): i64 {
    return this.tally.work + this.seams.work;
  }

  /** Adds the matches inside a range, which come after all that are found already. */
  search(start: i64, end: i64): void {
    this.start = start;
    this.end = end;
    const grammar = this.grammar;
    const size = i64(grammar.lengthOf(this.root));
    // A text that is short for its grammar uses little of it, and the rest belongs to other versions.
    const needsMost = end - start > max(size / 2, MIN_BYTES_PER_CHILD * grammar.used.children);
    if (needsMost && !this.isGuided && !this.matches.isLimited) this.isStopped = !this.tally.countAll(this.book);
    if (!this.isStopped) this.visit(this.root, 0, size);
  }

  /** `symbol` covers [origin, origin + size) of the text. */
  private visit(symbol: u32, origin: i64, size: i64): void {
    const matches = this.matches;
    const from = max(origin, this.start);
    const to = min(origin + size, this.end);
    if (to - from < this.length) return;
    const note = this.notes[symbol];
    const isWhole = to - from === size;
    if (this.isGuided && !note.has(Fact.Marked)) return;
    const isInSight = !matches.isLimited || size <= origin - this.start + FIRST_HORIZON;
    if (!this.isGuided && isWhole && isInSight && !note.has(Fact.Counted) && !this.tally.count(symbol)) {
      this.isStopped = true;
      return;
    }

    if (note.has(Fact.Counted) && (note.count === 0 || (isWhole && !matches.isListing))) matches.skip(note.count);
    else if (!isRule(symbol)) {
      const bytes = viewLeaf(this.grammar, idOf(symbol), this.buffer);
      this.pattern.scan(bytes + usize(from - origin), u32(to - from), u32(from), matches);
    } else if (isWhole && this.visits[symbol].end !== 0) {
      const earlier = this.visits[symbol];
      matches.repeat(earlier.firstMatch, earlier.matchCount, u32(to) - earlier.end);
    } else if (
      matches.isListing &&
      matches.count > 0 &&
      LISTING_WORK * this.passed + this.seams.work > this.allowance
    ) {
      this.isStopped = true;
    } else this.enter(symbol, note, origin, from, to);
  }

  private enter(symbol: u32, note: Note, origin: i64, from: i64, to: i64): void {
    const rule = this.grammar.rule(symbol);
    const firstMatch = this.matches.count;
    this.passed += rule.arity;
    const hasSeams = note.has(Fact.Straddled | Fact.Unsure) || !(this.isGuided || note.has(Fact.Counted));
    if (rule.arity === 1) this.enterRun(symbol, origin, from, to, hasSeams);
    else this.enterBlock(symbol, origin, from, to, hasSeams);
    if (to - from < i64(rule.length)) return;
    const visit = this.visits[symbol];
    visit.end = u32(to);
    visit.firstMatch = firstMatch;
    visit.matchCount = this.matches.count - firstMatch;
  }

  @inline private enterBlock(symbol: u32, origin: i64, from: i64, to: i64, hasSeams: bool): void {
    const children = this.grammar.childrenOf(this.grammar.rule(symbol));
    for (let i: u32 = 0, at = origin; at + this.length <= to && !this.matches.isComplete; i++) {
      countSteps(1);
      const seam = at + this.grammar.lengthOf(children[i]);
      this.visit(children[i], at, seam - at);
      if (this.isStopped) return;
      if (hasSeams && seam < to && mayStraddle(this.notes[children[i]].facts, this.notes[children[i + 1]].facts)) {
        this.seams.scan(symbol, origin, max(at, from), seam, to, this.matches);
      }
      at = seam;
    }
  }

  /** Every copy of the child has the same matches, but for the first and the last few, which the range may cut. */
  private enterRun(symbol: u32, origin: i64, from: i64, to: i64, hasSeams: bool): void {
    const matches = this.matches;
    const child = this.grammar.childrenOf(this.grammar.rule(symbol))[0];
    const period = i64(this.grammar.lengthOf(child));
    for (let at = from - ((from - origin) % period); at + this.length <= to && !matches.isComplete;) {
      countSteps(1);
      const firstMatch = matches.count;
      this.visit(child, at, period);
      if (this.isStopped) return;
      if (hasSeams) this.seams.scan(symbol, origin, max(at, from), at + period, to, matches);
      const alike = at < from ? 1 : max<i64>((to - at - this.length + 1) / period, 1);
      matches.repeat(firstMatch, (matches.count - firstMatch) * u32(alike - 1), u32(period));
      at += alike * period;
    }
  }
}
