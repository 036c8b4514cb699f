// Cuts a text into chunks and keeps the distinct ones, in O(n) time: the prefix-free parse of Boucher et al.
//
// An *anchor* is a position whose WINDOW bytes have a rare hash. A chunk reaches from one anchor to the end of the next
// one's window. A position's *head* is the rest of its chunk, and no head is a proper prefix of another, but for those of
// the last chunk. So the *digest*, which has the distinct chunks side by side, sorts heads as the text would.
//
// The digest of a text that is left in one piece is that text.

import { hash, reduce } from '../../base/bits';
import { Bytes, List } from '../../base/memory/list';
import { Span } from '../../base/memory/span';
import { countSteps } from '../../base/steps';
import { commonPrefix } from '../../base/text/compare';
import { Sources } from '../../structures/suffix/neighbours';

export const WINDOW: u32 = 8;

/** One position in 2^this is an anchor. */
const RARITY: u32 = 6;

@unmanaged
export class Chunk {
  /** In the text. */
  start: u32;
  /** The number of the entry that has its bytes. */
  entry: u32;
}

/** A chunk of the digest. */
@unmanaged
export class Entry {
  /** In the digest. */
  offset: u32;
  size: u32;
  /** Where its bytes lie in the text: in the base if they occur there, and otherwise where they first occur. */
  origin: u32;
  /** The place of its bytes in sorted order, once that is known. */
  name: u32;
}

@unmanaged
export class Chunks {
  readonly list: List<Chunk> = new List<Chunk>(256);
  readonly entries: List<Entry> = new List<Entry>(256);
  readonly digest: Bytes = new Bytes(4096);
  /** By hash, one more than the number of the last entry with that hash. What it forgets is only kept twice. */
  private readonly recent: Span<u32>;
  private readonly slotCount: u32;
  /** Where the chunk that is being read starts. */
  private start: u32 = 0;

  constructor(private readonly sources: Sources) {
    const slotCount = (sources.length >> 5) + 1;
    this.slotCount = slotCount;
    this.recent = Span.zeroed<u32>(slotCount);
  }

  /** Whether the digest and the list are still small enough to save time. */
  @inline get pays(): bool {
    return u64(this.digest.size) + 4 * u64(this.list.count) <= this.sources.length / 2;
  }

  /** n steps. */
  cut(from: u32, to: u32): void {
    const sources = this.sources;
    const text = sources.text.address();
    const stop = min(to, max(sources.length, WINDOW) - WINDOW + 1);
    for (let position = max<u32>(from, 1); position < stop; position++) {
      const window = load<u64>(text + position);
      // A run of one byte would have an anchor everywhere.
      if (hash(window) >> (32 - RARITY) !== 0 || window === rotl<u64>(window, 8)) continue;
      if (!this.pays) return;
      this.add(position + WINDOW, this.start < sources.rangeEnd && position > sources.rangeEnd);
      this.start = position;
    }
    countSteps(to - from);
    if (to === sources.length) this.add(to, true);
  }

  /** The last chunk stands alone, since it must end the digest. So does one that is partly in the base. */
  private add(end: u32, standsAlone: bool): void {
    const bytes = this.sources.text.address(this.start);
    const size = end - this.start;
    const slot = standsAlone ? 0 : reduce(hashBytes(bytes, size), this.slotCount);
    let number = standsAlone ? 0 : this.recent[slot];
    if (number === 0 || !this.holds(this.entries[number - 1], bytes, size)) {
      const entry = this.entries.push();
      entry.offset = this.digest.size;
      entry.size = size;
      entry.origin = this.start;
      this.digest.append(bytes, size);
      number = this.entries.count;
      if (!standsAlone) this.recent[slot] = number;
    } else if (this.start >= this.sources.rangeEnd) this.entries[number - 1].origin = this.start;
    const chunk = this.list.push();
    chunk.start = this.start;
    chunk.entry = number - 1;
  }

  holds(entry: Entry, bytes: usize, size: u32): bool {
    return entry.size === size && commonPrefix(this.digest.address + entry.offset, bytes, size) === size;
  }
}

/** `size` is at least 8. */
function hashBytes(bytes: usize, size: u32): u32 {
  let state = load<u64>(bytes + size - 8);
  for (let done: u32 = 0; done + 8 < size; done += 8)
    state = rotl<u64>(state * 0x2545f491, 29) + load<u64>(bytes + done);
  return hash(state);
}
