// Restricted recompression (Kociumaka, Navarro and Olivares; Kempa and Kociumaka), streaming, in O(n) expected time.
//
// Round k merges runs of equal symbols, then pairs whose first symbol hashes to "left" and whose second to "right".
// It touches only symbols no longer than 8 (8/7)^k. Equal stretches of input so get equal symbols except near their
// ends, and the grammar has O(δ lg(n/δ)) rules in expectation. A round holds back O(1) symbols until it sees what
// follows them, so memory is the grammar plus one batch. Batches have a fixed size: symbols are numbered in the
// order that they are made, the split hashes those numbers, and the result must not depend on how the input arrives.

import { List } from '../../../base/memory/list';
import { Records, Span, unset } from '../../../base/memory/span';
import { GROUP, Item, moveDown, sidesOf, skipDistinct } from './items';
import { Namer } from './namer';
import { RUN, Rules, TERMINAL } from './rules';

const BATCH: u32 = 1 << 13;
const FIRST_LIMIT: f64 = 8;
const GROWTH: f64 = 8.0 / 7.0;

/** No parse tree is higher. 151 rounds lift the limit to 2^32; each after that merges a pair with odds of 1 in 4. */
const MAX_HEIGHT: u32 = 1024;

@unmanaged
class Round {
  /** Longer symbols pass through. */
  limit: u32;
  seed: u32;
  /** The run at the end of the last batch. */
  runSymbol: u32;
  runCount: u32;
  /** The "left" symbol at the end of the last batch, or 0. */
  waiting: u32;
}

@unmanaged
export class Recompressor {
  readonly rules: Rules;
  /** After `finish`: the symbol of the whole input, if there was any. */
  root: u32 = 0;
  private readonly rounds: List<Round> = new List<Round>(64);
  /** The batch. A step may put one symbol that it held back in front, so there is room before it. */
  private readonly buffer: Records<Item> = Records.allocate<Item>(MAX_HEIGHT + BATCH + GROUP);
  private items: Records<Item> = unset<Records<Item>>();
  private count: u32 = 0;
  /** By group of the batch: the items that join the one before them. */
  private readonly joins: Span<u32> = Span.allocate<u32>((MAX_HEIGHT + BATCH) / GROUP);
  private readonly namer: Namer;

  constructor() {
    const rules = new Rules();
    this.rules = rules;
    this.namer = new Namer(rules, (MAX_HEIGHT + BATCH) / 2);
    this.items = Records.at<Item>(this.buffer.address(MAX_HEIGHT));
  }

  /** `value` is below 2^31. */
  @inline push(value: u32): void {
    const item = this.items[this.count++];
    item.symbol = value | TERMINAL;
    item.length = 1;
    if (this.count === BATCH) this.parseBatch(false);
  }

  finish(): void {
    this.parseBatch(true);
    this.rules.freeze();
  }

  private parseBatch(last: bool): void {
    for (let k: u32 = 0; last ? k < this.rounds.count || this.count > 1 : this.count > 0; k++) {
      if (k === this.rounds.count) this.addRound();
      this.mergeRuns(this.rounds[k], last);
      this.mergePairs(this.rounds[k], last);
    }
    if (this.count > 0) this.root = this.items[0].symbol;
    this.items = Records.at<Item>(this.buffer.address(MAX_HEIGHT));
    this.count = 0;
  }

  private addRound(): void {
    let limit = FIRST_LIMIT;
    for (let k: u32 = 0; k < this.rounds.count; k++) limit *= GROWTH;
    assert(this.rounds.count < MAX_HEIGHT / 2);
    const round = this.rounds.push();
    round.limit = u32(min(limit, f64(u32.MAX_VALUE)));
    round.seed = this.rounds.count * 0x9e3779b9;
    round.runCount = 0;
    round.waiting = 0;
  }

  private prepend(symbol: u32): void {
    this.items = Records.at<Item>(this.items.address() - offsetof<Item>());
    this.items[0].symbol = symbol;
    this.items[0].length = this.rules.lengthOf(symbol);
    this.count++;
  }

  private mergeRuns(round: Round, last: bool): void {
    let extra: u32 = 0;
    if (round.runCount > 0) {
      this.prepend(round.runSymbol);
      extra = round.runCount - 1;
      round.runCount = 0;
    }
    const items = this.items;
    const count = this.count;
    let kept: u32 = 0;
    for (let i: u32 = 0; i < count;) {
      if (extra === 0) {
        // Most symbols differ from the next, and only move down.
        const from = i;
        i = skipDistinct(items, i, count);
        if (kept !== from) memory.copy(items.address(kept), items.address(from), (i - from) * offsetof<Item>());
        kept += i - from;
      }
      let symbol = items[i].symbol;
      let length = items[i++].length;
      if (length <= round.limit) {
        let copies = 1 + extra;
        for (; i < count && items[i].symbol === symbol; i++) copies++;
        extra = 0;
        if (i === count && !last) {
          round.runSymbol = symbol;
          round.runCount = copies;
          break;
        }
        length *= copies;
        if (copies > 1) symbol = this.rules.intern(symbol, RUN, length);
      }
      items[kept].symbol = symbol;
      items[kept++].length = length;
    }
    this.count = kept;
  }

  /** Finds the pairs a group at a time, has them named, and closes the gaps. */
  private mergePairs(round: Round, last: bool): void {
    if (round.waiting !== 0) this.prepend(round.waiting);
    const items = this.items;
    const count = this.count;
    const joins = this.joins;
    let groups: u32 = 0;
    let endsLeft: u32 = 0;
    for (let start: u32 = 0; start < count; start += GROUP) {
      const size = min(GROUP, count - start);
      const sides = sidesOf(items.address(start), round.limit, round.seed);
      const lefts = u32(sides);
      joins[groups++] = ((lefts << 1) | endsLeft) & u32(sides >> 32) & (u32.MAX_VALUE >> (GROUP - size));
      endsLeft = (lefts >> (size - 1)) & 1;
    }
    this.namer.name(items, joins, groups);
    let merged: u32 = 0;
    for (let group: u32 = 0; group < groups; group++) {
      moveDown(items.address(group * GROUP - merged), items.address(group * GROUP), joins[group]);
      merged += popcnt(joins[group]);
    }
    const waits = endsLeft !== 0 && !last;
    round.waiting = waits ? items[count - merged - 1].symbol : 0;
    this.count = count - merged - u32(waits);
  }
}
