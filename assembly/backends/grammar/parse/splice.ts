// Parses a new text that is put together from bytes and from ranges of texts already in the grammar. Every build and
// every edit is such a splice. The result is the parse that the new text would get from its bytes alone.
//
// It takes O(1) expected time for each byte given, and O(lg n) for each range, whatever its length: only the seams are
// parsed again, as in Gawrychowski et al., "Optimal dynamic strings".

import { allocate } from '../../../base/memory/arena';
import { Bytes, List } from '../../../base/memory/list';
import { IndexHeader } from '../../../base/text/header';
import { Output } from '../../../base/text/output';
import { GrammarExtractor } from '../extract';
import { Grammar, grammarOf, idOf, MAX_LEAF } from '../layout';
import { LEAF_BUFFER_BYTES } from '../leaves';
import { leafPrint } from '../store/prints';
import { internLeaf } from '../store/symbols';
import { AHEAD, BEHIND, Cutter } from './cutter';
import { Item, Merger, pushCopy, pushItem } from './merge';
import { Middle } from './middle';
import { mergesRuns } from './schedule';

/** A range this long has a leaf that no neighbour can change. A shorter one is taken as bytes. */
const MIN_MIDDLE: u32 = BEHIND + AHEAD + 2 * MAX_LEAF;

@unmanaged
class Part {
  middle: Middle;
}

@unmanaged
export class Splice {
  /** After `finish`: the symbol of the new text, unless that is empty. */
  root: u32 = 0;
  /** Of the new text so far. */
  length: u32 = 0;
  /** The bytes since the last middle that are not yet cut, after `context` bytes that are. */
  private readonly bytes: Bytes = new Bytes(2048);
  private context: u32 = 0;
  /** The symbols outside the middles, in order. */
  private items: List<Item> = new List<Item>(64);
  private readonly parts: List<Part> = new List<Part>(4);
  private readonly cutter: Cutter = new Cutter();
  private readonly extractor: GrammarExtractor;
  private readonly output: Output = new Output();
  private readonly buffer: usize = allocate(LEAF_BUFFER_BYTES);

  constructor(private readonly grammar: Grammar) {
    this.extractor = new GrammarExtractor(grammar);
  }

  /** Returns the address where the caller puts `count` more bytes of the new text. */
  addBytes(count: u32): usize {
    const offset = this.bytes.extend(count);
    this.length += count;
    return this.bytes.address + offset;
  }

  /** Adds a range, which is not empty, of the text of `root`. `isLast` says that nothing will follow it. */
  addRange(root: u32, start: u32, end: u32, isLast: bool): void {
    const isFirst = this.length === 0;
    this.length += end - start;
    this.extractor.aim(root);
    if (end - start < MIN_MIDDLE) {
      this.copy(start, end);
      return;
    }
    const middle = new Middle(this.grammar, root);
    if (!isLast || end < middle.end) middle.trimEnd(end - AHEAD);
    if (!isFirst || start > 0) {
      middle.trimStart(start + BEHIND);
      const cutEnd = this.bytes.size + (middle.start - start);
      this.copy(start, middle.start + AHEAD);
      this.cut(cutEnd, false);
    }
    middle.place = this.items.count;
    this.parts.push().middle = middle;
    this.bytes.size = 0;
    this.context = middle.keepsEnd ? 0 : BEHIND;
    if (!middle.keepsEnd) this.copy(middle.end - BEHIND, end);
  }

  /** Adds a leaf whose ends are known to be cuts. A splice of leaves takes no bytes and no ranges. */
  @inline addLeaf(symbol: u32, copies: u32): void {
    const length = this.grammar.leafLength(idOf(symbol));
    const items = this.items;
    const print = this.grammar.leafPrints[idOf(symbol)];
    inline.always(pushItem(items, symbol, length, print, copies));
    this.length += copies * length;
  }

  /** Starts a splice of leaves with all the leaves of the text of `root`. */
  addLeavesOf(root: u32): void {
    const middle = new Middle(this.grammar, root);
    const last = middle.trimEnd(middle.end - 1);
    this.parts.push().middle = middle;
    this.length = middle.end;
    this.addLeaf(last, 1);
  }

