// The strings that have a token, while a chunk is compressed. It finds the longest one at an address in time linear in
// the longest prefix that the address shares with any of them.
//
// It is a trie whose nodes are found by the hash of their whole string, so the loads of one walk do not wait for each
// other. The hash picks a bucket of four nodes, which SIMD searches for 15 more of its bits. A comparison confirms the
// token that a walk ends with, and a string whose bucket is full goes without a token.

import { pair } from '../../../base/bits';
import { allocate, allocateZeroed } from '../../../base/memory/arena';
import { Span } from '../../../base/memory/span';
import { MAX_TOKEN_LENGTH } from '../leaves';

/** The low bits of a node: its token, or 0 if its string has none. The tokens of single bytes need no node. */
const TOKEN: u32 = 0xffff;
const OCCUPIED: u32 = 1 << 16;

function extend(hash: u64, byte: u8): u64 {
  return (hash + byte + 1) * pair(0x9e3779b9, 0x7f4a7c15);
}

function markOf(hash: u64): u32 {
  return (u32(hash >> 8) & ~TOKEN) | OCCUPIED;
}

const BUCKET_BYTES: u32 = 16;

/** A bit for each node of a bucket that has this mark, or with a mark of 0, that is empty. */
function marked(bucket: usize, mark: u32): u32 {
  return i32x4.bitmask(i32x4.eq(v128.and(v128.load(bucket), i32x4.splat(~TOKEN)), i32x4.splat(mark)));
}

@unmanaged
export class Vocabulary {
  /** The first 256 tokens are the bytes. */
  count: u32 = 256;
  /** By token. */
  readonly lengths: Span<u8>;
  /** MAX_TOKEN_LENGTH bytes for each token. */
  private readonly strings: usize;
  /** Two buckets for each token. */
  private readonly buckets: usize;
  private readonly shift: u64;
  /** Of the token that `longest` last returned. */
  matchLength: u32 = 0;

  /** `capacity` is a power of two. */
  constructor(private readonly capacity: u32) {
    this.lengths = Span.allocate<u8>(capacity);
    this.strings = allocate(capacity * MAX_TOKEN_LENGTH);
    this.buckets = allocateZeroed(2 * capacity * BUCKET_BYTES);
    this.shift = 64 - 1 - ctz(capacity);
    for (let byte: u32 = 0; byte < 256; byte++) {
      this.lengths[byte] = 1;
      store<u8>(this.strings + byte * MAX_TOKEN_LENGTH, byte);
    }
  }

  @inline get isFull(): bool {
    return this.count === this.capacity;
  }

  @inline stringOf(token: u32): usize {
    return this.strings + token * MAX_TOKEN_LENGTH;
  }

  /** The token of the longest string at `bytes` of at most `limit` bytes, which is positive. */
  @inline longest(bytes: usize, limit: u32): u32 {
    const buckets = this.buckets;
    const shift = this.shift;
    const first = load<u8>(bytes);
    let token = u32(first);
    let length: u32 = 1;
    let hash = extend(0, first);
    for (let i: u32 = 1, end = min(limit, MAX_TOKEN_LENGTH); i < end;) {
      hash = extend(hash, load<u8>(bytes + i++));
      const bucket = buckets + usize(hash >> shift) * BUCKET_BYTES;
      const found = inline.always(marked(bucket, markOf(hash)));
      if (found === 0) break;
      const own = u32(load<u16>(bucket + 4 * ctz(found)));
      length = select(i, length, own);
      token = select(own, token, own);
    }
    const differing = i8x16.bitmask(i8x16.ne(v128.load(bytes), v128.load(this.stringOf(token))));
    if (u32(this.lengths[token]) !== length || u32(ctz(differing)) < length) {
      token = first;
      length = 1;
    }
    this.matchLength = length;
    return token;
  }

  /** Gives a token to a string of 2 to MAX_TOKEN_LENGTH bytes, unless it has one. */
  add(bytes: usize, length: u32): void {
    let hash = extend(0, load<u8>(bytes));
    let node: usize = 0;
    for (let i: u32 = 1; i < length; i++) {
      hash = extend(hash, load<u8>(bytes + i));
      const bucket = this.buckets + usize(hash >> this.shift) * BUCKET_BYTES;
      // Nodes fill a bucket from its start, so one that has the mark comes before any that is empty.
      const found = marked(bucket, markOf(hash)) | marked(bucket, 0);
      if (found === 0) return;
      node = bucket + 4 * ctz(found);
      store<u32>(node, load<u32>(node) | markOf(hash));
    }
    if (load<u16>(node) !== 0) return;
    store<u16>(node, this.count);
    this.lengths[this.count] = u8(length);
    v128.store(this.stringOf(this.count++), v128.load(bytes));
  }
}
