// The subset construction, done lazily and within a fixed space. A known transition takes O(1) steps and a new one
// O(m), for an NFA of size m.
//
// A state is the address of its row of transitions. It remembers no earlier hit, so runs from different states soon
// meet. When the space is full, all states are dropped and a new epoch begins.

import { hash } from '../../base/bits';
import { allocate } from '../../base/memory/arena';
import { Span } from '../../base/memory/span';
import { countSteps } from '../../base/steps';
import { EdgeKind, Nfa } from './nfa';

export const LINE_END: u32 = 10;

/** A bit of the states that a hit or a line end leads to. Their rows lie one byte later. */
export const EVENTFUL: u32 = 1;

/** In the place of a transition that has not been worked out. No state has this bit. */
export const UNKNOWN: u32 = 2;

const BUCKET_BITS: u32 = 14;

/** A state's row follows this record, and its nodes follow the row. */
@unmanaged
class Subset {
  hits: u32;
  size: u32;
  hash: u32;
  /** The next state in its bucket, or 0. */
  next: u32;
}

function subsetOf(state: u32): Subset {
  return changetype<Subset>((state & ~EVENTFUL) - offsetof<Subset>());
}

/** What was accepted just before the byte that led to this state. */
export function hitsOf(state: u32): u32 {
  return subsetOf(state).hits;
}

export function isDead(state: u32): bool {
  return subsetOf(state).size === 0;
}

/** A set of nodes that is emptied in O(1) steps. */
@unmanaged
class NodeSet {
  size: u32 = 0;
  readonly members: Span<u32>;
  /** By node: its index among the members, if it is one. */
  private readonly places: Span<u32>;

  constructor(nodeCount: u32) {
    this.members = Span.allocate<u32>(nodeCount);
    this.places = Span.allocate<u32>(nodeCount);
  }

  @inline has(node: u32): bool {
    const place = this.places[node];
    return place < this.size && this.members[place] === node;
  }

  @inline add(node: u32): void {
    if (this.has(node)) return;
    this.places[node] = this.size;
    this.members[this.size++] = node;
  }

  assign(nodes: Span<u32>, count: u32): void {
    this.size = 0;
    for (let i: u32 = 0; i < count; i++) this.add(nodes[i]);
  }
}

@unmanaged
export class Dfa {
  /** From 1. A state of an earlier epoch means nothing. */
  epoch: u32 = 0;
  /** The one state that is carried into each new epoch, besides that of the step which begins it. */
  state: u32 = 0;
  /** The state of node 0, and the one at the start of a line. */
  origin: u32 = 0;
  start: u32 = 0;
  /** About the nanoseconds spent, for the callers that work in slices. They add their own, and clear it. */
  work: u64 = 0;
  /** By byte: its offset in a row. Bytes that no edge tells apart share one. */
  readonly columns: Span<u16> = Span.zeroed<u16>(256);
  private rowBytes: u32 = 0;
  private readonly buckets: Span<u32> = Span.allocate<u32>(1 << BUCKET_BITS);
  private readonly sources: NodeSet;
  private readonly targets: NodeSet;
  private space: u32 = 0;
  private free: u32 = 0;
  private end: u32 = 0;

  /** The states take `spaceBytes`, and as much more as five of the largest would. */
  constructor(
    private readonly nfa: Nfa,
    spaceBytes: u32,
  ) {
    this.sources = new NodeSet(nfa.nodeCount);
    this.targets = new NodeSet(nfa.nodeCount);
    this.assignColumns();
    const size = spaceBytes + 5 * this.bytesFor(nfa.nodeCount);
    this.space = u32(allocate(size));
    this.end = this.space + size;
    this.clear();
    this.makeFirstStates();
    this.state = this.start;
  }

  /** Gives UNKNOWN if the space is full. */
  @inline tryStep(state: u32, byte: u32): u32 {
    const next = load<u32>(state + u32(this.columns[byte]));
    return next === UNKNOWN ? this.learn(state, byte) : next;
  }

  /** It may begin a new epoch. */
  @inline step(state: u32, byte: u32): u32 {
    const next = this.tryStep(state, byte);
    return next === UNKNOWN ? this.learn(this.startOver(state), byte) : next;
  }

