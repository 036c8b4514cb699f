// Loads the nodes that the next climbs will meet, in one loop, so that their cache misses overlap.
//
// A climb waits for one node after another, and the next cannot start until this factor's length is known. But a parse
// moves from left to right, so whatever the lengths are, its next climbs leave the sink by the next few in-edges.

import { prefetch } from '../../base/memory/prefetch';
import { Cdawg } from './layout';

/** A smaller CDAWG stays in the cache. */
const MIN_BYTES: u32 = 1 << 19;

/** A window of the sink's in-edges doubles up to this size, so that a short parse loads little in vain. */
const MAX_WINDOW: u32 = 128;

/** Where climbs lie further apart, most loads would be in vain. */
const MAX_EDGES_PER_CLIMB: u32 = 8;

@unmanaged
export class Scout {
  private window: u32 = 8;
  /** The window's first edge, and the position at which its last one ends. */
  private first: u32 = 0;
  private horizon: u32;
  /** Since the window last moved. */
  private climbs: u32 = 0;

  constructor(private readonly cdawg: Cdawg) {
    this.horizon = cdawg.nodesEnd < MIN_BYTES ? u32.MAX_VALUE : 0;
  }

  /** Takes note of a climb from `position`, in O(1) loads and at most one search of the sink. */
  @inline follow(position: u32): void {
    if (++this.climbs > 1 && position >= this.horizon) this.moveWindow(position);
  }

  private moveWindow(position: u32): void {
    const cdawg = this.cdawg;
    const sink = cdawg.node(cdawg.sink);
    const edges = sink.edges;
    const first = sink.edgeAt(position);
    this.window = min(2 * this.window, MAX_WINDOW);
    const end = min(first + this.window, sink.degree);
    if (first - this.first <= MAX_EDGES_PER_CLIMB * this.climbs) {
      for (let i = first; i < end; i++) prefetch(cdawg.address(edges[i].parent));
    }
    this.first = first;
    this.horizon = edges[end - 1].end;
    this.climbs = 0;
  }
}
