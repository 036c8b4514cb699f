// Walks a range from the top of the grammar. A symbol that was met before, within the window, is a copy and is not
// entered. So the walk takes O(lg n) steps for each symbol that is new, however long the range.
//
// A slice ends between two children of a rule. The next one descends from the root to that place again.

import { isRule } from '../../backends/grammar/layout';
import { NONE, Sightings } from '../../backends/grammar/sightings';
import { List } from '../../base/memory/list';
import { Stream } from './stream';

/** The symbols that one slice visits. */
const SLICE: i32 = 1 << 13;

/** [start, end) repeats what lies `distance` before it. */
@unmanaged
export class Copy {
  start: u32;
  end: u32;
  distance: u32;
}

@unmanaged
export class Walk {
  /** They do not overlap, and are in order. */
  readonly copies: List<Copy> = new List<Copy>(256);
  /** In the text: where this slice starts, and once it has ended early, where the next one will. Otherwise 0. */
  private from: u32 = 0;
  private next: u32 = 0;
  private visitsLeft: i32 = 0;

  /** The range is not empty. `seen` has the symbols of the base. */
  constructor(
    private readonly stream: Stream,
    private readonly seen: Sightings,
  ) {}

  /** Runs a slice, and returns whether it was the last. */
  advance(): bool {
    if (this.seen.growInSlices()) return false;
    const stream = this.stream;
    this.from = max(this.next, stream.start);
    this.next = 0;
    this.visitsLeft = SLICE;
    this.visit(stream.root, 0, stream.grammar.lengthOf(stream.root), NONE, 0);
    return this.next === 0;
  }

  /** The symbol lies at `at` in the text, and reaches into the slice. It lies `offset` bytes into its `parent`. */
  private visit(symbol: u32, at: u32, length: u32, parent: u32, offset: u32): void {
    const stream = this.stream;
    const seen = this.seen;
    let sighting = NONE;
    this.visitsLeft--;
    if (at >= this.from) {
      const position = stream.baseSize + (at - stream.start);
      const inside = min(length, stream.end - at);
      const earlier = seen.find(symbol);
      const distance: u32 = earlier === NONE ? 0 : position - seen.latest(earlier, position);
      if (inside === length) {
        sighting = earlier === NONE ? seen.add(symbol, position, parent, offset) : earlier;
        seen.move(sighting, position, parent, offset);
      }
      if (distance > 0 && position + inside <= stream.endOfReach(distance)) {
        this.addCopy(position, position + inside, distance);
        return;
      }
    } else if (at >= stream.start && length <= stream.end - at) {
      sighting = seen.find(symbol);
    }
    if (!isRule(symbol)) return;
    if (stream.grammar.rule(symbol).arity === 1) this.visitRun(symbol, at, sighting);
    else this.visitBlock(symbol, at, sighting);
  }

  private visitBlock(symbol: u32, at: u32, sighting: u32): void {
    const stream = this.stream;
    const rule = stream.grammar.rule(symbol);
    const children = stream.grammar.childrenOf(rule);
    for (let i: u32 = 0, offset: u32 = 0; i < rule.arity && at + offset < stream.end; i++) {
      const length = stream.grammar.lengthOf(children[i]);
      if (i > 0 && this.visitsLeft <= 0) this.next = at + offset;
      else if (at + offset + length > this.from) this.visit(children[i], at + offset, length, sighting, offset);
      if (this.next !== 0) return;
      offset += length;
    }
  }

  /** Once a period is out, the rest of the run is one copy. */
  private visitRun(symbol: u32, at: u32, sighting: u32): void {
    const stream = this.stream;
    const rule = stream.grammar.rule(symbol);
    const child = stream.grammar.childrenOf(rule)[0];
    const period = stream.grammar.lengthOf(child);
    const first = max(at, stream.start) - at;
    const end = min(rule.length, stream.end - at);
    let offset = first - (first % period);
    for (; offset < end && (max(offset, first) - first < period || period > stream.window); offset += period) {
      if (at + offset + period > this.from) this.visit(child, at + offset, period, sighting, offset);
      if (this.next !== 0) return;
    }
    if (offset >= end) return;
    const position = stream.baseSize + (at + offset - stream.start);
    this.addCopy(position, position + (end - offset), period);
    const last = (end / period - 1) * period;
    this.seen.move(this.seen.find(child), position + (last - offset), sighting, last);
  }

  private addCopy(start: u32, end: u32, distance: u32): void {
    const copies = this.copies;
    if (copies.count === 0 || copies.last().end !== start || copies.last().distance !== distance) {
      const copy = copies.push();
      copy.start = start;
      copy.distance = distance;
    }
    copies.last().end = end;
  }
}
