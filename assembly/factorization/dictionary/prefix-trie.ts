// The scan strategy's dictionary for LZ78, where every prefix of an entry is an entry: a trie whose nodes are the
// entries. O(z) space, and O(1) expected time for each byte matched.

import { Reader } from '../../reading/reader';
import { EdgeTable } from './edge-table';

/** A rolling hash of a node's string. */
export function extend(home: u32, byte: u8): u32 {
  return (rotl(home, 15) + byte + 1) * 0x9e3779b1;
}

@unmanaged
export class PrefixTrie {
  readonly edges: EdgeTable;
  matchLength: u32 = 0;
  /** Whether the branchless scan of parse/lz78-scan.ts still pays. */
  isBranchless: bool = true;

  constructor(
    readonly reader: Reader,
    rangeLength: u32,
  ) {
    // Enough for a range of ordinary text that is not long. Clearing them costs far less than scanning it.
    this.edges = new EdgeTable(4 * min<u32>(rangeLength, 1 << 13));
  }

  @inline byteAt(position: u32): u8 {
    return this.reader.byteAt(position);
  }

  @inline longestMatch(position: u32, limit: u32): u32 {
    const edges = this.edges;
    let node: u32 = 0;
    let home: u32 = 0;
    let length: u32 = 0;
    for (let stop: u32 = 0; length === stop && stop < limit;) {
      stop += min(limit - length, this.reader.available(position + length));
      const bytes = this.reader.address(position);
      for (; length < stop; length++) {
        const byte = load<u8>(bytes + length);
        const next = extend(home, byte);
        const child = edges.get(next, node, byte);
        if (child === 0) break;
        node = child;
        home = next;
      }
    }
    this.matchLength = length;
    return node;
  }

  @inline insert(entry: u32, start: u32, length: u32, prefix: u32): void {
    const byte = this.byteAt(start + length - 1);
    this.edges.set(extend(this.edges.homeOf(prefix), byte), prefix, byte, entry);
  }
}
