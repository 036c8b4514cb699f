// The distinct phrases of a text, each stored once. T is the type of a symbol.
//
// A phrase is stored as the greatest T, its symbols, and a `Trailer`. An *alias* is the index of a stored symbol, and
// a phrase is known by the alias of its last. Looking one up takes time linear in its length.

import { hash } from '../bits';
import { release } from '../memory/arena';
import { Bytes } from '../memory/list';
import { Records, Span } from '../memory/span';
import { commonPrefix } from '../text/compare';
import { Buckets } from './buckets';

const FIRST_SLOT_BITS: u32 = 6;

/** Only a text made against the hash needs more. The book then calls itself full. */
const MAX_PROBES: u32 = 256;

@unmanaged
export class Trailer {
  length: u32;
  /** Its occurrences in the text, then its place among the sorted phrases. */
  value: u32;
}

@unmanaged
class Slot {
  hashed: u32;
  /** 0 in an empty slot. */
  phrase: u32;
}

@unmanaged
export class PhraseBook {
  private readonly bytes: Bytes = new Bytes(1024);
  /** Open addressing, at most half full. */
  slots: Records<Slot> = Records.at<Slot>(Span.zeroed<u64>(1 << FIRST_SLOT_BITS).address());
  private slotBits: u32 = FIRST_SLOT_BITS;
  count: u32 = 0;
  /** The symbols of all phrases, in all and by bucket. */
  length: u32 = 0;
  readonly buckets: Buckets;

  constructor(
    alphabet: u32,
    private readonly maxLength: u32,
  ) {
    this.buckets = new Buckets(alphabet);
  }

  @inline get slotCount(): u32 {
    return 1 << this.slotBits;
  }

  @inline symbols<T>(): Span<T> {
    return Span.at<T>(this.bytes.address);
  }

  @inline trailerOf<T>(phrase: u32): Trailer {
    return changetype<Trailer>(this.symbols<T>().address(phrase + 1));
  }

  /** Counts an occurrence of the `length` symbols at `address`. Returns their phrase, or 0 if the book is full. */
  @inline intern<T>(address: usize, length: u32): u32 {
    const bytes = length * sizeof<T>();
    const hashed = inline.always(hashBytes(address, bytes));
    let index = hashed >> (32 - this.slotBits);
    for (let probes: u32 = 0; probes < MAX_PROBES; probes++) {
      const slot = this.slots[index];
      const phrase = slot.phrase;
      if (phrase === 0) return this.insert<T>(slot, hashed, address, length);
      const trailer = this.trailerOf<T>(phrase);
      if (slot.hashed === hashed && trailer.length === length) {
        const stored = changetype<usize>(trailer) - bytes;
        if (inline.always(commonPrefix(stored, address, bytes)) === bytes) {
          trailer.value++;
          return phrase;
        }
      }
      index = (index + 1) & (this.slotCount - 1);
    }
    return 0;
  }

  /** Stores a phrase that occurs once and is never looked up. Returns it, or 0 if the book is full. */
  append<T>(address: usize, length: u32): u32 {
    if (this.length + length > this.maxLength) return 0;
    const first = this.bytes.extend(u64(length + 1) * sizeof<T>() + offsetof<Trailer>()) / sizeof<T>() + 1;
    const symbols = this.symbols<T>();
    const counts = this.buckets.counts;
    symbols[first - 1] = <T>-1;
    for (let i: u32 = 0; i < length; i++) {
      const symbol = Span.at<T>(address)[i];
      symbols[first + i] = symbol;
      counts[symbol] += 1;
    }
    this.length += length;
    const phrase = first + length - 1;
    this.trailerOf<T>(phrase).length = length;
    this.trailerOf<T>(phrase).value = 1;
    return phrase;
  }

  release(): void {
    this.buckets.release();
    this.slots.release();
    this.bytes.release();
    release(changetype<usize>(this.bytes));
    release(changetype<usize>(this));
  }

  private insert<T>(slot: Slot, hashed: u32, address: usize, length: u32): u32 {
    const phrase = this.append<T>(address, length);
    slot.hashed = hashed;
    slot.phrase = phrase;
    if (++this.count > this.slotCount / 2) this.grow();
    return phrase;
  }

  private grow(): void {
    const old = this.slots;
    const oldCount = this.slotCount;
    this.slotBits++;
    const slots = Records.at<Slot>(Span.zeroed<u64>(this.slotCount).address());
    for (let i: u32 = 0; i < oldCount; i++) {
      if (old[i].phrase === 0) continue;
      let index = old[i].hashed >> (32 - this.slotBits);
      while (slots[index].phrase !== 0) index = (index + 1) & (this.slotCount - 1);
      slots[index].hashed = old[i].hashed;
      slots[index].phrase = old[i].phrase;
    }
    old.release();
    this.slots = slots;
  }
}

/** May load 7 bytes past the end. */
function hashBytes(address: usize, count: u32): u32 {
  let state: u64 = count;
  for (; count > 8; count -= 8, address += 8) state = hash(state + load<u64>(address));
  return hash(state + (load<u64>(address) << (64 - 8 * count)));
}
