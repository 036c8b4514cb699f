// A word trie as the middle tier of LZ78 and LZW. It gets no entry or limit shorter than a word, and so leaves out the
// code for those, of which each use of a `WordTrie` gets its own copy.

import { WordTrie } from './word-trie';

@unmanaged
export class LongWords {
  matchLength: u32 = 0;

  constructor(private readonly trie: WordTrie) {}

  @inline byteAt(position: u32): u8 {
    return this.trie.byteAt(position);
  }

  @inline longestMatch(position: u32, limit: u32): u32 {
    const entry = this.trie.longestLongMatch(position, limit);
    this.matchLength = this.trie.matchLength;
    return entry;
  }

  @inline insert(entry: u32, start: u32, length: u32, prefix: u32): void {
    this.trie.insertLong(entry, start, length, prefix);
  }
}
