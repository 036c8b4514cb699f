// Searches the grammar. A walk can answer any search. A climb is far quicker for most long patterns, but costs as much
// for a short range or a low limit as for the whole text. So it gets about as much work as the walk would take. A limit
// makes that unknown, and the two then take turns.
//
// A search that must pause is given an allowance of work, and returns false if it stopped there. It is then walked
// again, with a notebook in which each call leaves more symbols counted. An allowance of 0 stands for no limit.

import { IndexHeader } from '../../../base/text/header';
import { Matches } from '../../../structures/matching/matches';
import { Pattern } from '../../../structures/matching/pattern';
import { grammarOf } from '../layout';
import { findAnchor } from './anchor';
import { Climb } from './climb';
import { Links } from './links';
import { Notebook } from './notes';
import { BYTES_PER_WORK, seamWork } from './seams';
import { Uses } from './uses';
import { Walk } from './walk';

/** The climb may always do as much work as reading this many seams. */
const HEAD_START: i64 = 64;

/** The climb's work for each unit of the walk's, when they take turns. */
const CLIMB_SHARE: i64 = 2;

/** Bytes of the walk's first turn, beyond the pattern's length. Each later turn is twice as long. */
const FIRST_TURN: i64 = 4096;

const UNLIMITED: i64 = i64.MAX_VALUE / 2;

function newWalk(index: IndexHeader, pattern: Pattern, matches: Matches, book: usize, allowance: u32): Walk {
  const notebook = book === 0 ? new Notebook() : changetype<Notebook>(book);
  return new Walk(grammarOf(index), index.root, pattern, matches, notebook, allowance > 0 ? i64(allowance) : UNLIMITED);
}

/** `book` is 0, or from `updateNotebook` and for this pattern alone. */
export function walkGrammar(
  index: IndexHeader,
  book: usize,
  allowance: u32,
  pattern: Pattern,
  start: u32,
  end: u32,
  matches: Matches,
): bool {
  const walk = newWalk(index, pattern, matches, book, allowance);
  walk.search(start, end);
  return !walk.isStopped;
}

export function climbGrammar(
  index: IndexHeader,
  links: Links,
  uses: Uses,
  allowance: u32,
  pattern: Pattern,
  start: u32,
  end: u32,
  matches: Matches,
): bool {
  const grammar = grammarOf(index);
  const anchor = findAnchor(grammar, links, uses, pattern);
  if (anchor === null) return walkGrammar(index, 0, allowance, pattern, start, end, matches);
  const walk = newWalk(index, pattern, matches, 0, allowance);
  const climb = new Climb(grammar, links, uses, pattern, anchor, walk.notes);
  const length = i64(pattern.length);
  const wholeWalk = min<i64>((end - start) / BYTES_PER_WORK, grammar.used.children);
  let from = i64(start);
  for (let turn = FIRST_TURN + length; ; turn *= 2) {
    const budget =
      HEAD_START * seamWork(length) + min(matches.isLimited ? CLIMB_SHARE * walk.work : wholeWalk, walk.allowance);
    if (climb.findLowest(budget)) {
      if (climb.isExact && end - start === index.length && matches.room === 0) {
        matches.skip(climb.count);
        return true;
      }
      walk.isGuided = climb.markAbove(budget);
    }
    if (walk.isGuided || !matches.isLimited || from + turn + length > i64(end)) break;
    walk.search(from, from + turn + length - 1);
    if (matches.isComplete || walk.isStopped) return !walk.isStopped;
    from += turn;
  }
  walk.search(from, end);
  return !walk.isStopped;
}