  /** If `goesOn`, the text's last bytes are left out, since their cuts depend on what is still to come. */
  finish(goesOn: bool): void {
    const size = this.bytes.size;
    this.length -= size - this.cut(goesOn ? size - AHEAD : size, goesOn);
    const parts = this.parts;
    if (parts.count === 1 && parts[0].middle.keepsStart && parts[0].middle.keepsEnd) this.root = parts[0].middle.root;
    else if (this.length > 0) this.root = this.parseLeaves();
  }

  /** The range is too short for the output to remember any of its rules, which another text would not share. */
  private copy(start: u32, end: u32): void {
    const offset = this.bytes.extend(end - start);
    this.output.aim(this.bytes.address + offset, start);
    this.extractor.extract(this.output, start, end);
  }

  /** Makes leaves of the bytes up to `end`, or if `atCutOnly`, up to the last cut until there. Returns where they end. */
  private cut(end: u32, atCutOnly: bool): u32 {
    const grammar = this.grammar;
    const cutter = this.cutter;
    const bytes = this.bytes.address;
    const items = this.items;
    const buffer = this.buffer;
    cutter.open(bytes, this.bytes.size);
    let start = this.context;
    let previous = u32.MAX_VALUE;
    while (start < end) {
      const cut = cutter.cutAfter(start);
      if (atCutOnly && cut > end) break;
      const length = min(cut, end) - start;
      const print = leafPrint(bytes + start, length);
      const symbol = inline.always(internLeaf(grammar, bytes + start, length, print, buffer));
      const copies = symbol === previous ? 1 + cutter.skipCopies(start, start + length, end) : 1;
      inline.always(pushItem(items, symbol, length, print, copies));
      start += copies * length;
      previous = symbol;
    }
    return start;
  }

  /** Runs the steps of the parse until one symbol is left, and returns it. */
  private parseLeaves(): u32 {
    const merger = new Merger(this.grammar);
    const stretch = new List<Item>(64);
    const shed = new List<Item>(16);
    let merged = new List<Item>(64);
    while (this.parts.count > 0 || this.items.count > 1 || this.items[0].copies > 1) {
      this.runStep(merger, stretch, shed, merged);
      const spare = this.items;
      this.items = merged;
      merged = spare;
      merger.nextStep();
    }
    return this.items[0].symbol;
  }

  /** Merges each stretch between two middles, with what they give up. A middle that has given up all is dropped. */
  private runStep(merger: Merger, stretch: List<Item>, shed: List<Item>, merged: List<Item>): void {
    const items = this.items;
    const parts = this.parts;
    merged.count = 0;
    let taken: u32 = 0;
    let kept: u32 = 0;
    for (let i: u32 = 0; i < parts.count; i++) {
      const middle = parts[i].middle;
      while (taken < middle.place) inline.always(pushCopy(stretch, items[taken++]));
      middle.shedFront(merger, stretch);
      middle.shedBack(merger, shed);
      if (!middle.isEmpty) {
        const count = stretch.count;
        if (count > 0 && !mergesRuns(merger.step)) middle.peek(merger.step, stretch);
        merger.merge(stretch, count, merged);
        stretch.count = 0;
        middle.place = merged.count;
        parts[kept++].middle = middle;
      }
      while (shed.count > 0) pushCopy(stretch, shed.pop());
    }
    parts.count = kept;
    while (taken < items.count) inline.always(pushCopy(stretch, items[taken++]));
    merger.merge(stretch, stretch.count, merged);
    stretch.count = 0;
  }
}

export function spliceOpen(index: IndexHeader): Splice {
  return new Splice(grammarOf(index));
}

export function spliceBytes(splice: Splice, count: u32): usize {
  return splice.addBytes(count);
}

export function spliceRange(splice: Splice, root: u32, start: u32, end: u32, isLast: bool): void {
  splice.addRange(root, start, end, isLast);
}

export function spliceLeaves(splice: Splice, root: u32): void {
  splice.addLeavesOf(root);
}

export function spliceFinish(splice: Splice, goesOn: bool): void {
  splice.finish(goesOn);
}
