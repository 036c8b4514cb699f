// A stretch of the text as a row of tiles: symbols of at most 1 KiB, of which each distinct one is expanded only once.
//
// Finding a position takes O(1) expected steps, where the grammar takes O(lg n). Equal tiles have the same address, so
// a comparison passes over them four at a time. The row grows at its end, in time that follows its memory.

import { Slab } from '../../base/memory/list';
import { Span } from '../../base/memory/span';
import { countSteps } from '../../base/steps';
import { commonPrefix } from '../../base/text/compare';
import { IndexHeader } from '../../base/text/header';
import { Output } from '../../base/text/output';
import { GrammarExtractor } from './extract';
import { Grammar, grammarOf } from './layout';
import { Node, newPath } from './path';
import { NONE, Sightings } from './sightings';

const MAX_TILE: u32 = 1024;

/** The tiles of a rule that was met before are copied, up to this length. That keeps each step of growth short. */
const MAX_COPY: u32 = 1 << 16;

/** A stride passes over at most this many equal tiles. */
const MAX_STRIDE: u32 = 64;

/** A start, an address and a cell. */
const BYTES_PER_TILE: u64 = 12;
const FIRST_CAPACITY: u32 = 1024;

/** What an extraction may write past a tile. */
const SPARE: u32 = 32;

@unmanaged
export class Tiling {
  /** By tile, and one more: its position in the text. */
  private starts: Span<u32> = Span.allocate<u32>(FIRST_CAPACITY);
  /** By tile: where its bytes are. They never move, and tiles that share a byte end at the same address. */
  private addresses: Span<usize> = Span.allocate<usize>(FIRST_CAPACITY);
  /** For each MAX_TILE bytes from `origin` on: the last tile that starts before them, or the first tile. */
  private cells: Span<u32> = Span.allocate<u32>(FIRST_CAPACITY);
  private count: u32 = 0;
  private capacity: u32 = FIRST_CAPACITY;
  /** The tiles cover [origin, end). */
  private readonly origin: u32;
  end: u32;
  /** Of the distinct tiles. */
  private expandedBytes: u64 = 0;
  /** The last expansion of a run. */
  private runChild: u32 = 0;
  private runLength: u32 = 0;
  private runEnd: usize = 0;
  /** Where each symbol first stood. */
  private readonly sightings: Sightings = new Sightings();
  private readonly slab: Slab = new Slab();
  private readonly grammar: Grammar;
  /** Where the last tile was found. */
  private node: Node;
  private readonly extractor: GrammarExtractor;
  private readonly output: Output = new Output();

  constructor(index: IndexHeader, start: u32) {
    const grammar = grammarOf(index);
    this.grammar = grammar;
    this.extractor = new GrammarExtractor(grammar);
    const leaf = newPath().aim(grammar, index.root).leafAt(grammar, start);
    this.node = leaf;
    this.origin = leaf.start;
    this.end = leaf.start;
    this.cells[0] = 0;
  }

  /** Adds tiles up to `end`, which is inside the text, or until they take more than `maxBytes`. */
  grow(end: u32, maxBytes: u64): void {
    const grammar = this.grammar;
    let node = this.node;
    while (this.end < end && this.expandedBytes + BYTES_PER_TILE * this.count <= maxBytes) {
      countSteps(1);
      node = node.moveTo(grammar, this.end);
      const symbol = node.symbol;
      const length = node.length;
      const copies = min(node.withCopies.end - this.end, MAX_TILE) / length;
      if (copies > 1) {
        this.repeat(node, copies * length);
        continue;
      }
      const seen = this.sightings.find(symbol);
      if (seen === NONE && length <= MAX_COPY) this.sightings.add(symbol, this.end, NONE, 0);
      if (seen !== NONE) this.copy(this.sightings.at(seen).position, length);
      else if (length <= MAX_TILE) this.add(this.expand(symbol, length), length);
      else node = node.enter(grammar, this.end);
    }
    this.node = node;
  }

  /** Adds a tile for `length` bytes of a run. Runs of the same child share the end of one expansion. */
  private repeat(copy: Node, length: u32): void {
    if (copy.symbol !== this.runChild || length > this.runLength) {
      this.runChild = copy.symbol;
      this.runLength = length;
      this.runEnd = this.expand(copy.parent.symbol, length) + length;
    }
    this.add(this.runEnd - length, length);
  }

