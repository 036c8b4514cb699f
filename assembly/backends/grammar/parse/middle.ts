// The part of a range of an existing text that an edit need not parse again.
//
// Far enough from its ends, a range is parsed in its new place as it was in its old one. Before each step of the parse,
// the middle gives up the O(1) expected symbols at each end whose fate in that step depends on what lies outside. What
// it keeps is a sequence of whole symbols of that step, which is never looked at.

import { List } from '../../../base/memory/list';
import { countSteps } from '../../../base/steps';
import { Grammar } from '../layout';
import { Node, newPath } from '../path';
import { Item, Merger, pushItem } from './merge';
import { mergesRuns } from './schedule';

/** A block boundary depends on this many symbols before it, and on this many from it on. */
const CONTEXT_BEFORE: u32 = 2;
const CONTEXT_AFTER: u32 = 3;

@unmanaged
export class Middle {
  /** Its range of the old text. Both ends are boundaries of the last step. */
  start: u32 = 0;
  end: u32;
  /** How many of the items being parsed come before it. */
  place: u32 = 0;
  /** Whether its start is that of both the old text and the new one, so that nothing changes there. Likewise its end. */
  keepsStart: bool = true;
  keepsEnd: bool = true;
  /** Paths to its two ends. */
  private front: Node;
  private back: Node;

  /** All of the text of `root`, until it is trimmed. */
  constructor(
    private readonly grammar: Grammar,
    readonly root: u32,
  ) {
    this.end = grammar.lengthOf(root);
    this.front = newPath().aim(grammar, root);
    this.back = newPath().aim(grammar, root);
  }

  @inline get isEmpty(): bool {
    return this.start >= this.end;
  }

  /** Starts at the first leaf boundary from `position` on, which is positive. */
  trimStart(position: u32): void {
    this.front = this.front.leafAt(this.grammar, position - 1);
    this.start = this.front.end;
    this.keepsStart = false;
  }

  /** Ends at the last leaf boundary up to `position`, which is inside the old text. Returns the leaf after it. */
  trimEnd(position: u32): u32 {
    this.back = this.back.leafAt(this.grammar, position);
    this.end = this.back.start;
    this.keepsEnd = false;
    return this.back.symbol;
  }

  /** Appends the symbols that it gives up at its start. */
  shedFront(merger: Merger, items: List<Item>): void {
    if (!this.keepsStart) this.start += this.shed(merger, false, items);
  }

  /** Appends the symbols that it gives up at its end, the last one first. */
  shedBack(merger: Merger, items: List<Item>): void {
    if (!this.keepsEnd) this.end -= this.shed(merger, true, items);
  }

  /** Appends its first symbol as it is before this step. Its start has been trimmed, and it is not empty. */
  peek(step: u32, items: List<Item>): void {
    const node = this.before(step, this.front, this.start);
    pushItem(items, node.symbol, node.length, this.grammar.printOf(node.symbol), 1);
  }

  /** Goes down from a node to the one that stands over the position before a step. */
  private before(step: u32, node: Node, position: u32): Node {
    for (; this.grammar.stepOf(node.symbol) >= step; countSteps(1)) node = node.enter(this.grammar, position);
    return node;
  }

  /** Returns the bytes given up. */
  private shed(merger: Merger, backward: bool, items: List<Item>): u32 {
    const grammar = this.grammar;
    const step = merger.step;
    const context: u32 = mergesRuns(step) ? 1 : backward ? CONTEXT_AFTER : CONTEXT_BEFORE;
    const size = this.end - this.start;
    let node = backward ? this.back : this.front;
    let shed: u32 = 0;
    for (let count: u32 = 0; shed < size; count++) {
      const position = backward ? this.end - shed - 1 : this.start + shed;
      node = node.moveTo(grammar, position);
      // Between two children of a later step's rule lies a boundary that this step keeps.
      if (count >= context && grammar.stepOf(node.parent.symbol) > step) break;
      node = this.before(step, node, position);
      const length = node.length;
      if (length > merger.limit) break;
      const copies = mergesRuns(step) ? min(node.withCopies.bytesFrom(position, backward), size - shed) / length : 1;
      pushItem(items, node.symbol, length, grammar.printOf(node.symbol), copies);
      shed += copies * length;
    }
    if (backward) this.back = node;
    else this.front = node;
    return shed;
  }
}
