// The scan strategy's dictionary for LZD and LZMW: a compacted trie whose labels are positions in the text.
//
// O(z) space. A match costs its length plus its overshoot: the bytes that it follows past its last entry in vain.

import { List } from '../memory/list';
import { Reader } from '../reader/reader';
import { EdgeTable } from './edge-table';

@unmanaged
class TrieNode {
  /** Length of the node's string. */
  depth: u32;
  /** Where that string was last seen, which keeps it near the reader's window. */
  position: u32;
  /** The entry that ends here, or 0. */
  entry: u32;
}

@unmanaged
class EntryNode {
  node: u32;
}

@unmanaged
export class CompactTrie {
  private readonly edges: EdgeTable;
  private readonly nodes: List<TrieNode> = new List<TrieNode>(1024);
  /** By entry. The root stands in for entries that were never inserted. */
  private readonly entries: List<EntryNode> = new List<EntryNode>(1024);
  matchLength: u32 = 0;
  overshoot: u64 = 0;

  constructor(
    private readonly reader: Reader,
    rangeLength: u32,
  ) {
    this.edges = new EdgeTable(rangeLength);
    this.addNode(0, 0);
  }

  @inline byteAt(position: u32): u8 {
    return this.reader.byteAt(position);
  }

  longestMatch(position: u32, limit: u32): u32 {
    const reader = this.reader;
    let entry: u32 = 0;
    let length: u32 = 0;
    let depth: u32 = 0;
    for (let node: u32 = 0; depth < limit; ) {
      node = this.edges.child(node, reader.byteAt(position + depth));
      if (node === 0) break;
      const child = this.nodes[node];
      if (child.depth > limit) break;
      if (++depth < child.depth) {
        depth += reader.common(child.position + depth, position + depth, child.depth - depth);
        if (depth < child.depth) break;
        child.position = position;
      }
      length = select(depth, length, child.entry);
      entry = select(child.entry, entry, child.entry);
    }
    this.overshoot += depth - length;
    this.matchLength = length;
    return entry;
  }

  insert(entry: u32, start: u32, length: u32, prefix: u32): void {
    const reader = this.reader;
    reader.allowEntry();
    while (this.entries.count <= entry) this.entries.push().node = 0;
    let node = this.entries[prefix].node;
    for (let depth = this.nodes[node].depth; depth < length; ) {
      const parent = node;
      const byte = reader.byteAt(start + depth++);
      node = this.edges.child(parent, byte);
      if (node === 0) {
        node = this.addNode(length, start);
        this.edges.set(parent, byte, node);
        break;
      }
      const below = node;
      const belowDepth = this.nodes[below].depth;
      if (depth === belowDepth) continue;
      const label = this.nodes[below].position;
      depth += reader.common(label + depth, start + depth, min(length, belowDepth) - depth);
      if (depth < belowDepth) {
        node = this.addNode(depth, start);
        this.edges.set(parent, byte, node);
        this.edges.set(node, reader.earlierByte(label + depth), below);
      }
    }
    if (this.nodes[node].entry === 0) this.nodes[node].entry = entry;
    this.entries[entry].node = node;
  }

  @inline private addNode(depth: u32, position: u32): u32 {
    const node = this.nodes.push();
    node.depth = depth;
    node.position = position;
    node.entry = 0;
    return this.nodes.count - 1;
  }
}
