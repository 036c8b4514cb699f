// Finds the symbols of the base that the range may copy, without listing all of them.
//
// Both sides start as the O(lg n) symbols that cover them, and the longest symbol of either is opened next. So a symbol
// has been met on both sides before its turn comes, and if they share it, it stays shut. That leaves O(lg n) symbols for
// each place where they differ. Shared symbols are then opened only so far as the range's new leaves pay for it, since
// those may repeat something deep inside one.
//
// A long stretch that only the base has would be opened for nothing, so the range's symbols must pay for that too. If
// the range does copy from there, it meets no match at first, opens its own symbols further, and so pays for more.

import { Grammar, isRule } from '../../backends/grammar/layout';
import { NONE, Sightings } from '../../backends/grammar/sightings';
import { countSteps } from '../../base/steps';
import { PriorityQueue } from '../../structures/lookup/priority-queue';
import { Stream } from './stream';

/** The symbols of the base that may always be met. They cover about 800 KB in full. */
const FREE_SYMBOLS: u64 = 1 << 14;

/** The symbols of the base that each symbol of the range pays for. */
const SYMBOLS_PER_SYMBOL: u64 = 64;

/** The symbols of the base that one new leaf of the range pays for. */
const SYMBOLS_PER_NEW_LEAF: u32 = 256;

/** The rules that one slice opens. */
const SLICE: u32 = 1 << 11;

/** The base or the range. Positions count from its start. */
@unmanaged
class Side {
  readonly sightings: Sightings = new Sightings();
  /** The rules whose turn has not come. */
  readonly waiting: PriorityQueue = new PriorityQueue();

  constructor(
    private readonly grammar: Grammar,
    root: u32,
    private readonly start: u32,
    private readonly end: u32,
  ) {
    this.cover(root, 0);
  }

  /** Opens the longest waiting rule, unless `other` has it too. */
  advance(other: Sightings): void {
    const sighting = this.waiting.pop();
    if (other.find(this.sightings.at(sighting).symbol) === NONE) this.open(sighting);
  }

  /** Meets the children of a rule. */
  open(parent: u32): void {
    const grammar = this.grammar;
    const position = this.sightings.at(parent).position;
    const rule = grammar.rule(this.sightings.at(parent).symbol);
    const children = grammar.childrenOf(rule);
    for (let i: u32 = 0, offset: u32 = 0; i < rule.arity; offset += grammar.lengthOf(children[i++])) {
      this.meet(children[i], position + offset, parent, offset);
    }
  }

  /** Meets the longest symbols that lie wholly on this side, within the one at `at` in the text. */
  private cover(symbol: u32, at: u32): void {
    const grammar = this.grammar;
    const length = grammar.lengthOf(symbol);
    countSteps(1);
    if (at >= this.start && at + length <= this.end) this.meet(symbol, at - this.start, NONE, 0);
    else if (at < this.end && at + length > this.start && isRule(symbol)) {
      const rule = grammar.rule(symbol);
      const children = grammar.childrenOf(rule);
      if (rule.arity === 1) {
        // The first copy and the last may be cut, and any other is like the second.
        const period = grammar.lengthOf(children[0]);
        const first = at + ((max(at, this.start) - at) / period) * period;
        const last = at + ((min(at + length, this.end) - 1 - at) / period) * period;
        this.cover(children[0], first);
        if (last - first > period) this.cover(children[0], first + period);
        if (last > first) this.cover(children[0], last);
        return;
      }
      for (let i: u32 = 0; i < rule.arity; at += grammar.lengthOf(children[i++])) this.cover(children[i], at);
    }
  }

  private meet(symbol: u32, position: u32, parent: u32, offset: u32): void {
    if (this.sightings.find(symbol) !== NONE) return;
    const sighting = this.sightings.add(symbol, position, parent, offset);
    if (isRule(symbol)) this.waiting.push(sighting, this.grammar.lengthOf(symbol));
  }
}

/** Neither the base nor the range is empty. */
@unmanaged
export class Survey {
  private readonly base: Side;
  private readonly range: Side;
  /** Once the two sides have been compared: how many symbols of the base may be met, and how many have had their turn. */
  private paidFor: u64 = 0;
  private opened: u32 = 0;

  constructor(stream: Stream) {
    this.base = new Side(stream.grammar, stream.root, stream.baseStart, stream.baseStart + stream.baseSize);
    this.range = new Side(stream.grammar, stream.root, stream.start, stream.end);
  }

  /** The symbols of the base that have been met. */
  get sightings(): Sightings {
    return this.base.sightings;
  }

  /** Runs a slice, and returns whether it was the last. */
  advance(): bool {
    if (this.sightings.growInSlices() || this.range.sightings.growInSlices()) return false;
    if (this.paidFor === 0) {
      if (!this.compare()) return false;
      this.paidFor = this.sightings.count + u64(SYMBOLS_PER_NEW_LEAF) * this.countNewLeaves();
    }
    const sightings = this.sightings;
    for (let turns: u32 = 0; this.opened < sightings.count && u64(sightings.count) < this.paidFor; turns++) {
      if (turns === SLICE) return false;
      if (isRule(sightings.at(++this.opened).symbol)) this.base.open(this.opened);
    }
    return true;
  }

  private compare(): bool {
    const base = this.base;
    const range = this.range;
    for (let turns: u32 = 0; turns < SLICE; turns++) {
      const isPaidFor = u64(base.sightings.count) < FREE_SYMBOLS + SYMBOLS_PER_SYMBOL * range.sightings.count;
      if (isPaidFor && base.waiting.highest > range.waiting.highest) base.advance(range.sightings);
      else if (range.waiting.highest > 0) range.advance(base.sightings);
      else return true;
    }
    return false;
  }

  private countNewLeaves(): u32 {
    const met = this.range.sightings;
    let count: u32 = 0;
    for (let sighting: u32 = 1; sighting <= met.count; sighting++) {
      const symbol = met.at(sighting).symbol;
      count += u32(!isRule(symbol) && this.sightings.find(symbol) === NONE);
    }
    return count;
  }
}
