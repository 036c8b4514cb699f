// Orders dictionary entries as strings, for the grammar backend, which has no suffix ranks.
//
// An entry stands for the interval from itself to itself followed by +∞. A comparison is exact and costs O(lg n): it
// reads the first eight bytes from the keys, the next from a cached head, and leaves the rest to one LCE query.

import { Extensions } from '../../backends/grammar/lce';
import { Slab } from '../../base/memory/list';
import { commonPrefix } from '../../base/text/compare';
import { IndexHeader } from '../../base/text/header';
import { Reader } from '../../reading/reader';
import { TreeNode } from './tree-node';

const KEY_BYTES: u32 = 8;
const HEAD_BYTES: u32 = 256;

/** Reading ahead by a constant keeps each probe within O(lg n). */
const READ_AHEAD: u32 = 1024;

/** A string of the text. A reach is the address of the string whose interval ends there. */
@unmanaged
class Substring {
  /** The first bytes, big-endian and padded with zeros. */
  key: u64 = 0;
  start: u32 = 0;
  length: u32 = 0;
  /** The address of the first HEAD_BYTES bytes. */
  head: usize = 0;
}

@unmanaged
export class StringOrder {
  private readonly reader: Reader;
  private readonly extensions: Extensions;
  private readonly slab: Slab = new Slab();
  private readonly probe: Substring = new Substring();
  /** Set by `common`, where neither string is a prefix of the other. */
  private firstIsSmaller: bool = false;
  key: u64 = 0;

  constructor(index: IndexHeader, rangeStart: u32, rangeEnd: u32) {
    this.reader = new Reader(index, rangeStart, rangeEnd, READ_AHEAD);
    this.extensions = new Extensions(index);
  }

  @inline byteAt(position: u32): u8 {
    return this.reader.byteAt(position);
  }

  @inline probeSuffix(position: u32, limit: u32): void {
    this.probeString(position, limit);
  }

  probeString(start: u32, length: u32): void {
    const probe = this.probe;
    probe.start = start;
    probe.length = length;
    probe.head = this.reader.view(start, min(length, HEAD_BYTES));
    probe.key = bswap(load<u64>(probe.head)) & (u64.MAX_VALUE << (8 * (KEY_BYTES - min(length, KEY_BYTES))));
    this.key = probe.key;
  }

  keepReach(): u32 {
    const probe = this.probe;
    const headBytes = probe.length > KEY_BYTES ? min(probe.length, HEAD_BYTES) : 0;
    const kept = changetype<Substring>(this.slab.take(offsetof<Substring>() + ((headBytes + 3) & ~3)));
    kept.key = probe.key;
    kept.start = probe.start;
    kept.length = probe.length;
    kept.head = changetype<usize>(kept) + offsetof<Substring>();
    if (headBytes > 0) memory.copy(kept.head, probe.head, headBytes);
    return changetype<u32>(kept);
  }

  @inline lengthOf(node: TreeNode): u32 {
    return changetype<Substring>(node.reach).length;
  }

  @inline equalsProbe(node: TreeNode): bool {
    return node.key === this.key && this.lengthOf(node) === this.probe.length && this.covers(node.reach);
  }

  @inline precedes(node: TreeNode, key: u64): bool {
    return node.key === key ? this.precedesOnTie(node) : node.key < key;
  }

  private precedesOnTie(node: TreeNode): bool {
    const entry = changetype<Substring>(node.reach);
    const common = this.common(entry, this.probe);
    return common === entry.length || (common < this.probe.length && this.firstIsSmaller);
  }

  @inline covers(reach: u32): bool {
    const entry = changetype<Substring>(reach);
    return reach !== 0 && entry.length <= this.probe.length && this.common(entry, this.probe) === entry.length;
  }

  further(a: u32, b: u32): u32 {
    if (a === 0 || b === 0) return a | b;
    const first = changetype<Substring>(a);
    const second = changetype<Substring>(b);
    const common = this.common(first, second);
    if (common === first.length) return a;
    return common === second.length || this.firstIsSmaller ? b : a;
  }

  /** The length of the longest common prefix. */
  @inline private common(first: Substring, second: Substring): u32 {
    const limit = min(first.length, second.length);
    this.firstIsSmaller = first.key < second.key;
    return first.key !== second.key || limit <= KEY_BYTES
      ? min(limit, u32(clz(first.key ^ second.key)) / 8)
      : this.commonPastKeys(first, second, limit);
  }

  private commonPastKeys(first: Substring, second: Substring, limit: u32): u32 {
    const inHeads = min(limit, HEAD_BYTES);
    let common = KEY_BYTES + commonPrefix(first.head + KEY_BYTES, second.head + KEY_BYTES, inHeads - KEY_BYTES);
    if (common < inHeads) this.firstIsSmaller = load<u8>(first.head + common) < load<u8>(second.head + common);
    else if (common < limit) {
      common += this.extensions.common(first.start + common, second.start + common, limit - common);
      this.firstIsSmaller = this.extensions.firstIsSmaller;
    }
    return common;
  }
}
