// Searches the grammar. A walk can answer any search. A climb is far quicker for most long patterns, but costs as much
// for a short range or a low limit as for the whole text. So it gets about as much work as the walk would take. A limit
// makes that unknown, and the two then take turns.

import { IndexHeader } from '../../../base/text/header';
import { Matches } from '../../../structures/matching/matches';
import { Pattern } from '../../../structures/matching/pattern';
import { grammarOf } from '../layout';
import { findAnchor } from './anchor';
import { Climb } from './climb';
import { Links } from './links';
import { BYTES_PER_WORK, seamWork } from './seams';
import { Uses } from './uses';
import { Walk } from './walk';

/** The climb may always do as much work as reading this many seams. */
const HEAD_START: i64 = 64;

/** The climb's work for each unit of the walk's, when they take turns. */
const CLIMB_SHARE: i64 = 2;

/** Bytes of the walk's first turn, beyond the pattern's length. Each later turn is twice as long. */
const FIRST_TURN: i64 = 4096;

export function walkGrammar(index: IndexHeader, pattern: Pattern, start: u32, end: u32, matches: Matches): void {
  new Walk(grammarOf(index), pattern, matches).search(start, end);
}

export function climbGrammar(
  index: IndexHeader,
  links: Links,
  uses: Uses,
  pattern: Pattern,
  start: u32,
  end: u32,
  matches: Matches,
): void {
  const grammar = grammarOf(index);
  const anchor = findAnchor(grammar, links, uses, pattern);
  if (anchor === null) {
    walkGrammar(index, pattern, start, end, matches);
    return;
  }
  const walk = new Walk(grammar, pattern, matches);
  const climb = new Climb(grammar, links, uses, pattern, anchor, walk.notes);
  const length = i64(pattern.length);
  const wholeWalk = min<i64>((end - start) / BYTES_PER_WORK, grammar.used.children);
  let from = i64(start);
  for (let turn = FIRST_TURN + length; ; turn *= 2) {
    const budget = HEAD_START * seamWork(length) + (matches.isLimited ? CLIMB_SHARE * walk.work : wholeWalk);
    if (climb.findLowest(budget)) {
      if (climb.isExact && end - start === index.length && matches.room === 0) {
        matches.skip(climb.count);
        return;
      }
      walk.isGuided = climb.markAbove(budget);
    }
    if (walk.isGuided || !matches.isLimited || from + turn + length > i64(end)) break;
    walk.search(from, from + turn + length - 1);
    if (matches.isComplete) return;
    from += turn;
  }
  walk.search(from, end);
}
