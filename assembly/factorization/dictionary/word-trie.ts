// The dictionary of LZD and LZMW that reads the text: a compacted trie that branches on words of 16 bytes.
//
// An entry is cut into whole words and a tail of under 16 bytes. The words lead to a node, and the tail hangs from it.
// Edges and tails are the keys of one hash table, so a short match walks no path: it is one search for the longest
// prefix of a word. An edge of several words is compared with the text where it was last seen.
//
// O(z) space. A match costs its length plus its overshoot: the bytes that it follows past its last entry in vain.

import { bitLength } from '../../base/bits';
import { Chores } from '../../base/memory/chores';
import { List } from '../../base/memory/list';
import { isSet, unset } from '../../base/memory/span';
import { countSteps } from '../../base/steps';
import { Reader } from '../../reading/reader';
import { Factors } from '../factors';
import { LengthHints } from './length-hints';
import { Item, WORD_BYTES, WordTable } from './word-table';

const ROOT: u32 = 0;

/** Among a node's lengths, that of a whole word. It is set once the node has a second child. */
const BRANCHES: u32 = 1 << WORD_BYTES;

/** A repetitive range has so few keys that clearing a large table would take longer than parsing it. */
const FIRST_ITEMS: u32 = 1 << 9;

/** Once those are used, a range up to this length gets all the room that ordinary text needs. */
const SHORT_RANGE: u32 = 1 << 16;

/** Most edges take a few instructions, where each level of a splay tree of strings can take an LCE query. */
const EDGES_PER_LEVEL: u64 = 32;

function roomFor(rangeLength: u32): u32 {
  return 1 << bitLength(((rangeLength - 1) / 2) | 15);
}

@unmanaged
class TrieNode {
  /** The length of the node's string, in bytes. */
  depth: u32;
  /** Where that string was last seen, which keeps it near the reader's window. */
  position: u32;
  parent: u32;
  /** The child that was last visited, or 0. A match tries it before the table. */
  preferred: u32;
  /** The entry that ends here, or 0. */
  entry: u32;
  /** BRANCHES, and a bit for each length of tail that hangs from the node. The root has hints instead. */
  lengths: u32;
}

@unmanaged
export class WordTrie {
  private readonly table: WordTable;
  private readonly nodes: List<TrieNode> = new List<TrieNode>(256);
  /** The last two matches, each below its node. The next entry most often starts with one of them. */
  private matched: u64 = 0;
  private matchedBefore: u64 = 0;
  /** For the keys of the root. */
  private readonly hints: LengthHints = new LengthHints();
  private readonly rangeStart: u32;
  matchLength: u32 = 0;
  /** By matches and insertions, so far. */
  private edgesFollowed: u64 = 0;
  /** While the table grows: its last items, which are still to be rehashed. */
  private unhashed: u32 = 0;

  constructor(
    private readonly reader: Reader,
    private readonly factors: Factors,
    /** Whether to interrupt the factorization once the paths have cost more than a splay tree would have. */
    private readonly givesUp: bool,
  ) {
    this.rangeStart = factors.position;
    this.table = new WordTable(min(FIRST_ITEMS, roomFor(factors.remaining)));
    this.hints.open(this.table.capacity, unset<Chores>());
    this.addNode(ROOT, 0, 0);
  }

  @inline byteAt(position: u32): u8 {
    return this.reader.byteAt(position);
  }

  @inline longestMatch(position: u32, limit: u32): u32 {
    const word = this.wordAt(position, limit);
    const item = this.table.longest(ROOT, this.hints.lengthsOf(word) & ((2 << min(limit, WORD_BYTES)) - 1), word);
    if (!isSet(item)) {
      this.matchLength = 0;
      return 0;
    }
    const length = this.table.foundLength;
    if (length === WORD_BYTES) return this.longestFrom(item.value, position, limit);
    this.matchLength = length;
    return item.value;
  }

