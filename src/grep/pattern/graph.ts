// Thompson's construction, over characters. A node that a character leads to has no other way in, so expressions that
// begin alike share their nodes, and a list of literals becomes a trie.

import type { CharSet } from './chars.js';
import type { Condition, Expression } from './expression.js';

/** An edge reads one of some characters, or tests a position, or is free, or accepts with some bits. */
export type Label = CharSet | Condition | undefined | number;

export class Graph {
  /** By node: its latest edge, or -1. Node 0 is the start. */
  readonly lastEdges: number[] = [-1];
  /** By edge: the one before it from the same node, or -1. */
  readonly earlierEdges: number[] = [];
  readonly labels: Label[] = [];
  readonly targets: number[] = [];
  readonly conditions = new Set<Condition>();

  newNode(): number {
    return this.lastEdges.push(-1) - 1;
  }

  /** Returns its target. */
  link(from: number, label: Label, to = this.newNode()): number {
    this.earlierEdges.push(this.lastEdges[from] as number);
    this.lastEdges[from] = this.labels.push(label) - 1;
    this.targets.push(to);
    return to;
  }

  /** Returns the node after the expression. */
  add(expression: Expression, from: number): number {
    switch (expression.kind) {
      case 'chars':
        return this.#after(from, expression.set);
      case 'assertion':
        this.conditions.add(expression.holds);
        return this.link(from, expression.holds);
      case 'sequence':
        return expression.parts.reduce((node, part) => this.add(part, node), from);
      case 'choice':
        return this.#join(expression.parts.map((part) => this.add(part, from)));
      default:
        return this.#repeat(expression, from);
    }
  }

  #after(from: number, set: CharSet): number {
    // A node with many more edges than there are bytes is not worth the search.
    for (let edge = this.lastEdges[from] as number, left = 256; edge >= 0 && left > 0; left--) {
      if (this.labels[edge] === set) return this.targets[edge] as number;
      edge = this.earlierEdges[edge] as number;
    }
    return this.link(from, set);
  }

  #join(ends: number[]): number {
    if (ends.length === 1) return ends[0] as number;
    const joint = this.newNode();
    for (const end of ends) this.link(end, undefined, joint);
    return joint;
  }

  #repeat({ body, min, max }: Expression & { kind: 'repeat' }, from: number): number {
    let node = from;
    for (let i = max === Infinity ? 1 : 0; i < min; i++) node = this.add(body, node);
    if (max === Infinity) {
      const loop = this.link(node, undefined);
      const end = this.add(body, loop);
      this.link(end, undefined, loop);
      return min === 0 ? loop : end;
    }
    const ends = [node];
    for (let i = min; i < max; i++) ends.push(this.add(body, ends.at(-1) as number));
    return this.#join(ends);
  }
}
