// Longest common extensions on the grammar, exact, in O(lg n) expected steps.
//
// Equal stretches are parsed alike except near their ends. So after O(1) symbols a step of the parse the two frontiers
// meet on equal symbols, and skip them whole. Only equal symbols and equal bytes count as a match.

import { hash, reduce } from '../../base/bits';
import { allocate, allocateZeroed } from '../../base/memory/arena';
import { Records } from '../../base/memory/span';
import { countSteps } from '../../base/steps';
import { commonPrefix } from '../../base/text/compare';
import { IndexHeader } from '../../base/text/header';
import { Frontier } from './frontier';
import { Grammar, grammarOf, idOf, isRule } from './layout';
import { LEAF_BUFFER_BYTES, viewLeaf } from './leaves';

/**
 * A stretch that equals the text at some distance from it. A dictionary asks about one distance many times in a row:
 * an unchanged part of a revision lies equally far from its old copy, wherever in it a match starts.
 */
@unmanaged
class Answer {
  /** The second position less the first. It is never 0, and may wrap around. */
  distance: u32;
  /** The stretch is [start, end), on the side of the second position. */
  start: u32;
  end: u32;
  /** The first side's next byte less the second's, or 0 if the comparison stopped at its limit. */
  difference: i32;
}

const ANSWERS: u32 = 128;

@unmanaged
export class Extensions {
  private readonly grammar: Grammar;
  private readonly first: Frontier;
  private readonly second: Frontier;
  private readonly answers: Records<Answer> = Records.at<Answer>(allocateZeroed(ANSWERS * offsetof<Answer>()));
  /** A leaf of each frontier. */
  private readonly buffers: usize = allocate(2 * LEAF_BUFFER_BYTES);
  /** After a mismatch: whether the first position's byte was the smaller. */
  firstIsSmaller: bool = false;

  constructor(index: IndexHeader) {
    const grammar = grammarOf(index);
    this.grammar = grammar;
    this.first = new Frontier(grammar);
    this.second = new Frontier(grammar);
  }

  /** Bytes in common from two positions on, up to `limit`, which is positive and stays inside the text. */
  common(firstPosition: u32, secondPosition: u32, limit: u32): u32 {
    if (firstPosition === secondPosition) return limit;
    const distance = secondPosition - firstPosition;
    const answer = this.answers[reduce(hash(distance), ANSWERS)];
    if (answer.distance !== distance || secondPosition < answer.start || secondPosition > answer.end) {
      answer.distance = distance;
      answer.start = secondPosition;
      answer.end = secondPosition;
      answer.difference = 0;
    }
    if (answer.difference === 0 && answer.end - secondPosition < limit) this.lengthen(answer, secondPosition + limit);
    this.firstIsSmaller = answer.difference < 0;
    return min(answer.end - secondPosition, limit);
  }

  /** Moves the end of the stretch to the first difference, or else to `end` or further. */
  private lengthen(answer: Answer, end: u32): void {
    const limit = end - answer.end;
    const grammar = this.grammar;
    // Neither side goes further down than it must: an offset can lie anywhere in a rule.
    let a = this.first.start(grammar.root);
    let b = this.second.start(grammar.root);
    let offsetA = answer.end - answer.distance;
    let offsetB = answer.end;
    let matched: u32 = 0;
    while (matched < limit) {
      countSteps(1);
      const symbolA = a.symbol;
      const symbolB = b.symbol;
      const lengthA = grammar.lengthOf(symbolA);
      const lengthB = grammar.lengthOf(symbolB);
      if (symbolA === symbolB && offsetA === offsetB) {
        const copies = min(a.copies, b.copies);
        matched += copies * lengthA - offsetA;
        a = a.skip(copies);
        b = b.skip(copies);
        offsetA = 0;
        offsetB = 0;
      } else if (isRule(symbolA) && (lengthA >= lengthB || !isRule(symbolB))) {
        a = a.enter(grammar);
        if (offsetA > 0) offsetA = a.pass(grammar, offsetA);
      } else if (isRule(symbolB)) {
        b = b.enter(grammar);
        if (offsetB > 0) offsetB = b.pass(grammar, offsetB);
      } else {
        const count = min(lengthA - offsetA, lengthB - offsetB);
        const bytesA = viewLeaf(grammar, idOf(symbolA), this.buffers) + offsetA;
        const bytesB = viewLeaf(grammar, idOf(symbolB), this.buffers + LEAF_BUFFER_BYTES) + offsetB;
        const equal = inline.always(commonPrefix(bytesA, bytesB, count));
        matched += equal;
        if (equal < count) {
          answer.difference = i32(load<u8>(bytesA + equal)) - i32(load<u8>(bytesB + equal));
          break;
        }
        offsetA = offsetA + count === lengthA ? 0 : offsetA + count;
        offsetB = offsetB + count === lengthB ? 0 : offsetB + count;
        if (offsetA === 0) a = a.skip(1);
        if (offsetB === 0) b = b.skip(1);
      }
    }
    answer.end += matched;
  }
}