  /** As `longestMatch`, where every entry and the limit are a word long or longer. */
  longestLongMatch(position: u32, limit: u32): u32 {
    const edge = this.find(ROOT, 1 << WORD_BYTES, this.wordAt(position, WORD_BYTES));
    this.matchLength = 0;
    return isSet(edge) ? this.longestFrom(edge.value, position, limit) : 0;
  }

  /** Goes down from a child of the root as far as the text agrees, and then up until an entry matches. */
  private longestFrom(child: u32, position: u32, limit: u32): u32 {
    const nodes = this.nodes;
    let number = this.descend(child, position, limit);
    let entry: u32 = 0;
    for (; ; number = nodes[number].parent) {
      countSteps(1);
      const node = nodes[number];
      const room = min(limit - node.depth, WORD_BYTES - 1);
      const lengths = (number === ROOT ? this.rootLengths(position, room) : node.lengths) & ((2 << room) - 1);
      const tail = lengths === 0 ? unset<Item>() : this.find(number, lengths, this.wordAt(position + node.depth, room));
      entry = isSet(tail) ? tail.value : node.entry;
      this.matchLength = node.depth + (isSet(tail) ? this.table.foundLength : 0);
      if (entry !== 0 || number === ROOT) break;
    }
    const count = this.factors.count;
    if (this.givesUp && this.edgesFollowed > EDGES_PER_LEVEL * count * bitLength(count)) this.factors.interrupt();
    this.matchedBefore = this.matched;
    this.matched = (u64(number) << 32) | entry;
    return entry;
  }

  private rootLengths(position: u32, limit: u32): u32 {
    return this.hints.lengthsOf(this.wordAt(position, limit));
  }

  private find(node: u32, lengths: u32, word: usize): Item {
    return this.table.longest(node, lengths, word);
  }

  /** The deepest node whose string starts the `limit` bytes at `position`. Their first word leads to `child`. */
  private descend(child: u32, position: u32, limit: u32): u32 {
    const nodes = this.nodes;
    let number = ROOT;
    // The text at `source` is known to agree for `agreed` bytes, and then to differ if `differs`.
    let source = u32.MAX_VALUE;
    let agreed = WORD_BYTES;
    let differs = false;
    let isGuess = false;
    while (true) {
      countSteps(1);
      this.edgesFollowed++;
      const node = nodes[child];
      const depth = nodes[number].depth;
      if (node.position !== source) {
        source = node.position;
        agreed = depth + (isGuess ? 0 : WORD_BYTES);
        differs = false;
      }
      const needed = min(node.depth, limit);
      if (agreed < needed && !differs) {
        agreed += this.reader.extend(source + agreed, position + agreed, needed - agreed, limit - agreed);
        differs = agreed < needed;
      }
      if (agreed >= node.depth) {
        node.position = position;
        nodes[number].preferred = child;
        number = child;
        child = node.preferred;
        isGuess = true;
        if (child === 0) break;
      } else {
        if (agreed >= depth + WORD_BYTES || limit - depth < WORD_BYTES) break;
        if (nodes[number].lengths < BRANCHES) break;
        const edge = this.find(number, 1 << WORD_BYTES, this.wordAt(position + depth, WORD_BYTES));
        if (!isSet(edge)) break;
        child = edge.value;
        source = u32.MAX_VALUE;
        isGuess = false;
      }
    }
    return number;
  }

  @inline insert(entry: u32, start: u32, length: u32, prefix: u32): void {
    if (length >= WORD_BYTES) this.insertLong(entry, start, length, prefix);
    else this.add(ROOT, length, this.reader.view(start, length), entry);
  }

  insertLong(entry: u32, start: u32, length: u32, prefix: u32): void {
    const tail = length % WORD_BYTES;
    const number = this.nodeFor(start, length - tail, prefix);
    const node = this.nodes[number];
    if (tail > 0) {
      node.lengths |= 1 << tail;
      this.addKey(number, tail, this.wordAt(start + length - tail, tail), entry);
    } else if (node.entry === 0) node.entry = entry;
  }

