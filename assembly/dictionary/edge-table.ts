// The edges of a trie: a hash table from a node and a byte to a child. Nodes are numbers below 2^27, the root 0.
//
// The trie supplies each edge's `home`, the hash that places it, and derives it from the text where it can, not from
// the parent's number. The processor can then load the slots of a whole path before it has seen the first.

import { Fault, fail } from '../host';
import { Span } from '../memory/span';
import { countSteps } from '../steps';

/** An edge's value is its child, with room for two flags above. */
export const CHILD: u32 = (1 << 27) - 1;
const VALUE_BITS: u64 = 29;

function keyOf(node: u32, byte: u8): u64 {
  return (u64(node) << 8) | byte;
}

@unmanaged
export class EdgeTable {
  /** Open addressing, at most half full. A slot holds the key above the value, or 0. */
  private slots: Span<u64>;
  private slotBits: u32;
  /** By child. Children are numbered without gaps, but for a few at the end of a range. */
  private homes: Span<u32>;

  /** Starts with room for the edges that a short range of ordinary text needs. */
  constructor(rangeLength: u32) {
    const slotBits = 32 - clz(min<u32>(2 * min<u32>(rangeLength, 2048), 4095) | 15);
    const homes = Span.allocate<u32>(1 << (slotBits - 1));
    homes[0] = 0;
    this.homes = homes;
    this.slotBits = slotBits;
    this.slots = Span.zeroed<u64>(1 << slotBits);
  }

  /** The edge's value, or 0. */
  @inline get(home: u32, node: u32, byte: u8): u32 {
    countSteps(1);
    return u32(load<u64>(this.find(home, keyOf(node, byte)))) & ((1 << u32(VALUE_BITS)) - 1);
  }

  /** Adds an edge, or changes its value. */
  @inline set(home: u32, node: u32, byte: u8, value: u32): void {
    while ((value & CHILD) >> (this.slotBits - 1) !== 0) this.grow();
    const key = keyOf(node, byte);
    store<u64>(this.find(home, key), (key << VALUE_BITS) | value);
    this.homes[value & CHILD] = home;
  }

  /** Of the edge into `child`; 0 for the root. */
  @inline homeOf(child: u32): u32 {
    return this.homes[child];
  }

  /** The address of the key's slot, or of the empty one where it belongs. */
  @inline private find(home: u32, key: u64): usize {
    const slots = this.slots;
    let index = home >> (32 - this.slotBits);
    while (slots[index] >> VALUE_BITS !== key && slots[index] !== 0) index = (index + 1) & ((1 << this.slotBits) - 1);
    return slots.address(index);
  }

  private grow(): void {
    const old = this.slots;
    const oldSize = u32(1) << this.slotBits;
    // A sparser table probes less, which pays while it fits in the cache.
    this.slotBits += this.slotBits < 16 ? 2 : 1;
    if (u32(1) << (this.slotBits - 1) > CHILD) fail(Fault.TooLarge, f64(u32.MAX_VALUE));
    this.homes = this.homes.resized(1 << (this.slotBits - 1));
    this.slots = Span.zeroed<u64>(u64(1) << this.slotBits);
    // Gathering the edges with their homes first, without a branch, lets the cache misses of both loops overlap.
    let count: u32 = 0;
    for (let i: u32 = 0; i < oldSize; i++) {
      old[count] = old[i];
      count += u32(old[i] !== 0);
    }
    const homes = Span.at<u32>(old.address(count));
    for (let i: u32 = 0; i < count; i++) homes[i] = this.homes[u32(old[i]) & CHILD];
    for (let i: u32 = 0; i < count; i++) store<u64>(this.find(homes[i], old[i] >> VALUE_BITS), old[i]);
    old.release();
  }
}
