// One step of the parse, on a stretch of symbols whose two ends stay boundaries. It takes linear expected time.
//
// A block starts at a symbol whose priority is less than that of the one before it, and no greater than those of the
// other three within two places, if all five are short. Blocks so hold five symbols on average, and at least two.

import { List } from '../../../base/memory/list';
import { Span } from '../../../base/memory/span';
import { countSteps } from '../../../base/steps';
import { Grammar } from '../layout';
import { addChildPrint, priorityOf } from '../store/prints';
import { internRule } from '../store/symbols';
import { FIRST_LIMIT, mergesRuns, nextLimit } from './schedule';

/** A symbol of the sequence being parsed, with what the parse needs to know of it. */
@unmanaged
export class Item {
  symbol: u32;
  length: u32;
  print: u32;
  /** How many times it stands here. More than one only before a step that merges runs. */
  copies: u32;
}

export function pushItem(items: List<Item>, symbol: u32, length: u32, print: u32, copies: u32): void {
  const item = items.push();
  item.symbol = symbol;
  item.length = length;
  item.print = print;
  item.copies = copies;
}

export function pushCopy(items: List<Item>, item: Item): void {
  const fields = v128.load(changetype<usize>(item));
  v128.store(changetype<usize>(items.push()), fields);
}

@unmanaged
class Child {
  symbol: u32;
}

@unmanaged
export class Merger {
  step: u32 = 1;
  /** Symbols up to this length are short. */
  limit: u32 = FIRST_LIMIT;
  private readonly children: List<Child> = new List<Child>(16);

  constructor(private readonly grammar: Grammar) {}

  nextStep(): void {
    if (mergesRuns(++this.step)) this.limit = nextLimit(this.limit);
  }

  /** Appends to `merged` what the first `count` items become. An item after those is only looked at. */
  merge(items: List<Item>, count: u32, merged: List<Item>): void {
    countSteps(count);
    if (mergesRuns(this.step)) this.mergeRuns(items, count, merged);
    else this.mergeBlocks(items, count, merged);
  }

  private mergeRuns(items: List<Item>, count: u32, merged: List<Item>): void {
    for (let i: u32 = 0; i < count;) {
      const item = items[i++];
      let copies = item.copies;
      if (item.length <= this.limit) while (i < count && items[i].symbol === item.symbol) copies += items[i++].copies;
      if (copies === 1) inline.always(pushCopy(merged, item));
      else {
        const length = copies * item.length;
        const print = addChildPrint(length, item.print);
        const child = Span.at<u32>(changetype<usize>(item) + offsetof<Item>('symbol'));
        pushItem(merged, internRule(this.grammar, child, 1, length, print), length, print, 1);
      }
    }
  }

  private mergeBlocks(items: List<Item>, count: u32, merged: List<Item>): void {
    for (let start: u32 = 0; start < count;) {
      let end = start;
      while (end < items.count && items[end].length <= this.limit) end++;
      if (end === start) pushCopy(merged, items[start++]);
      else {
        this.mergeShort(items, start, end, min(end, count), merged);
        start = end;
      }
    }
  }

  /** The items [start, end) are all short. Those before `stop` are merged. */
  private mergeShort(items: List<Item>, start: u32, end: u32, stop: u32, merged: List<Item>): void {
    const step = this.step;
    if (end - start >= 5) {
      let farBefore = priorityOf(items[start].print, step);
      let before = priorityOf(items[start + 1].print, step);
      let own = priorityOf(items[start + 2].print, step);
      let after = priorityOf(items[start + 3].print, step);
      for (let i = start + 2; i + 2 < end; i++) {
        const farAfter = priorityOf(items[i + 2].print, step);
        if (u32(own < before) & u32(own <= min(farBefore, min(after, farAfter)))) {
          this.pushBlock(items, start, i, merged);
          start = i;
        }
        farBefore = before;
        before = own;
        own = after;
        after = farAfter;
      }
    }
    this.pushBlock(items, start, stop, merged);
  }

  private pushBlock(items: List<Item>, start: u32, end: u32, merged: List<Item>): void {
    const arity = end - start;
    if (arity === 1) {
      pushCopy(merged, items[start]);
      return;
    }
    this.children.reserve(arity);
    const children = Span.at<u32>(this.children.items.address());
    let length: u32 = 0;
    for (let i = start; i < end; i++) {
      children[i - start] = items[i].symbol;
      length += items[i].length;
    }
    let print = length;
    for (let i = start; i < end; i++) print = addChildPrint(print, items[i].print);
    pushItem(merged, internRule(this.grammar, children, arity, length, print), length, print, 1);
  }
}
