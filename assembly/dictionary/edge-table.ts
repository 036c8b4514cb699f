// The edges of a trie: a hash table from a node and a byte to a child. Nodes are numbers below 2^28, the root 0.

import { hash } from '../bits';
import { Span } from '../memory/span';
import { countSteps } from '../steps';

const CHILD_BITS: u64 = 28;
const CHILD: u64 = (1 << CHILD_BITS) - 1;

function keyOf(node: u32, byte: u8): u64 {
  return (u64(node) << 8) | byte;
}

@unmanaged
export class EdgeTable {
  /** Open addressing, at most half full. A slot holds the key above the child, or 0. */
  private slots: Span<u64>;
  private slotBits: u32;
  private count: u32 = 0;

  /** Starts with room for the edges that a short range of ordinary text needs. */
  constructor(rangeLength: u32) {
    const slotBits = 32 - clz(min<u32>(2 * min<u32>(rangeLength, 2048), 4095) | 15);
    this.slotBits = slotBits;
    this.slots = Span.zeroed<u64>(1 << slotBits);
  }

  /** The child, or 0. */
  @inline child(node: u32, byte: u8): u32 {
    countSteps(1);
    return u32(load<u64>(this.find(keyOf(node, byte))) & CHILD);
  }

  /** Adds an edge, or redirects it. */
  @inline set(node: u32, byte: u8, child: u32): void {
    const key = keyOf(node, byte);
    const slot = this.find(key);
    this.count += u32(load<u64>(slot) === 0);
    store<u64>(slot, (key << CHILD_BITS) | child);
    if (this.count > u32(1) << (this.slotBits - 1)) this.grow();
  }

  /** The address of the key's slot, or of the empty one where it belongs. */
  @inline private find(key: u64): usize {
    const slots = this.slots;
    let index = hash(key) >> (32 - this.slotBits);
    while (slots[index] >> CHILD_BITS !== key && slots[index] !== 0) index = (index + 1) & ((1 << this.slotBits) - 1);
    return slots.address(index);
  }

  private grow(): void {
    const old = this.slots;
    const oldSize = u32(1) << this.slotBits;
    // A sparser table probes less, which pays while it fits in the cache.
    this.slotBits += this.slotBits < 18 ? 2 : 1;
    this.slots = Span.zeroed<u64>(u64(1) << this.slotBits);
    for (let i: u32 = 0; i < oldSize; i++) if (old[i] !== 0) store<u64>(this.find(old[i] >> CHILD_BITS), old[i]);
    old.release();
  }
}
