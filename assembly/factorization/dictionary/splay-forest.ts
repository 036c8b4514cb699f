// Splay trees side by side, one for each bucket of ranks, in O(z) space and amortized O(lg z) time an operation.
//
// One large tree misses the cache at every level. Ranks spread evenly, so here their high bits do the work of the upper
// levels, and the few nodes of a bucket lie together and are loaded at once. If none of them covers a probe, the
// deepest interval is in the last bucket before that reaches over it, which a tree of minima finds. The buckets are
// cut finer as the intervals grow in number.
//
// For example, take 2^20 suffixes. The 16,384th interval splits the tree into 2,048 buckets of 1,024 ranks each. The rank
// 700,000 is then sought among the dozen or so intervals that start in bucket 683. If none of those covers it, the tree
// of minima may name bucket 680, where [697,000, 701,000) starts, and that bucket is searched too.
//
// The order is that of rank-order.ts. Beyond what a tree needs, it offers `rank`, `keyBits` and `expectRange`.

import { allocate, release } from '../../base/memory/arena';
import { prefetch } from '../../base/memory/prefetch';
import { isSet, Records, Span, unset } from '../../base/memory/span';
import { MinTree, minTreeBytes } from '../../structures/lookup/min-tree';
import { Order } from './order';
import { SplayTree } from './splay-tree';
import { TreeNode } from './tree-node';

/** A smaller tree stays in the cache. After the last split, the trees just grow. */
const FIRST_SPLIT: u32 = 1 << 14;
const LAST_SPLIT: u32 = 1 << 20;
const GROWTH: u32 = 4;

/** Places for nodes in a bucket. On average they are full at the next split. */
const PLACES: u32 = 32;

@unmanaged
class Bucket {
  root: usize;
  /** Those beyond PLACES lie elsewhere. */
  nodes: u32;
}

@unmanaged
export class SplayForest<O extends Order> {
  /** Works on one bucket at a time. */
  private readonly tree: SplayTree<O>;
  /** 0 until the first split, when the tree keeps its own root. */
  private bucketCount: u32 = 0;
  private buckets: Records<Bucket> = unset<Records<Bucket>>();
  private places: Records<TreeNode> = unset<Records<TreeNode>>();
  /** Entry b + 1 is the complement of bucket b's furthest reach. */
  private shortfalls: MinTree<u32> = unset<MinTree<u32>>();
  private shift: u64 = 0;
  private nextSplit: u32;

  /** A forest that never splits is the paper's one tree. */
  constructor(
    private readonly order: O,
    splits: bool,
  ) {
    this.nextSplit = splits ? FIRST_SPLIT : 0;
    this.tree = new SplayTree<O>(order);
  }

  /** The deepest interval that sorts at or before the probe and covers it, if any. */
  @inline stab(): TreeNode {
    if (this.bucketCount === 0) return this.tree.stab();
    const bucket = this.bucketOf(this.order.key);
    this.order.expectRange();
    const node = this.stabIn(bucket);
    if (isSet(node)) return node;
    const found = this.shortfalls.previousBelow(bucket, ~this.order.rank);
    return found === 0 ? node : this.stabIn(found - 1);
  }

  /** As in a tree, but a node of an earlier bucket does not count as before the gap. */
  @inline findGap(isPrefixOfLast: bool): TreeNode {
    if (this.bucketCount > 0) this.use(this.bucketOf(this.order.key));
    return this.tree.findGap(isPrefixOfLast);
  }

  @inline attach(reach: u32, entry: u32): void {
    if (this.bucketCount === 0) this.tree.attach(reach, entry);
    else {
      const bucket = this.bucketOf(this.order.key);
      this.tree.attachAt(this.takePlace(bucket), reach, entry);
      this.shortfalls.lower(bucket + 1, ~reach);
    }
    if (this.tree.count === this.nextSplit) this.split();
  }

  @inline private use(bucket: u32): void {
    this.tree.use(Span.at<usize>(this.buckets.address(bucket)));
  }

  @inline private stabIn(bucket: u32): TreeNode {
    const first = this.places.address(bucket * PLACES);
    for (let offset: u32 = 0; offset < PLACES * offsetof<TreeNode>(); offset += 64) prefetch(first + offset);
    this.use(bucket);
    return this.tree.stab();
  }

  /** Only a forged index gives keys past the last bucket. */
  @inline private bucketOf(key: u64): u32 {
    return u32(min<u64>(key >> this.shift, this.bucketCount - 1));
  }

  @inline private takePlace(bucket: u32): TreeNode {
    const taken = this.buckets[bucket].nodes++;
    return taken < PLACES ? this.places[bucket * PLACES + taken] : this.tree.newNode();
  }

  private split(): void {
    const tree = this.tree;
    const count = tree.count;
    const nodes = Span.allocate<usize>(count);
    const oldPlaces = this.places;
    if (this.bucketCount === 0) tree.list(nodes, 0);
    else {
      for (let bucket: u32 = 0, listed: u32 = 0; bucket < this.bucketCount; bucket++) {
        this.use(bucket);
        listed = tree.list(nodes, listed);
      }
      this.buckets.release();
      release(this.shortfalls.values.address());
    }
    this.nextSplit = count < LAST_SPLIT ? count * GROWTH : 0;
    this.openBuckets((count * GROWTH) / PLACES);
    for (let bucket: u32 = 0, end: u32 = 0; bucket < this.bucketCount; bucket++) {
      const start = end;
      this.buckets[bucket].nodes = 0;
      for (; end < count && this.bucketOf(changetype<TreeNode>(nodes[end]).key) === bucket; end++) {
        const node = changetype<TreeNode>(nodes[end]);
        const place = this.takePlace(bucket);
        place.set(node.key, node.reach, node.entry);
        nodes[end] = changetype<usize>(place);
      }
      const root = tree.balance(nodes, start, end);
      this.buckets[bucket].root = changetype<usize>(root);
      this.shortfalls.values[bucket + 1] = ~tree.reachOf(root);
    }
    this.shortfalls.seal();
    if (isSet(oldPlaces)) oldPlaces.release();
    nodes.release();
  }

  /** `count` is a power of two. */
  private openBuckets(count: u32): void {
    this.bucketCount = count;
    this.shift = this.order.keyBits - ctz(count);
    this.buckets = Records.allocate<Bucket>(count);
    this.places = Records.allocate<TreeNode>(count * PLACES);
    this.shortfalls = new MinTree<u32>(allocate(minTreeBytes<u32>(count + 1)), count + 1);
  }
}
