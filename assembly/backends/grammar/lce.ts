// Longest common extensions on the grammar: how far two texts agree from two positions, forward or backward. It is
// exact, and takes O(lg n) expected steps.
//
// Equal stretches are parsed alike except near their ends. So after O(1) symbols a step of the parse the two paths meet
// on equal symbols, and skip them whole. Only equal symbols and equal bytes count as a match.

import { hash, reduce } from '../../base/bits';
import { allocate, allocateZeroed } from '../../base/memory/arena';
import { Records } from '../../base/memory/span';
import { countSteps } from '../../base/steps';
import { commonPrefix } from '../../base/text/compare';
import { IndexHeader } from '../../base/text/header';
import { Grammar, grammarOf, idOf, isRule } from './layout';
import { LEAF_BUFFER_BYTES, viewLeaf } from './leaves';
import { Node, newPath } from './path';

/** How many bytes are equal before two addresses, up to `limit`. May load 15 bytes before those. */
function commonSuffix(a: usize, b: usize, limit: u32): u32 {
  for (let done: u32 = 0; done < limit; done += 16) {
    countSteps(1);
    const differing = i8x16.bitmask(i8x16.ne(v128.load(a - done - 16), v128.load(b - done - 16)));
    if (differing !== 0) return min(limit, done + u32(clz(differing << 16)));
  }
  return limit;
}

/** Bytes in common from two addresses on, or before them, up to `limit`. */
export function commonBytes(a: usize, b: usize, limit: u32, backward: bool): u32 {
  return backward ? commonSuffix(a, b, limit) : commonPrefix(a, b, limit);
}

/** Compares two texts of one grammar, which may be the same text. A comparison near the last one is the quicker. */
@unmanaged
export class Comparer {
  /** The last nodes of the two paths. */
  private first: Node;
  private second: Node;
  /** For a leaf of each. */
  private readonly buffers: usize = allocate(2 * LEAF_BUFFER_BYTES);
  /** After `compare`: the first text's byte less the second's where they differ, or 0 if it found no difference. */
  difference: i32 = 0;

  /** Neither text is empty. */
  constructor(
    private readonly grammar: Grammar,
    firstRoot: u32,
    secondRoot: u32,
  ) {
    this.first = newPath().aim(grammar, firstRoot);
    this.second = newPath().aim(grammar, secondRoot);
  }

  /** Bytes in common from two positions on, up to `limit`, which stays inside both texts. */
  commonPrefix(first: u32, second: u32, limit: u32): u32 {
    return min(this.compare(first, second, limit, false), limit);
  }

  /** Bytes in common before two positions, up to `limit`, which is at most either position. */
  commonSuffix(first: u32, second: u32, limit: u32): u32 {
    return min(this.compare(first - 1, second - 1, limit, true), limit);
  }

  /** Bytes in common, starting with those at the two positions. It stops at the first end of a symbol from `limit` on. */
  compare(first: u32, second: u32, limit: u32, backward: bool): u32 {
    const grammar = this.grammar;
    let a = this.first;
    let b = this.second;
    let matched: u32 = 0;
    this.difference = 0;
    while (matched < limit) {
      const atA = backward ? first - matched : first + matched;
      const atB = backward ? second - matched : second + matched;
      a = inline.always(a.moveTo(grammar, atA));
      b = inline.always(b.moveTo(grammar, atB));
      let isSame = false;
      // Neither side goes further down than it must.
      while (true) {
        countSteps(1);
        isSame = a.symbol === b.symbol && atA - a.start === atB - b.start;
        if (isSame || !isRule(a.symbol | b.symbol)) break;
        if (isRule(a.symbol) && (a.length >= b.length || !isRule(b.symbol))) a = a.enter(grammar, atA);
        else b = b.enter(grammar, atB);
      }
      if (isSame) {
        matched += min(a.withCopies.bytesFrom(atA, backward), b.withCopies.bytesFrom(atB, backward));
        continue;
      }
      const count = min(a.bytesFrom(atA, backward), b.bytesFrom(atB, backward));
      const bytesA = viewLeaf(grammar, idOf(a.symbol), this.buffers) + (atA - a.start);
      const bytesB = viewLeaf(grammar, idOf(b.symbol), this.buffers + LEAF_BUFFER_BYTES) + (atB - b.start);
      const equal = commonBytes(bytesA + usize(backward), bytesB + usize(backward), count, backward);
      matched += equal;
      if (equal < count) {
        const offset = backward ? -equal : equal;
        this.difference = i32(load<u8>(bytesA + offset)) - i32(load<u8>(bytesB + offset));
        break;
      }
    }
    this.first = a;
    this.second = b;
    return matched;
  }
}

/** One comparison of an index's text with that of `root`. `limit` is positive, and stays inside both. */
export function commonInGrammar(index: IndexHeader, root: u32, a: u32, b: u32, limit: u32, backward: bool): u32 {
  const comparer = new Comparer(grammarOf(index), index.root, root);
  return backward ? comparer.commonSuffix(a, b, limit) : comparer.commonPrefix(a, b, limit);
}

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

/** A `Comparer` of a text with itself, forward, which remembers its answers. */
@unmanaged
export class Extensions {
  private readonly comparer: Comparer;
  private readonly answers: Records<Answer> = Records.at<Answer>(allocateZeroed(ANSWERS * offsetof<Answer>()));
  /** After a mismatch: whether the first position's byte was the smaller. */
  firstIsSmaller: bool = false;

  /** The text is not empty. */
  constructor(index: IndexHeader) {
    this.comparer = new Comparer(grammarOf(index), index.root, index.root);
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
    const known = answer.end - secondPosition;
    if (answer.difference === 0 && known < limit) {
      answer.end += this.comparer.compare(answer.end - distance, answer.end, limit - known, false);
      answer.difference = this.comparer.difference;
    }
    this.firstIsSmaller = answer.difference < 0;
    return min(answer.end - secondPosition, limit);
  }
}
