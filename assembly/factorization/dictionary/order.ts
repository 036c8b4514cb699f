// How a splay tree compares intervals. An order holds the probe: the point or interval that is being searched for.
//
// An interval has a key, by which it sorts, and a reach, which stands for its right end in a form that the order
// chooses. The reach 0 is that of no interval. As with `Dictionary`, this interface only bounds type parameters.

import { TreeNode } from './tree-node';

export interface Order {
  /** The probe's key. */
  key: u64;

  /** Aims at the suffix at `position`. Entries longer than `limit` may or may not cover it. */
  probeSuffix(position: u32, limit: u32): void;

  /** Aims at the `length` bytes at `start`, so that only their prefixes cover the probe. */
  probeString(start: u32, length: u32): void;

  /** Whether a node sorts at or before the probe, whose key is passed so that it can stay in a register. */
  precedes(node: TreeNode, key: u64): bool;

  /** Whether an interval that sorts at or before the probe reaches over it. */
  covers(reach: u32): bool;

  /** The greater of two reaches. */
  further(a: u32, b: u32): u32;

  /** Whether a node that sorts at or before the probed string is that string. */
  equalsProbe(node: TreeNode): bool;

  /** The reach of the probed string, good for as long as the dictionary. */
  keepReach(): u32;

  /** The length of a node's string. */
  lengthOf(node: TreeNode): u32;

  /** A byte of the range. */
  byteAt(position: u32): u8;
}
