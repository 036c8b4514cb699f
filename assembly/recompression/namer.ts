// Gives the pairs of a round their symbols, in order, in O(1) expected time each.
//
// While the rules are few, most pairs are found again in a small table of recent ones, without a branch. Once they are
// many, every lookup misses the cache, and the misses are started ahead.

import { hash, pair } from '../bits';
import { allocateZeroed } from '../memory/arena';
import { AHEAD } from '../memory/prefetch';
import { isSet, Records, Span, unset } from '../memory/span';
import { Item } from './items';
import { hashRule, Rules } from './rules';

const RECENT_BITS: u32 = 16;

/** A shorter text is done before the table has paid for its clearing. */
const NAMED_BEFORE_RECENT: u32 = 1 << 15;

/** Two neighbours that are to become one symbol. */
@unmanaged
class Merge {
  /** Where the result goes. */
  index: u32;
  left: u32;
  right: u32;
  length: u32;

  /** Never 0. */
  @inline get key(): u64 {
    return pair(this.right, this.left);
  }
}

@unmanaged
class RecentPair {
  key: u64;
  symbol: u32;
}

@unmanaged
export class Namer {
  /** For the caller to fill. */
  readonly merges: Records<Merge>;
  private readonly hashes: Span<u32> = Span.allocate<u32>(AHEAD);
  private recent: Records<RecentPair> = unset<Records<RecentPair>>();
  private named: u32 = 0;

  constructor(
    private readonly rules: Rules,
    capacity: u32,
  ) {
    this.merges = Records.allocate<Merge>(capacity);
  }

  /** Writes the results of the first `count` merges to `items`. */
  name(items: Records<Item>, count: u32): void {
    const rules = this.rules;
    const merges = this.merges;
    const recent = this.recent;
    const isLarge = rules.isLarge;
    const recalls = isSet(recent) && !isLarge;
    if (recalls) count = this.recall(items, count);
    for (let i: u32 = 0; i < count; i++) {
      if (isLarge && i % AHEAD === 0) this.prefetch(i, min(count, i + AHEAD));
      const merge = merges[i];
      const symbol = rules.intern(merge.left, merge.right, merge.length);
      items[merge.index].symbol = symbol;
      items[merge.index].length = merge.length;
      if (!recalls) continue;
      const seen = recent[hash(merge.key) >> (32 - RECENT_BITS)];
      seen.key = merge.key;
      seen.symbol = symbol;
    }
    this.named += count;
    if (isSet(recent) || this.named < NAMED_BEFORE_RECENT) return;
    this.recent = Records.at<RecentPair>(allocateZeroed(offsetof<RecentPair>() << RECENT_BITS));
  }

  /** Writes the results of the merges that were seen lately. Keeps the others, in order, and returns their number. */
  private recall(items: Records<Item>, count: u32): u32 {
    const merges = this.merges;
    const recent = this.recent;
    let unknown: u32 = 0;
    for (let i: u32 = 0; i < count; i++) {
      const merge = merges[i];
      const key = merge.key;
      const item = items[merge.index];
      const seen = recent[hash(key) >> (32 - RECENT_BITS)];
      item.symbol = seen.symbol;
      item.length = merge.length;
      v128.store(merges.address(unknown), v128.load(merges.address(i)));
      unknown += u32(seen.key !== key);
    }
    return unknown;
  }

  private prefetch(from: u32, to: u32): void {
    for (let i = from; i < to; i++) {
      const merge = this.merges[i];
      this.hashes[i - from] = hashRule(merge.left, merge.right, merge.length);
    }
    this.rules.prefetchAll(this.hashes, to - from);
  }
}
