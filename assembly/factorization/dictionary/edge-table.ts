// The edges of a trie: a hash table from a node and a byte to a child. Nodes are numbers below 2^27, the root 0.
//
// The trie supplies each edge's `home`, the hash that places it, and derives it from the text where it can, not from
// the parent's number. The processor can then load the slots of a whole path before it has seen the first.

import { Fault, fail } from '../../base/host';
import { allocateZeroedBy, Chores, resizeBy } from '../../base/memory/chores';
import { Span, unset } from '../../base/memory/span';
import { countSteps } from '../../base/steps';

/** An edge's value is its child, with room for two flags above. */
export const CHILD: u32 = (1 << 27) - 1;
export const VALUE_BITS: u64 = 29;

/** Rehashing takes this many of the old slots at a time. */
const BATCH: u32 = 2048;

export function keyOf(node: u32, byte: u8): u64 {
  return (u64(node) << 8) | byte;
}

/** The address of the key's slot, or of the empty one where it belongs. One branch serves both. */
export function slotFor(slots: Span<u64>, shift: u32, home: u32, key: u64): usize {
  let index = home >> shift;
  while (u32(slots[index] !== 0) & u32(slots[index] >> VALUE_BITS !== key))
    index = (index + 1) & (u32.MAX_VALUE >> shift);
  return slots.address(index);
}

@unmanaged
export class EdgeTable {
  /** Open addressing, at most half full. A slot holds the key above the value, or 0. */
  slots: Span<u64>;
  /** 32 less lg of the number of slots. */
  shift: u32;
  /** By child. Children are numbered without gaps, but for a few at the end of a range. */
  homes: Span<u32>;
  /** While it grows: the slots that it had, and how many of them, from the first, are still to be rehashed. */
  private old: Span<u64> = unset<Span<u64>>();
  private oldCount: u32 = 0;

  /** Starts with about `slots` slots. */
  constructor(slots: u32) {
    const shift = clz(max<u32>(slots, 16) - 1);
    const homes = Span.allocate<u32>(1 << (31 - shift));
    homes[0] = 0;
    this.homes = homes;
    this.shift = shift;
    this.slots = Span.zeroed<u64>(1 << (32 - shift));
  }

  /** The edge's value, or 0. */
  @inline get(home: u32, node: u32, byte: u8): u32 {
    countSteps(1);
    const key = keyOf(node, byte);
    const slot = this.slots[home >> this.shift];
    // Where the keys agree, only the value is left.
    const value = slot ^ (key << VALUE_BITS);
    if (value >> VALUE_BITS === 0) return u32(value);
    return slot === 0 ? 0 : u32(load<u64>(this.find(home, key))) & ((1 << u32(VALUE_BITS)) - 1);
  }

  /** Adds an edge, or changes its value. */
  @inline set(home: u32, node: u32, byte: u8, value: u32): void {
    this.reserve(value & CHILD);
    const key = keyOf(node, byte);
    store<u64>(this.find(home, key), (key << VALUE_BITS) | value);
    this.homes[value & CHILD] = home;
  }

  /** Of the edge into `child`; 0 for the root. */
  @inline homeOf(child: u32): u32 {
    return this.homes[child];
  }

  /** Makes room for the children up to this one. */
  @inline reserve(child: u32): void {
    if (this.lacksRoomFor(child)) this.grow(child);
  }

  @inline private lacksRoomFor(child: u32): bool {
    return child > u32.MAX_VALUE >> (this.shift + 1);
  }

  @inline private find(home: u32, key: u64): usize {
    const slots = this.slots;
    const shift = this.shift;
    return inline.always(slotFor(slots, shift, home, key));
  }

  private grow(child: u32): void {
    while (this.growFor(child, unset<Chores>())) this.rehash(u32.MAX_VALUE);
  }

  /** Starts to grow, and returns true, if there is no room for this child. The chores must follow, and then `rehash`. */
  growFor(child: u32, chores: Chores): bool {
    if (!this.lacksRoomFor(child)) return false;
    const oldSize = u32(1) << (32 - this.shift);
    // A sparser table probes less, which pays while it fits in the cache.
    const size = oldSize * (oldSize < 1 << 16 ? 4 : 2);
    if (size / 2 - 1 > CHILD) fail(Fault.TooLarge, f64(u32.MAX_VALUE));
    this.old = this.slots;
    this.oldCount = oldSize;
    this.shift = clz(size - 1);
    this.homes = Span.at<u32>(resizeBy(chores, this.homes.address(), 2 * oldSize, 2 * u64(size)));
    this.slots = Span.at<u64>(allocateZeroedBy(chores, 8 * u64(size)));
    return true;
  }

  /** Moves the edges of about `slots` old slots, and returns whether any slots were left. */
  rehash(slots: u32): bool {
    if (this.oldCount === 0) return false;
    const homes = Span.allocate<u32>(BATCH);
    for (let done: u32 = 0; done < slots && this.oldCount > 0; done += BATCH) {
      const size = min(this.oldCount, BATCH);
      this.oldCount -= size;
      const old = Span.at<u64>(this.old.address(this.oldCount));
      // Gathering the edges with their homes first, without a branch, lets the cache misses of both loops overlap.
      let count: u32 = 0;
      for (let i: u32 = 0; i < size; i++) {
        old[count] = old[i];
        count += u32(old[i] !== 0);
      }
      countSteps(count);
      for (let i: u32 = 0; i < count; i++) homes[i] = this.homes[u32(old[i]) & CHILD];
      for (let i: u32 = 0; i < count; i++) store<u64>(this.find(homes[i], old[i] >> VALUE_BITS), old[i]);
    }
    homes.release();
    if (this.oldCount === 0) this.old.release();
    return true;
  }
}
