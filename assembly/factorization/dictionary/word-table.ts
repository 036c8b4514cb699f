// A hash table from a node of a trie and a string of 1 to 16 bytes to a number. O(1) expected time an operation.

import { Fault, fail } from '../../base/host';
import { allocate } from '../../base/memory/arena';
import { allocateZeroedBy, Chores, resizeBy } from '../../base/memory/chores';
import { isSet, Records, Span, unset } from '../../base/memory/span';
import { countSteps } from '../../base/steps';

export const WORD_BYTES: u32 = 16;

const LENGTH_BITS: u32 = 5;
const MAX_ITEMS: u32 = 1 << 26;

/** Slots are searched this many at a time. */
const GROUP: u32 = 4;

@unmanaged
export class Item {
  /** The string, padded with zeros. */
  low: u64;
  high: u64;
  /** The node above the string's length. */
  owner: u32;
  value: u32;

  @inline get node(): u32 {
    return this.owner >> LENGTH_BITS;
  }

  @inline get length(): u32 {
    return this.owner & ((1 << LENGTH_BITS) - 1);
  }

  @inline hasKey(owner: u32, low: u64, high: u64): bool {
    return ((this.low ^ low) | (this.high ^ high) | u64(this.owner ^ owner)) === 0;
  }
}

function hashOf(owner: u32, low: u64, high: u64): u32 {
  const factor = (u64(0x9e3779b9) << 32) | 0x7f4a7c15;
  return u32(((rotl((high + owner) * factor, 29) + low + (u64(owner) << 32)) * factor) >> 32);
}

@unmanaged
export class WordTable {
  /** Numbered from 1, in the order of their coming. Item 0 matches no key. */
  items: Records<Item>;
  count: u32 = 0;
  /** Room for items, a power of two. There are twice as many slots. */
  capacity: u32 = 0;
  /** From a hash to its group of slots. */
  private shift: u32 = 0;
  /** Open addressing. A slot holds the low bits of a hash above the number of an item, or 0. */
  private slots: Span<u32> = unset<Span<u32>>();
  /** The 16 bytes from `masks - length` on keep the first `length` bytes of a word. */
  private readonly masks: usize = allocate(2 * WORD_BYTES) + WORD_BYTES;
  /** The length of the key that `longest` has just found, which is known well before its item is loaded. */
  foundLength: u32 = 0;

  /** `capacity` is a power of two, and at least 4. */
  constructor(capacity: u32) {
    const items = Records.allocate<Item>(capacity);
    items[0].owner = 0;
    this.items = items;
    v128.store(this.masks - WORD_BYTES, i8x16.splat(-1));
    v128.store(this.masks, i8x16.splat(0));
    this.openSlots(capacity, unset<Chores>());
  }

  @inline get isFull(): bool {
    return this.count + 1 === this.capacity;
  }

  /** The item under `node` for the longest string at `word` whose length is a bit of `lengths`, if any. */
  @inline longest(node: u32, lengths: u32, word: usize): Item {
    let found = unset<Item>();
    while (lengths !== 0) {
      countSteps(1);
      const length = 31 ^ clz(lengths);
      lengths ^= 1 << length;
      const owner = (node << LENGTH_BITS) | length;
      const mask = this.masks - length;
      const low = load<u64>(word) & load<u64>(mask);
      const high = load<u64>(word, 8) & load<u64>(mask, 8);
      const hash = inline.always(hashOf(owner, low, high));
      const group = (hash >> this.shift) * GROUP;
      const hits = this.hitsIn(group, hash);
      if ((hits | this.slots[group + GROUP - 1]) === 0) continue;
      this.foundLength = length;
      found = this.itemIn(group + (ctz(hits) & (GROUP - 1)));
      if (found.hasKey(owner, low, high)) break;
      found = this.search(hash, owner, low, high);
      if (isSet(found)) break;
    }
    return found;
  }

  /** Adds a key to a table that is not full. The key is absent, or else it is the last one added, which stays. */
  @inline add(node: u32, length: u32, word: usize, value: u32): void {
    countSteps(1);
    const owner = (node << LENGTH_BITS) | length;
    const mask = this.masks - length;
    const low = load<u64>(word) & load<u64>(mask);
    const high = load<u64>(word, 8) & load<u64>(mask, 8);
    if (this.items[this.count].hasKey(owner, low, high)) return;
    const number = ++this.count;
    const item = this.items[number];
    item.low = low;
    item.high = high;
    item.owner = owner;
    item.value = value;
    this.place(number, inline.always(hashOf(owner, low, high)));
  }

  /** Multiplies the room by a power of two. The chores must follow, and then `rehash` of all the items. */
  grow(factor: u32, chores: Chores): void {
    if (this.capacity === MAX_ITEMS) fail(Fault.TooLarge, f64(u32.MAX_VALUE));
    const capacity = min(this.capacity * factor, MAX_ITEMS);
    this.slots.release();
    const used = this.items.address(this.count + 1) - this.items.address();
    this.items = Records.at<Item>(resizeBy(chores, this.items.address(), used, u64(capacity) * offsetof<Item>()));
    this.openSlots(capacity, chores);
  }

  /** Gives slots to the items [from, to). */
  rehash(from: u32, to: u32): void {
    countSteps(to - from);
    for (let number = from; number < to; number++) {
      const item = this.items[number];
      const owner = item.owner;
      const low = item.low;
      const high = item.high;
      this.place(number, inline.always(hashOf(owner, low, high)));
    }
  }

  /** A bit for each slot of a group that may hold the hash's item. */
  @inline private hitsIn(group: u32, hash: u32): u32 {
    const tags = v128.and(v128.load(this.slots.address(group)), i32x4.splat(-this.capacity));
    return i32x4.bitmask(i32x4.eq(tags, i32x4.splat(hash * this.capacity)));
  }

  @inline private itemIn(slot: u32): Item {
    return this.items[this.slots[slot] & (this.capacity - 1)];
  }

  @inline private nextGroup(group: u32): u32 {
    return (group + GROUP) & (2 * this.capacity - 1);
  }

  private search(hash: u32, owner: u32, low: u64, high: u64): Item {
    for (let group = (hash >> this.shift) * GROUP; ; group = this.nextGroup(group)) {
      countSteps(1);
      for (let hits = this.hitsIn(group, hash); hits !== 0; hits &= hits - 1) {
        const item = this.itemIn(group + ctz(hits));
        if (item.hasKey(owner, low, high)) return item;
      }
      if (this.slots[group + GROUP - 1] === 0) break;
    }
    return unset<Item>();
  }

  @inline private place(number: u32, hash: u32): void {
    const slots = this.slots;
    let group = (hash >> this.shift) * GROUP;
    while (slots[group + GROUP - 1] !== 0) group = this.nextGroup(group);
    // The newest goes first, so that the address of the store does not wait for the load.
    const address = slots.address(group);
    const older = v128.load(address);
    v128.store(
      address,
      i32x4.replace_lane(v128.shuffle<u32>(older, older, 0, 0, 1, 2), 0, hash * this.capacity + number),
    );
  }

  private openSlots(capacity: u32, chores: Chores): void {
    this.capacity = capacity;
    this.shift = clz(capacity - 1) + 1;
    this.slots = Span.at<u32>(allocateZeroedBy(chores, 8 * u64(capacity)));
  }
}