  /** The address of a new copy of the first `length` bytes of `symbol`. */
  private expand(symbol: u32, length: u32): usize {
    const address = this.slab.take(length + SPARE);
    this.output.aimApart(address, 0);
    this.extractor.aim(symbol);
    this.extractor.extract(this.output, 0, length);
    this.expandedBytes += length + SPARE;
    return address;
  }

  private add(address: usize, length: u32): void {
    this.reserve(1);
    this.place(this.count, this.end, address);
    this.advance(1, length);
  }

  /** Adds once more the tiles that make the `length` bytes at `position`. */
  private copy(position: u32, length: u32): void {
    const first = this.tileAt(position);
    const count = this.tileAt(position + length - 1) + 1 - first;
    this.reserve(count);
    countSteps(count);
    const shift = this.end - position;
    for (let i: u32 = 0; i < count; i++) {
      this.place(this.count + i, this.starts[first + i] + shift, this.addresses[first + i]);
    }
    this.advance(count, length);
  }

  private reserve(extra: u32): void {
    if (this.count + extra < this.capacity) return;
    this.capacity = 2 * (this.count + extra);
    this.starts = this.starts.resized(this.capacity);
    this.addresses = this.addresses.resized(this.capacity);
    this.cells = this.cells.resized(this.capacity);
  }

  @inline private place(tile: u32, start: u32, address: usize): void {
    this.starts[tile] = start;
    this.addresses[tile] = address;
    this.cells[(start - this.origin) / MAX_TILE + 1] = tile;
  }

  private advance(tiles: u32, bytes: u32): void {
    this.count += tiles;
    this.end += bytes;
    this.starts[this.count] = this.end;
  }

  /** The tile over a position before `end`. */
  tileAt(position: u32): u32 {
    assert(position >= this.origin && position < this.end);
    let tile = this.cells[(position - this.origin) / MAX_TILE];
    let passed: u32;
    do {
      countSteps(1);
      passed = ctz(~i32x4.bitmask(i32x4.le_u(v128.load(this.starts.address(tile + 1)), i32x4.splat(position))));
      tile += passed;
    } while (passed === 4);
    return tile;
  }

  @inline startOf(tile: u32): u32 {
    return this.starts[tile];
  }

  /** Where `position` lies among the bytes of its tile. */
  @inline addressIn(tile: u32, position: u32): usize {
    return this.addresses[tile] + (position - this.starts[tile]);
  }

  /** Copies `count` bytes that the tiles cover to `target`, with up to 15 more, and returns `target`. */
  gather(position: u32, count: u32, target: usize): usize {
    for (let done: u32 = 0; done < count;) {
      const tile = this.tileAt(position + done);
      v128.store(target + done, v128.load(this.addressIn(tile, position + done)));
      done += min(this.starts[tile + 1] - position - done, 16);
    }
    return target;
  }

  /**
   * Bytes in common from two positions on, up to `needed`, which the tiles cover. It may go further, to the end of a tile
   * or of a stride, which often saves the next call.
   */
  common(first: u32, second: u32, needed: u32): u32 {
    let a = this.tileAt(first);
    let b = this.tileAt(second);
    let done: u32 = 0;
    while (done < needed) {
      const bytesA = this.addressIn(a, first + done);
      const bytesB = this.addressIn(b, second + done);
      if (bytesA === bytesB) {
        const rowA = this.addresses.address(++a);
        const rowB = this.addresses.address(++b);
        const most = min(this.count - max(a, b), MAX_STRIDE);
        const tiles = inline.always(commonPrefix(rowA, rowB, 4 * most)) / 4;
        a += tiles;
        b += tiles;
        done = this.starts[a] - first;
        continue;
      }
      const endA = this.starts[a + 1] - first;
      const endB = this.starts[b + 1] - second;
      const stop = min(endA, endB);
      done += inline.always(commonPrefix(bytesA, bytesB, stop - done));
      if (done < stop) break;
      a += u32(done === endA);
      b += u32(done === endB);
    }
    return done;
  }
}
