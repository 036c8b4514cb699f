// What the schemes ask of a dictionary. Its entries are strings of the range, and are numbered from 1.
//
// AssemblyScript cannot call through an interface of unmanaged classes. So this contract, like `Cursor` and `Order`,
// only bounds type parameters: each use is compiled for one class, and a class that lacks a member fails there.

export interface Dictionary {
  /** The length of the entry that `longestMatch` has just returned, or 0. */
  matchLength: u32;

  /** The longest entry of at most `limit` bytes that occurs at `position`, or 0. The limit stays inside the range. */
  longestMatch(position: u32, limit: u32): u32;

  /**
   * Adds the `length` bytes at `start`, which are at least one, under the number `entry`. `prefix` is an entry that
   * starts them, or 0; in LZ78 and LZW it is one byte shorter, if that is an entry. An entry can equal only the one added
   * just before it, which a greedy scheme has had no chance to match. The first of the two stays.
   */
  insert(entry: u32, start: u32, length: u32, prefix: u32): void;

  /** A byte of the range. */
  byteAt(position: u32): u8;
}
