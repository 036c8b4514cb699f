// Recompresses the differences of the LCP array, and lays the grammar out, in O(n) expected time.

import { alignUp } from '../../base/bits';
import { Bytes, List } from '../../base/memory/list';
import { Records, Span, unset } from '../../base/memory/span';
import { SuffixArrays } from '../../structures/suffix/arrays';
import { LCP_LEAF_LENGTH, LcpRule, REPEATS, Rlbwt, TopSymbol } from './layout';
import { Recompressor } from './recompression/recompressor';
import { RUN, TERMINAL } from './recompression/rules';

/** What a rule of the recompressor has become. */
@unmanaged
class Placed {
  symbol: u32;
  /** Its minimum less the value before it, or UNPLACED. */
  relativeMinimum: i32;
}

const UNPLACED: i32 = i32.MIN_VALUE;

/** Tables for this many fit in the space that the block trees leave free, on any text long enough for it to matter. */
const MAX_EXPECTED_RULES: u32 = (1 << 24) - 1;

@unmanaged
class Unexpanded {
  symbol: u32;
}

@unmanaged
export class LcpGrammarBuilder {
  readonly recompressor: Recompressor = new Recompressor();
  /** By rule; entry 0 serves every terminal, since all have the same leaf. */
  placed: Records<Placed> = unset<Records<Placed>>();
  readonly unexpanded: List<Unexpanded> = new List<Unexpanded>(64);
  readonly rules: List<LcpRule> = new List<LcpRule>(64);
  readonly top: List<TopSymbol> = new List<TopSymbol>(64);
  readonly minima: Bytes = new Bytes(256);
  /** The leaves go straight to the end of the structure, from this offset on. */
  readonly leavesStart: u32;
  /** The ranks that the top row covers so far. */
  covered: u32 = 0;
  /** Set by `place`: the minimum of the occurrence. */
  minimum: u32 = 0;

  constructor(
    readonly arrays: SuffixArrays,
    readonly structure: Bytes,
  ) {
    this.leavesStart = structure.size;
  }

  @inline valueBefore(rank: u32): u32 {
    return rank === 0 ? 0 : this.arrays.lcpAt(rank - 1);
  }

  /** The layout's symbol for one of the recompressor's that occurs at `rank`. */
  place(symbol: u32, rank: u32): u32 {
    const isTerminal = symbol >= TERMINAL;
    const placed = this.placed[isTerminal ? 0 : symbol];
    if (placed.relativeMinimum === UNPLACED) {
      const length = this.recompressor.rules.lengthOf(symbol);
      placed.symbol = length <= LCP_LEAF_LENGTH ? this.placeLeaf(rank, length) : this.placeRule(symbol, rank);
      placed.relativeMinimum = this.minimum - this.valueBefore(rank);
    }
    this.minimum = isTerminal ? this.arrays.lcpAt(rank) : this.valueBefore(rank) + placed.relativeMinimum;
    return placed.symbol;
  }

  private placeLeaf(rank: u32, length: u32): u32 {
    const arrays = this.arrays;
    let least = u32.MAX_VALUE;
    let greatest: u32 = 0;
    for (let i: u32 = 0; i < length; i++) {
      least = min(least, arrays.lcpAt(rank + i));
      greatest = max(greatest, arrays.lcpAt(rank + i));
    }
    const widthShift = u32(greatest - least > 0xff) + u32(greatest - least > 0xffff);
    const offset = this.structure.extend(length << widthShift);
    // Each store writes four bytes, and the next one overwrites those too many.
    for (let i: u32 = 0; i < length; i++) {
      store<u32>(this.structure.address + offset + (i << widthShift), arrays.lcpAt(rank + i) - least);
    }
    this.minimum = least;
    return ((offset - this.leavesStart) << 2) | widthShift;
  }

