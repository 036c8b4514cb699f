// Longest common extensions on the grammar, exact, in O(lg n) expected steps.
//
// Recompression parses equal stretches alike except near their ends. So after O(1) symbols a level the two frontiers
// meet on equal symbols, and skip them whole. Only equal symbols and equal bytes count as a match.

import { countSteps } from '../steps';
import { commonPrefix } from '../text/compare';
import { IndexHeader } from '../text/header';
import { Frontier } from './frontier';
import { Grammar, LEAF_LENGTH } from './layout';

@unmanaged
export class Extensions {
  private readonly grammar: Grammar;
  private readonly first: Frontier;
  private readonly second: Frontier;
  /** After a mismatch: whether the first position's byte was the smaller. */
  firstIsSmaller: bool = false;

  constructor(index: IndexHeader) {
    const grammar = changetype<Grammar>(index.structure);
    this.grammar = grammar;
    this.first = new Frontier(grammar, index.length);
    this.second = new Frontier(grammar, index.length);
  }

  /** Bytes in common from two positions on, up to `limit`, which is positive and stays inside the text. */
  common(firstPosition: u32, secondPosition: u32, limit: u32): u32 {
    if (firstPosition === secondPosition) return limit;
    const first = this.first;
    const second = this.second;
    first.seek(firstPosition, firstPosition + limit);
    second.seek(secondPosition, secondPosition + limit);
    let matched: u32 = 0;
    while (matched < limit) {
      countSteps(1);
      const a = first.top;
      const b = second.top;
      if (a.symbol === b.symbol && a.length === b.length) {
        const copies = min(a.copies, b.copies);
        matched += copies * a.length;
        first.skip(copies);
        second.skip(copies);
      } else if (max(a.length, b.length) > LEAF_LENGTH) (a.length >= b.length ? first : second).expand();
      else {
        const count = min(a.length, b.length);
        const bytesA = this.grammar.address(a.symbol);
        const bytesB = this.grammar.address(b.symbol);
        const equal = commonPrefix(bytesA, bytesB, count);
        matched += equal;
        if (equal < count) {
          this.firstIsSmaller = load<u8>(bytesA + equal) < load<u8>(bytesB + equal);
          break;
        }
        first.skipBytes(count);
        second.skipBytes(count);
      }
    }
    return min(matched, limit);
  }
}
