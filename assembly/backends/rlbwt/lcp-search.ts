// Previous and next smaller LCP values, from the grammar, in O(lg(n/r) + lg lg n + lg bound) steps.
//
// One descent towards the rank serves both directions. It notes the nearest symbol on either side whose minimum is
// below the bound, and stops at a symbol whose minimum is not. A second descent finds the value inside each.
//
// A symbol of the top row is O(n/r) long, or repeats one that is, which gives a descent its lg(n/r). The ladders over
// the row's minima give lg bound. The rest is the bisection of a bucket, which covers O((n/r)^3 lg n) ranks: at least
// half of the LCP values that start a run of the BWT are O((n/r) lg n), and no symbol has over O((n/r)^2 lg n) so low.

import { prefetch } from '../../base/memory/prefetch';
import { Records } from '../../base/memory/span';
import { countSteps } from '../../base/steps';
import { BucketTable } from '../../structures/lookup/biased';
import { MinTree } from '../../structures/lookup/min-tree';
import { LCP_LEAF_LENGTH, LcpRule, REPEATS, Rlbwt, TopSymbol } from './layout';
import { leafMask } from './leaf-mask';

/** An occurrence of a symbol. */
@unmanaged
class Stretch {
  symbol: u32 = 0;
  start: u32 = 0;
  length: u32 = 0;
  /** The bound less its minimum: positive if it holds a value below the bound. */
  slack: i32 = 0;

  @inline set(symbol: u32, start: u32, length: u32, slack: i32): void {
    this.symbol = symbol;
    this.start = start;
    this.length = length;
    this.slack = slack;
  }
}

/** In a run, the copies that hold a value below the bound are this many, counted from its lower end. */
function lowCopies(rule: LcpRule, copies: u32, slack: i32): u32 {
  return rule.minimumDelta === 0 ? copies : min(copies, u32(slack - 1) / u32(abs(rule.minimumDelta)) + 1);
}

/** Makes `target` copy number `copy` of a run. */
function enterCopy(target: Stretch, run: Stretch, rule: LcpRule, copy: u32): void {
  const fromLowEnd = rule.minimumDelta < 0 ? run.length / rule.split - 1 - copy : copy;
  const slack = max<i64>(0, i64(run.slack) - i64(fromLowEnd) * abs(rule.minimumDelta));
  target.set(rule.left, run.start + copy * rule.split, rule.split, i32(slack));
}

@unmanaged
export class LcpSearch {
  private readonly leaves: usize;
  private readonly rules: Records<LcpRule>;
  private readonly top: Records<TopSymbol>;
  private readonly topCount: u32;
  private readonly buckets: BucketTable;
  private readonly minima: MinTree<u32>;
  private readonly here: Stretch = new Stretch();
  private readonly before: Stretch = new Stretch();
  private readonly after: Stretch = new Stretch();
  /** The last rank at or before the given one whose value is below the bound. */
  previous: u32 = 0;
  /** The first such rank after it, or the number of ranks. */
  next: u32 = 0;

  constructor(rlbwt: Rlbwt) {
    this.leaves = rlbwt.leaves;
    this.rules = rlbwt.rules;
    this.top = rlbwt.top;
    this.topCount = rlbwt.topCount;
    this.buckets = rlbwt.buckets;
    this.minima = rlbwt.openMinima();
  }

  /** Starts on the first cache misses of a search. It has no branch, so the caller's next misses overlap with them. */
  @inline expect(rank: u32): void {
    const here = this.here;
    this.enterTop(here, min(this.buckets.guess<TopSymbol>(this.top, rank), this.topCount - 1), 0);
    const address = select(
      this.rules.address(here.symbol),
      this.leaves + (here.symbol >> 2),
      here.length > LCP_LEAF_LENGTH,
    );
    prefetch(address);
    prefetch(address + 32);
  }

  /** `bound` is positive. */
  search(rank: u32, bound: u32): void {
    const here = this.here;
    const index = this.buckets.find<TopSymbol>(this.top, rank);
    this.enterTop(here, index, bound);
    this.before.slack = 0;
    this.after.slack = 0;
    this.descendTo(rank);
    const mask = here.slack > 0 ? leafMask(this.leaves, here.symbol, here.length, here.slack) : 0;
    const maskBefore = mask << (63 - (rank - here.start));
    const maskAfter = (mask >> (rank - here.start)) >> 1;

    if (maskBefore !== 0) this.previous = rank - u32(clz(maskBefore));
    else {
      if (this.before.slack <= 0) {
        this.enterTop(this.before, this.minima.previousBelow(index - u32(index > 0), bound), bound);
      }
      this.previous = min(rank, this.findEdge(this.before, true));
    }

    if (maskAfter !== 0) this.next = rank + 1 + u32(ctz(maskAfter));
    else if (this.after.slack > 0) this.next = this.findEdge(this.after, false);
    else {
      const later = this.minima.nextBelow(index + 1, bound);
      if (later < this.topCount) this.enterTop(this.after, later, bound);
      this.next = later < this.topCount ? this.findEdge(this.after, false) : this.top[later - 1].end;
    }
  }