  private placeRule(symbol: u32, rank: u32): u32 {
    const source = this.recompressor.rules.list[symbol];
    const split = this.recompressor.rules.lengthOf(source.left);
    const isRun = source.right === RUN;
    const left = this.place(source.left, rank);
    const leftMinimum = this.minimum;
    const right = this.place(isRun ? source.left : source.right, rank + split);
    const minimumDelta = i32(this.minimum - leftMinimum);
    if (isRun) this.place(source.left, rank + source.length - split);
    this.minimum = min(this.minimum, leftMinimum);
    const rule = this.rules.push();
    rule.left = left;
    rule.right = isRun ? REPEATS : right;
    rule.split = split;
    rule.minimumDelta = minimumDelta;
    return this.rules.count - 1;
  }
}

/** The grammar will be appended to `structure`, which ends with the block trees. */
export function lcpGrammarOpen(arrays: SuffixArrays, structure: Bytes): LcpGrammarBuilder {
  // Ordinary text makes about a rule a run, and they come to some six bytes a run. Moving the trees later is slow.
  structure.makeRoom(min(6 * arrays.runs, 3 * arrays.length));
  const builder = new LcpGrammarBuilder(arrays, structure);
  builder.recompressor.rules.expect(min<u32>(arrays.runs - arrays.runs / 4, MAX_EXPECTED_RULES));
  return builder;
}

/** n + 1 steps. */
export function lcpGrammarFeed(builder: LcpGrammarBuilder, from: u32, to: u32): void {
  const recompressor = builder.recompressor;
  for (let rank = from; rank < to; rank++) {
    recompressor.push((builder.arrays.lcpAt(rank) - builder.valueBefore(rank)) & ~TERMINAL);
  }
  if (to <= builder.arrays.length) return;
  recompressor.finish();
  const count = recompressor.rules.list.count;
  builder.placed = Records.allocate<Placed>(count);
  for (let i: u32 = 0; i < count; i++) builder.placed[i].relativeMinimum = UNPLACED;
  builder.unexpanded.push().symbol = recompressor.root;
}

/** Forms the top row by expanding the long pairs, and the runs of long symbols, from the root down. n + 1 steps. */
export function lcpGrammarPlace(builder: LcpGrammarBuilder, to: u32): void {
  const rules = builder.recompressor.rules;
  const longest = max(LCP_LEAF_LENGTH, builder.arrays.length / (builder.arrays.runs / 4 + 16));
  while (builder.covered < to) {
    let symbol = builder.unexpanded.pop().symbol;
    while (rules.lengthOf(symbol) > longest) {
      const rule = rules.list[symbol];
      const split = rules.lengthOf(rule.left);
      if (rule.right !== RUN) builder.unexpanded.push().symbol = rule.right;
      else if (split <= longest) break;
      else for (let end = split; end < rule.length; end += split) builder.unexpanded.push().symbol = rule.left;
      symbol = rule.left;
    }
    const placed = builder.place(symbol, builder.covered);
    builder.covered += rules.lengthOf(symbol);
    const top = builder.top.push();
    top.end = builder.covered;
    top.symbol = placed;
    const offset = builder.minima.extend(4);
    Span.at<u32>(builder.minima.address + offset)[0] = builder.minimum;
  }
}

export function lcpGrammarFinish(builder: LcpGrammarBuilder): void {
  builder.placed.release();
  builder.recompressor.rules.list.release();
  builder.arrays.lcp.release();
  const structure = builder.structure;
  const leafBytes = structure.size - builder.leavesStart;
  structure.extendZeroed(alignUp(leafBytes, 4) - leafBytes);
  const header = changetype<Rlbwt>(structure.address);
  header.treeBytes = builder.leavesStart - offsetof<Rlbwt>();
  header.leafBytes = structure.size - builder.leavesStart;
  header.ruleCount = builder.rules.count;
  header.topCount = builder.top.count;
  structure.append(builder.rules.items.address(), builder.rules.count * offsetof<LcpRule>());
  structure.append(builder.top.items.address(), builder.top.count * offsetof<TopSymbol>());
  structure.append(builder.minima.address, builder.minima.size);
}
