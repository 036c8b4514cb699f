// A nondeterministic automaton over bytes, as src/grep/pattern/nfa.ts writes it.
//
// It starts in node 0, and reads a line end before each line. What it accepts is found out with the byte after a match,
// which may be the line's own end.

import { Records, Span } from '../../base/memory/span';

export enum EdgeKind {
  /** Reads a byte from `low` to `high`. */
  Read,
  /** Is taken, without reading, if the next byte is one of those. */
  Peek,
  /** Leads nowhere. On the same condition, it reports the bits of its `target` as hits. */
  Accept,
}

@unmanaged
export class Edge {
  kind: u8;
  low: u8;
  high: u8;
  target: u32;
}

@unmanaged
export class Nfa {
  nodeCount: u32;

  /** By node, and one more: the edges of the nodes before it. */
  @inline get firstEdges(): Span<u32> {
    return Span.at<u32>(changetype<usize>(this) + offsetof<Nfa>());
  }

  @inline get edges(): Records<Edge> {
    return Records.at<Edge>(this.firstEdges.address(this.nodeCount + 1));
  }
}
