// The dictionary of the auto strategy: short entries in a trie, which reads them, and long ones in the index's
// dictionary, which does not.
//
// The trie holds every entry cut to `budget` bytes, so no match or insertion reads more than that. A match that uses
// up the budget goes on in the index. Each operation is therefore O(budget) bytes and O(1) operations of the index,
// whatever the text, and with a budget that takes as long to read as one of those, neither tier is far behind the other.

import { Factors } from '../factors';
import { Dictionary } from './dictionary';

@unmanaged
export class TwoTiers<Trie extends Dictionary, Index extends Dictionary> {
  /** Whether the last match was long. The next is then likely to be, and is sought in the index first. */
  isLong: bool = false;
  matchLength: u32 = 0;

  constructor(
    readonly trie: Trie,
    private readonly index: Index,
    private readonly factors: Factors,
    /** Entries of this length or more are long. */
    readonly budget: u32,
  ) {}

  @inline byteAt(position: u32): u8 {
    return this.isLong ? this.index.byteAt(position) : this.trie.byteAt(position);
  }

  /** The short case is inlined, here and in `insert`, so that ordinary text takes no more calls than in a scan. */
  @inline longestMatch(position: u32, limit: u32): u32 {
    if (!this.isLong) {
      const entry = this.trie.longestMatch(position, min(limit, this.budget));
      this.matchLength = this.trie.matchLength;
      if (this.matchLength < this.budget) return entry;
    }
    return this.longestFromIndex(position, limit);
  }

  /** The index knows only long entries, so whatever it finds beats all that the trie has. */
  private longestFromIndex(position: u32, limit: u32): u32 {
    let entry = limit < this.budget ? 0 : this.index.longestMatch(position, limit);
    this.isLong = entry !== 0;
    if (entry === 0) entry = this.trie.longestMatch(position, min(limit, this.budget - 1));
    this.matchLength = this.isLong ? this.index.matchLength : this.trie.matchLength;
    return entry;
  }

  @inline insert(entry: u32, start: u32, length: u32, prefix: u32): void {
    if (length < this.budget) this.trie.insert(entry, start, length, prefix);
    else this.insertLong(entry, start, length, prefix);
  }

  private insertLong(entry: u32, start: u32, length: u32, prefix: u32): void {
    const budget = this.budget;
    // A long prefix has already put the same first bytes in the trie.
    if (prefix === 0 || this.factors.entryLength(prefix) < budget) this.trie.insert(entry, start, budget, prefix);
    this.index.insert(entry, start, length, prefix);
  }
}
