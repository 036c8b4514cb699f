// The grammar's links the other way round: from bytes to the leaves that have them, and from a symbol to the places
// where it is a child. Both are linked lists, which take O(1) words for each symbol and child, and O(1) steps to extend.

import { reduce } from '../../../base/bits';
import { allocate } from '../../../base/memory/arena';
import { Bytes } from '../../../base/memory/list';
import { Records, Span } from '../../../base/memory/span';
import { countSteps } from '../../../base/steps';
import { IndexHeader } from '../../../base/text/header';
import { grammarOf, idOf, isRule, leafSymbol, ruleSymbol } from '../layout';
import { LEAF_BUFFER_BYTES, viewLeaf } from '../leaves';
import { leafPrint } from '../store/prints';
import { SharedTable, updateTable } from './shared-table';

/** Ends a list. */
export const NONE: u32 = u32.MAX_VALUE;

/** A leaf is entered under all its bytes, and unless it is shorter, under this many of its first bytes too. */
export const HEAD_BYTES: u32 = 16;

/** One for each index into `Grammar.children`. */
@unmanaged
export class Place {
  /** The rule whose child stands here. */
  parent: u32;
  /** The next place of the same child. */
  next: u32;
}

/** Entry 2i stands for all the bytes of leaf i, and entry 2i + 1 for its first ones. */
@unmanaged
export class Links extends SharedTable {
  /** The first of a list of entries, which has those for these bytes, and others by chance. */
  @inline firstEntry(bytes: usize, length: u32): u32 {
    return this.buckets[this.bucketOf(bytes, length)];
  }

  @inline nextEntry(entry: u32): u32 {
    return this.entries[entry];
  }

  @inline static leafOf(entry: u32): u32 {
    return leafSymbol(entry / 2);
  }

  @inline static isHead(entry: u32): bool {
    return entry % 2 === 1;
  }

  @inline firstPlace(symbol: u32): u32 {
    return this.firstPlaces[this.numberOf(symbol)];
  }

  @inline get places(): Records<Place> {
    return Records.at<Place>(this.firstPlaces.address(this.leafRoom + this.ruleRoom));
  }

  /** Enters the symbols that the grammar has gained. */
  catchUp(index: IndexHeader, count: u32): void {
    const grammar = grammarOf(index);
    const buffer = allocate(LEAF_BUFFER_BYTES);
    for (const end = this.leafEnd(grammar.used, count); this.leaves < end; this.leaves++) {
      const id = this.leaves;
      const bytes = viewLeaf(grammar, id, buffer);
      this.enter(2 * id, bytes, grammar.leafLength(id));
      if (grammar.leafLength(id) >= HEAD_BYTES) this.enter(2 * id + 1, bytes, HEAD_BYTES);
    }
    for (const end = this.ruleEnd(grammar.used, count); this.rules < end; this.rules++) {
      const rule = grammar.rules[this.rules];
      countSteps(rule.arity);
      for (let place = rule.firstChild; place < rule.firstChild + rule.arity; place++) {
        const child = this.numberOf(grammar.children[place]);
        this.places[place].parent = ruleSymbol(this.rules);
        this.places[place].next = this.firstPlaces[child];
        this.firstPlaces[child] = place;
      }
    }
  }

  private enter(entry: u32, bytes: usize, length: u32): void {
    countSteps(1);
    const bucket = this.bucketOf(bytes, length);
    this.entries[entry] = this.buckets[bucket];
    this.buckets[bucket] = entry;
  }

  @inline private bucketOf(bytes: usize, length: u32): u32 {
    return reduce(leafPrint(bytes, length), this.leafRoom);
  }

  @inline private numberOf(symbol: u32): u32 {
    return idOf(symbol) + (isRule(symbol) ? this.leafRoom : 0);
  }

  @inline private get buckets(): Span<u32> {
    return Span.at<u32>(this.body);
  }

  /** By entry: the next one in its bucket. */
  @inline private get entries(): Span<u32> {
    return Span.at<u32>(this.buckets.address(this.leafRoom));
  }

  /** For the leaves, and then the rules. */
  @inline private get firstPlaces(): Span<u32> {
    return Span.at<u32>(this.entries.address(2 * this.leafRoom));
  }
}

/** As `updateTable`. */
export function updateLinks(index: IndexHeader, table: usize, count: u32): Bytes | null {
  const room = grammarOf(index).capacity;
  const words = 4 * u64(room.leaves) + u64(room.rules);
  return updateTable<Links>(index, table, words * sizeof<u32>() + u64(room.children) * offsetof<Place>(), count);
}
