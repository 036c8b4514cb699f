// The scan strategy's dictionary for LZ78, where every prefix of an entry is an entry: a trie whose nodes are the
// entries. O(z) space, and O(1) expected time for each byte matched.
//
// LZW is the same but for its single bytes, which are no entries. Each has a node that no edge leads to, and a match
// starts at the node of its first byte.

import { Reader } from '../../reading/reader';
import { CHILD, EdgeTable } from './edge-table';

/** A rolling hash of a node's string. */
export function extend(home: u32, byte: u8): u32 {
  return (rotl(home, 15) + byte + 1) * 0x9e3779b1;
}

/** LZW's node for a byte. Memory runs out long before the entries reach these numbers. */
export function byteNode(byte: u8): u32 {
  return CHILD - byte;
}

@unmanaged
export class PrefixTrie {
  readonly edges: EdgeTable;
  matchLength: u32 = 0;
  /** Whether the branchless scan of parse/lz78-scan.ts, which is for LZ78 alone, still pays. */
  isBranchless: bool;

  constructor(
    readonly reader: Reader,
    rangeLength: u32,
    /** The bytes that a match passes without an edge: one in LZW, and none in LZ78. */
    readonly rootDepth: u32,
  ) {
    // Enough for a range of ordinary text that is not long. Clearing them costs far less than scanning it.
    this.edges = new EdgeTable(4 * min<u32>(rangeLength, 1 << 13));
    this.isBranchless = rootDepth === 0;
  }

  byteAt(position: u32): u8 {
    return this.reader.byteAt(position);
  }

  longestMatch(position: u32, limit: u32): u32 {
    const edges = this.edges;
    let node: u32 = 0;
    let home: u32 = 0;
    let length = this.rootDepth;
    if (length > 0) {
      const first = this.byteAt(position);
      node = byteNode(first);
      home = extend(0, first);
    }
    for (let stop = length; length === stop && stop < limit;) {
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
    const isEntry = length > this.rootDepth;
    this.matchLength = isEntry ? length : 0;
    return isEntry ? node : 0;
  }

  insert(entry: u32, start: u32, length: u32, prefix: u32): void {
    let home = this.edges.homeOf(prefix);
    if (prefix === 0 && length > 1) {
      const first = this.byteAt(start);
      prefix = byteNode(first);
      home = extend(0, first);
    }
    const byte = this.byteAt(start + length - 1);
    this.edges.set(extend(home, byte), prefix, byte, entry);
  }
}