  private assignColumns(): void {
    const columns = this.columns;
    const edges = this.nfa.edges;
    for (let i: u32 = 0, count = this.nfa.firstEdges[this.nfa.nodeCount]; i < count; i++) {
      columns[edges[i].low] = 1;
      columns[(u32(edges[i].high) + 1) & 255] = 1;
    }
    columns[LINE_END] = 1;
    columns[LINE_END + 1] = 1;
    columns[0] = 0;
    for (let byte: u32 = 1; byte < 256; byte++) columns[byte] = columns[byte - 1] + 4 * columns[byte];
    // One word more, for a row that lies a byte later.
    this.rowBytes = u32(columns[255]) + 8;
  }

  private bytesFor(nodeCount: u32): u32 {
    return u32(offsetof<Subset>()) + this.rowBytes + 4 * nodeCount;
  }

  @inline private nodesOf(state: u32): Span<u32> {
    return Span.at<u32>((state & ~EVENTFUL) + this.rowBytes);
  }

  private clear(): void {
    this.epoch++;
    this.free = this.space;
    memory.fill(this.buckets.address(), 0, 4 << BUCKET_BITS);
  }

  private makeFirstStates(): void {
    this.sources.size = 0;
    this.sources.add(0);
    this.origin = this.intern(this.sources, 0, 0);
    this.start = this.learn(this.origin, LINE_END);
  }

  /** Returns what `state` is called in the new epoch. A state's future depends on its nodes alone. */
  private startOver(state: u32): u32 {
    this.sources.assign(this.nodesOf(state), subsetOf(state).size);
    this.targets.assign(this.nodesOf(this.state), subsetOf(this.state).size);
    this.clear();
    state = this.intern(this.sources, 0, 0);
    this.state = this.intern(this.targets, 0, 0);
    this.makeFirstStates();
    return state;
  }

  /** Follows the edges from `sources` for one byte, into `targets`, and returns the hits. */
  private follow(byte: u32): u32 {
    const sources = this.sources;
    const targets = this.targets;
    const firstEdges = this.nfa.firstEdges;
    const edges = this.nfa.edges;
    let hits: u32 = 0;
    let passed: u32 = 0;
    targets.size = 0;
    for (let i: u32 = 0; i < sources.size; i++) {
      const first = firstEdges[sources.members[i]];
      const end = firstEdges[sources.members[i] + 1];
      passed += 1 + end - first;
      for (let j = first; j < end; j++) {
        const edge = edges[j];
        if (byte - u32(edge.low) > u32(edge.high) - u32(edge.low)) continue;
        if (edge.kind === EdgeKind.Read) targets.add(edge.target);
        else if (edge.kind === EdgeKind.Peek) sources.add(edge.target);
        else hits |= edge.target;
      }
    }
    countSteps(passed);
    this.work += 4 * passed;
    return hits;
  }

  private learn(state: u32, byte: u32): u32 {
    this.sources.assign(this.nodesOf(state), subsetOf(state).size);
    const hits = this.follow(byte);
    if (byte === LINE_END) {
      this.sources.size = 0;
      this.sources.add(0);
      this.follow(byte);
    }
    const next = this.intern(this.targets, hits, u32(hits !== 0 || byte === LINE_END));
    store<u32>(state + u32(this.columns[byte]), next);
    return next;
  }

  /** The state of these nodes, or UNKNOWN if there is no room for it. */
  private intern(set: NodeSet, hits: u32, eventful: u32): u32 {
    let sum = hash(hits) + eventful;
    for (let i: u32 = 0; i < set.size; i++) sum += hash(u64(hash(set.members[i] + 1)) * (set.members[i] + 7));
    const bucket = this.buckets.address(sum >> (32 - BUCKET_BITS));
    for (let state = load<u32>(bucket); state !== 0; state = subsetOf(state).next) {
      const known = subsetOf(state);
      if (known.hash !== sum || known.size !== set.size || known.hits !== hits) continue;
      let same: u32 = 0;
      while (same < set.size && set.has(this.nodesOf(state)[same])) same++;
      if (same === set.size && (state & EVENTFUL) === eventful) return state;
    }
    if (this.bytesFor(set.size) > this.end - this.free) return UNKNOWN;
    const state = this.free + u32(offsetof<Subset>()) + eventful;
    this.free += this.bytesFor(set.size);
    const subset = subsetOf(state);
    subset.hits = hits;
    subset.size = set.size;
    subset.hash = sum;
    subset.next = load<u32>(bucket);
    store<u32>(bucket, state);
    for (let offset: u32 = 0; offset < this.rowBytes - 4; offset += 4) store<u32>(state + offset, UNKNOWN);
    memory.copy(this.nodesOf(state).address(), set.members.address(), 4 * set.size);
    return state;
  }
}