  /** The node of the `length` bytes at `start`, which are whole words. It is made if need be. */
  private nodeFor(start: u32, length: u32, prefix: u32): u32 {
    const reader = this.reader;
    const nodes = this.nodes;
    reader.allowEntry(this.factors.count);
    let number = u32(this.matchedBefore) === prefix ? u32(this.matchedBefore >> 32) : ROOT;
    if (u32(this.matched) === prefix) number = u32(this.matched >> 32);
    for (let depth = nodes[number].depth; depth < length; depth = nodes[number].depth) {
      const word = this.wordAt(start + depth, WORD_BYTES);
      const edge = this.find(number, u32(nodes[number].preferred !== 0) << WORD_BYTES, word);
      if (!isSet(edge)) {
        if (nodes[number].preferred !== 0) nodes[number].lengths |= BRANCHES;
        const leaf = this.addNode(number, length, start);
        this.addKey(number, WORD_BYTES, word, leaf);
        return leaf;
      }
      this.edgesFollowed++;
      const child = edge.value;
      const label = nodes[child].position;
      const below = nodes[child].depth;
      depth += WORD_BYTES;
      const rest = min(length, below) - depth;
      depth += reader.extend(label + depth, start + depth, rest, rest) & ~(WORD_BYTES - 1);
      if (depth === below) number = child;
      else {
        number = this.addNode(number, depth, start);
        edge.value = number;
        nodes[child].parent = number;
        nodes[number].preferred = child;
        this.addKey(number, WORD_BYTES, reader.viewEarlier(label + depth, WORD_BYTES), child);
      }
    }
    return number;
  }

  /** Bytes past `length` are arbitrary. */
  @inline private wordAt(position: u32, length: u32): usize {
    return this.reader.view(position, min(length, WORD_BYTES));
  }

  @inline private add(node: u32, length: u32, word: usize, value: u32): void {
    if (this.table.isFull) this.grow();
    this.table.add(node, length, word, value);
    if (node === ROOT) this.hints.add(word, length);
  }

  /** `add`, compiled once for all the rarer uses. */
  private addKey(node: u32, length: u32, word: usize, value: u32): void {
    this.add(node, length, word, value);
  }

  private grow(): void {
    this.growFor(1, unset<Chores>());
    this.rehash(u32.MAX_VALUE);
  }

  /**
   * Starts to grow, and returns true, if there is no room for `extra` more keys. The chores must follow, and then
   * `rehash`. Growing costs as much as adding, so it aims at the room that the whole range will need.
   */
  growFor(extra: u32, chores: Chores): bool {
    const table = this.table;
    if (table.count + extra < table.capacity) return false;
    const factors = this.factors;
    const length = factors.end - this.rangeStart;
    const ratio = length / (factors.position - this.rangeStart);
    const factor: u32 = ratio > 5 && table.count < 1 << 18 ? 8 : ratio > 2 ? 4 : 2;
    this.hints.release();
    table.grow(length > SHORT_RANGE ? factor : max<u32>(2, roomFor(length) / table.capacity), chores);
    this.hints.open(table.capacity, chores);
    this.unhashed = table.count;
    return true;
  }

  /** Enters up to `count` items into the grown table, and returns whether any were left. */
  rehash(count: u32): bool {
    const table = this.table;
    const from = table.count + 1 - this.unhashed;
    const to = from + min(count, this.unhashed);
    this.unhashed -= to - from;
    table.rehash(from, to);
    for (let number = from; number < to; number++) {
      const item = table.items[number];
      if (item.node === ROOT) this.hints.add(changetype<usize>(item), item.length);
    }
    return from < to;
  }

  private addNode(parent: u32, depth: u32, position: u32): u32 {
    const number = this.nodes.count;
    const node = this.nodes.push();
    node.depth = depth;
    node.position = position;
    node.parent = parent;
    node.preferred = 0;
    node.entry = 0;
    node.lengths = 0;
    this.nodes[parent].preferred = number;
    return number;
  }
}
