// The search structures of structures/lookup/ and of the RLBWT backend.

import { BlockTree, checkBlockTree } from '../../../assembly/backends/rlbwt/block-tree';
import { Rlbwt } from '../../../assembly/backends/rlbwt/layout';
import { LcpSearch } from '../../../assembly/backends/rlbwt/lcp-search';
import { allocate } from '../../../assembly/base/memory/arena';
import { Bytes } from '../../../assembly/base/memory/list';
import { Records, Span } from '../../../assembly/base/memory/span';
import { Output } from '../../../assembly/base/text/output';
import { BucketTable, Interval } from '../../../assembly/structures/lookup/biased';
import { RankedBits, SuccessorBits } from '../../../assembly/structures/lookup/bit-sets';
import { laddersBytes, MinTree, minTreeBytes } from '../../../assembly/structures/lookup/min-tree';
import { SuffixArrays, sortClose } from '../../../assembly/structures/suffix/arrays';

export * from '../../../assembly/backends/rlbwt/build-block-tree';
export * from '../../../assembly/backends/rlbwt/build-lcp-grammar';
export { linkLcpGrammar } from '../../../assembly/backends/rlbwt/link';
export { inverseDeal, inversePlace } from '../../../assembly/structures/suffix/inverse';

export function bucketsOf(ends: Records<Interval>, count: u32): BucketTable {
  const table = changetype<BucketTable>(allocate(BucketTable.bytes(count)));
  table.fill<Interval>(ends, count);
  return table;
}

export function bucketsFind(table: BucketTable, ends: Records<Interval>, point: u32): u32 {
  return table.find<Interval>(ends, point);
}

export function rankedOf(members: Span<u32>, count: u32, greatest: u32): RankedBits {
  const set = RankedBits.empty(greatest);
  for (let i: u32 = 0; i < count; i++) set.add(members[i]);
  set.seal(greatest);
  return set;
}

export function rankedRank(set: RankedBits, value: u32): u32 {
  return set.rank(value);
}

export function rankedScan(set: RankedBits, start: u32): u32 {
  return set.scanFrom(start);
}

export function successorsOf(members: Span<u32>, count: u32, greatest: u32): SuccessorBits {
  const set = SuccessorBits.empty(greatest);
  for (let i: u32 = 0; i < count; i++) set.add(members[i]);
  set.seal(greatest);
  return set;
}

export function successorsDistance(set: SuccessorBits, start: u32): u32 {
  return set.distanceFrom(start);
}

function minTreeOf<T>(values: usize, count: u32): usize {
  const bytes = minTreeBytes<T>(count);
  const tree = new MinTree<T>(allocate(bytes), count);
  // So that padding which is not written shows.
  memory.fill(tree.values.address(), 0xff, usize(bytes));
  memory.copy(tree.values.address(), values, count * sizeof<T>());
  tree.seal();
  return changetype<usize>(tree);
}

/** `size` is the bytes of a value, 1 or 4. */
export function minTreeOpen(size: u32, values: usize, count: u32): usize {
  return size === 1 ? minTreeOf<u8>(values, count) : minTreeOf<u32>(values, count);
}

export function minTreeAddLadders(tree: MinTree<u32>, count: u32): void {
  tree.useLadders(allocate(laddersBytes(count)));
  tree.fillLadders();
}

export function minTreeLower(size: u32, tree: usize, index: u32, value: u32): void {
  if (size === 1) changetype<MinTree<u8>>(tree).lower(index, u8(value));
  else changetype<MinTree<u32>>(tree).lower(index, value);
}

export function minTreePrevious(size: u32, tree: usize, index: u32, bound: u32): u32 {
  if (size === 1) return changetype<MinTree<u8>>(tree).previousBelow(index, u8(bound));
  return changetype<MinTree<u32>>(tree).previousBelow(index, bound);
}

export function minTreeNext(size: u32, tree: usize, index: u32, bound: u32): u32 {
  if (size === 1) return changetype<MinTree<u8>>(tree).nextBelow(index, u8(bound));
  return changetype<MinTree<u32>>(tree).nextBelow(index, bound);
}

/** Arrays that the test has made itself, each of `length + 1` entries. */
export function arraysOf(text: usize, length: u32, positions: usize, lcp: usize, runs: u32): SuffixArrays {
  const bytes = new Bytes(length);
  bytes.append(text, length);
  const arrays = new SuffixArrays(bytes);
  sortClose(arrays);
  memory.copy(arrays.positions.address(), positions, 4 * (length + 1));
  memory.copy(arrays.lcp.address(), lcp, 4 * (length + 1));
  arrays.runs = runs;
  return arrays;
}

export function treeOf(structure: Bytes, length: u32): BlockTree {
  const address = changetype<Rlbwt>(structure.address).tree;
  checkBlockTree(address, structure.size - offsetof<Rlbwt>(), length);
  return new BlockTree(address, length);
}

export function treeRank(tree: BlockTree, position: u32): u32 {
  return tree.rankOf(position);
}

export function treeByte(tree: BlockTree, position: u32): u8 {
  return tree.byteAt(position);
}

export function treeExtract(tree: BlockTree, start: u32, end: u32): usize {
  const output = new Output();
  output.aim(allocate(end - start), start);
  tree.extract(output, start, end);
  return output.address(start);
}

/** A structure without block trees. */
export function emptyStructure(): Bytes {
  return Bytes.zeroed(offsetof<Rlbwt>());
}

export function lcpSearchOf(structure: Bytes): LcpSearch {
  return new LcpSearch(changetype<Rlbwt>(structure.address));
}

/** Returns `previous`, and leaves the other answer to `lcpSearchNext`. */
export function lcpSearch(search: LcpSearch, rank: u32, bound: u32): u32 {
  search.expect(rank);
  search.search(rank, bound);
  return search.previous;
}

export function lcpSearchNext(search: LcpSearch): u32 {
  return search.next;
}