  @inline private enterTop(stretch: Stretch, index: u32, bound: u32): void {
    const start = select<u32>(this.top[index - 1].end, 0, index > 0);
    const slack = bound - min(bound, this.minima.values[index]);
    stretch.set(this.top[index].symbol, start, this.top[index].end - start, slack);
  }

  private descendTo(rank: u32): void {
    const here = this.here;
    while (here.slack > 0 && here.length > LCP_LEAF_LENGTH) {
      const rule = this.rules[here.symbol];
      if (rule.right === REPEATS) this.descendRun(rule, rank);
      else this.descendPairs(rank);
    }
  }

  /** Goes on while the rules are pairs, with the stretch in registers. */
  @inline private descendPairs(rank: u32): void {
    const here = this.here;
    const rules = this.rules;
    let symbol = here.symbol;
    let start = here.start;
    let length = here.length;
    let slack = here.slack;
    do {
      countSteps(1);
      const rule = rules[symbol];
      const split = rule.split;
      const goLeft = rank - start < split;
      // How much higher the minimum is on the side taken.
      const rise = select(-rule.minimumDelta, rule.minimumDelta, goLeft);
      const siblingSlack = slack + min(0, rise);
      // A sibling without a value below the bound is written where it does no harm.
      const sibling = select(select(this.after, this.before, goLeft), here, siblingSlack > 0);
      const siblingStart = start + select<u32>(split, 0, goLeft);
      sibling.set(
        select(rule.right, rule.left, goLeft),
        siblingStart,
        select(length - split, split, goLeft),
        siblingSlack,
      );
      symbol = select(rule.left, rule.right, goLeft);
      start += select<u32>(0, split, goLeft);
      length = select(split, length - split, goLeft);
      slack -= max(0, rise);
    } while (slack > 0 && length > LCP_LEAF_LENGTH && rules[symbol].right !== REPEATS);
    here.set(symbol, start, length, slack);
  }

  private descendRun(rule: LcpRule, rank: u32): void {
    countSteps(1);
    const here = this.here;
    const copies = here.length / rule.split;
    const low = lowCopies(rule, copies, here.slack);
    const first = rule.minimumDelta < 0 ? copies - low : 0;
    const last = first + low - 1;
    const copy = (rank - here.start) / rule.split;
    if (copy > first) enterCopy(this.before, here, rule, min(copy - 1, last));
    if (copy < last) enterCopy(this.after, here, rule, max(copy + 1, first));
    enterCopy(here, here, rule, copy);
  }

  /** The last or the first rank of a stretch whose value is below the bound. The stretch has one. */
  private findEdge(stretch: Stretch, last: bool): u32 {
    const rules = this.rules;
    let symbol = stretch.symbol;
    let start = stretch.start;
    let length = stretch.length;
    let slack = stretch.slack;
    while (length > LCP_LEAF_LENGTH) {
      countSteps(1);
      const rule = rules[symbol];
      const split = rule.split;
      // How much higher the minimum is on the side that is tried first.
      const rise = select(rule.minimumDelta, -rule.minimumDelta, last);
      if (rule.right === REPEATS) {
        const copies = length / split;
        const climbed = rise > 0 ? lowCopies(rule, copies, slack) - 1 : 0;
        const skipped = rise > 0 ? copies - 1 - climbed : 0;
        symbol = rule.left;
        start += split * select(copies - 1 - skipped, skipped, last);
        length = split;
        slack -= climbed * rise;
        continue;
      }
      const goLeft = rise < slack !== last;
      symbol = select(rule.left, rule.right, goLeft);
      start += select<u32>(0, split, goLeft);
      length = select(split, length - split, goLeft);
      slack -= select(max(0, rise), 0, rise < slack);
    }
    // A forged leaf may lack the value, and the answer must still lie inside it.
    const mask = leafMask(this.leaves, symbol, length, slack);
    return start + min(length - 1, u32(last ? 63 - clz(mask) : ctz(mask)));
  }
}
