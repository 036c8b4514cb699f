// The symbols that a walk has met, and where each last stood. Finding or adding one takes O(1) expected steps.
//
// A walk does not enter a symbol that it copies, so the positions of the symbols inside it grow stale, and would leave
// the window. So each symbol also remembers its parent, through which `latest` finds it in the parent's last copy.

import { hash, reduce } from '../../base/bits';
import { List } from '../../base/memory/list';
import { Span } from '../../base/memory/span';
import { countSteps } from '../../base/steps';

/** Sightings are numbered from 1. */
export const NONE: u32 = 0;

/** A table of so many slots waits for `growInSlices` until it is three quarters full. */
const LARGE: u32 = 1 << 18;

/** The sightings that one slice enters. It clears 16 times as many slots. */
const SLICE: u32 = 1 << 15;

@unmanaged
export class Sighting {
  symbol: u32;
  position: u32;
  /** The sighting of the rule in which it was last met, if that was whole. */
  parent: u32;
  /** From that rule's start. */
  offset: u32;
}

@unmanaged
export class Sightings {
  private readonly list: List<Sighting> = new List<Sighting>(256);
  /** A hash table of sightings' numbers, about half full at most. */
  private slots: Span<u32> = Span.zeroed<u32>(1024);
  private slotCount: u32 = 1024;
  /** While the table grows: its slots that are still to be cleared, and the sightings that it still lacks. */
  private uncleared: u32 = 0;
  private missing: u32 = 0;

  @inline get count(): u32 {
    return this.list.count;
  }

  /** Good until the next `add`. */
  @inline at(number: u32): Sighting {
    return this.list[number - 1];
  }

  @inline find(symbol: u32): u32 {
    return this.slots[this.slotOf(symbol)];
  }

  /** The symbol has no sighting yet. */
  add(symbol: u32, position: u32, parent: u32, offset: u32): u32 {
    if (this.count >= (this.slotCount / 4) * (2 + u32(this.slotCount >= LARGE))) while (this.growInSlices());
    this.list.push().symbol = symbol;
    this.slots[this.slotOf(symbol)] = this.count;
    this.move(this.count, position, parent, offset);
    return this.count;
  }

  @inline move(number: u32, position: u32, parent: u32, offset: u32): void {
    const sighting = this.at(number);
    sighting.position = position;
    sighting.parent = parent;
    sighting.offset = offset;
  }

  /** The last known position of a symbol before `limit`. It takes a step for each level of the grammar. */
  latest(number: u32, limit: u32): u32 {
    let sighting = this.at(number);
    let latest = sighting.position;
    for (let offset: u32 = 0; sighting.parent !== NONE;) {
      countSteps(1);
      offset += sighting.offset;
      sighting = this.at(sighting.parent);
      if (sighting.position + offset < limit) latest = max(latest, sighting.position + offset);
    }
    return latest;
  }

  /** Runs a slice of the table's growth, if that is due. Nothing else may be called until this has returned false. */
  growInSlices(): bool {
    if (this.missing === 0) {
      if (this.count < this.slotCount / 2) return false;
      this.slots.release();
      this.slotCount *= 4;
      this.slots = Span.allocate<u32>(this.slotCount);
      this.uncleared = this.slotCount;
      this.missing = this.count;
    }
    const count = min(this.uncleared, 16 * SLICE);
    this.uncleared -= count;
    memory.fill(this.slots.address(this.uncleared), 0, 4 * count);
    if (this.uncleared > 0) return true;
    for (const stop = this.missing - min(this.missing, SLICE); this.missing > stop; this.missing--) {
      this.slots[this.slotOf(this.at(this.missing).symbol)] = this.missing;
    }
    return true;
  }

  private slotOf(symbol: u32): u32 {
    let slot = reduce(hash(symbol), this.slotCount);
    while (this.slots[slot] !== NONE && this.at(this.slots[slot]).symbol !== symbol) {
      slot = (slot + 1) & (this.slotCount - 1);
    }
    countSteps(1);
    return slot;
  }
}
