// The one way down the parse tree: a path from a root towards some position, as a stack of O(lg n) nodes.
//
// A path is kept between moves, and climbs only as far as it must. So the next symbol in either direction is O(1)
// amortized steps away, and any position O(lg n) expected steps.

import { Records } from '../../base/memory/span';
import { countSteps } from '../../base/steps';
import { Grammar, isRule, MAX_STEP } from './layout';

/**
 * A symbol at its place in the text. Its parent's record lies just before its own. The methods are for the last node of
 * a path, and return the new last one, which a loop can so keep in a register. Every position lies inside the root.
 */
@unmanaged
export class Node {
  symbol: u32;
  start: u32;
  length: u32;
  /** Its address among its parent's children, or 0 if the parent is a run. */
  private slot: usize;

  @inline get parent(): Node {
    return changetype<Node>(changetype<usize>(this) - offsetof<Node>());
  }

  @inline get end(): u32 {
    return this.start + this.length;
  }

  @inline get isInRun(): bool {
    return this.slot === 0;
  }

  /** The node that covers this one and the copies of it that stand beside it. */
  @inline get withCopies(): Node {
    return this.isInRun ? this.parent : changetype<Node>(this);
  }

  /** How many of its bytes lie from a position on, in one direction. */
  @inline bytesFrom(position: u32, backward: bool): u32 {
    return backward ? position - this.start + 1 : this.end - position;
  }

  /** For the first node of a path. Starts over from the root `symbol`. */
  aim(grammar: Grammar, symbol: u32): Node {
    this.symbol = symbol;
    this.start = 0;
    this.length = grammar.lengthOf(symbol);
    // A root is its own only slot.
    this.slot = changetype<usize>(this);
    return this;
  }

  /** This node if it holds the position, and else the highest one over the position that is not on the path yet. */
  moveTo(grammar: Grammar, position: u32): Node {
    let node = changetype<Node>(this);
    if (node.holds(position)) return node;
    for (; !node.parent.holds(position); node = node.parent) countSteps(1);
    node.slide(grammar, position, node.slot, node.start, node.length);
    return node;
  }

  /** As `moveTo`, and quicker, for the end of this node or of a later copy of it. */
  @inline next(grammar: Grammar, position: u32): Node {
    let node = changetype<Node>(this);
    while (position === node.parent.end) node = node.parent;
    node.start = position;
    if (!node.isInRun) {
      const symbol = load<u32>(node.slot, 4);
      node.slot += 4;
      node.symbol = symbol;
      node.length = grammar.lengthOf(symbol);
    }
    return node;
  }

  /** The child of this rule that holds the position. It is sought from the nearer end. */
  enter(grammar: Grammar, position: u32): Node {
    const rule = grammar.rule(this.symbol);
    const isLate = position - this.start > this.length / 2;
    const slot = grammar.childrenOf(rule).address(select(rule.arity - 1, 0, isLate));
    const length = grammar.lengthOf(load<u32>(slot));
    const child = this.child;
    child.symbol = load<u32>(slot);
    const start = select(this.end - length, this.start, isLate);
    child.slide(grammar, position, select<usize>(0, slot, rule.arity === 1), start, length);
    return child;
  }

  /** As `enter`, and quicker, for this rule's start. */
  @inline first(grammar: Grammar): Node {
    const rule = grammar.rule(this.symbol);
    const children = grammar.childrenOf(rule);
    const child = this.child;
    child.symbol = children[0];
    child.start = this.start;
    child.length = grammar.lengthOf(children[0]);
    child.slot = select<usize>(0, children.address(), rule.arity === 1);
    return child;
  }

  leafAt(grammar: Grammar, position: u32): Node {
    let node = this.moveTo(grammar, position);
    for (; isRule(node.symbol); countSteps(1)) node = node.enter(grammar, position);
    return node;
  }

  @inline private get child(): Node {
    return changetype<Node>(changetype<usize>(this) + offsetof<Node>());
  }

  @inline private holds(position: u32): bool {
    return position - this.start < this.length;
  }

  /** Becomes the sibling over the position, from the one with this slot, start and length. */
  @inline private slide(grammar: Grammar, position: u32, slot: usize, start: u32, length: u32): void {
    if (slot === 0) start = position - ((position - this.parent.start) % length);
    else {
      for (; position < start; start -= length) {
        countSteps(1);
        slot -= 4;
        length = grammar.lengthOf(load<u32>(slot));
      }
      for (; position - start >= length; length = grammar.lengthOf(load<u32>(slot))) {
        countSteps(1);
        slot += 4;
        start += length;
      }
      this.symbol = load<u32>(slot);
    }
    this.slot = slot;
    this.start = start;
    this.length = length;
  }
}

/** The first node of a new path, which must be aimed at a root. */
export function newPath(): Node {
  return Records.allocate<Node>(MAX_STEP + 2)[0];
}
