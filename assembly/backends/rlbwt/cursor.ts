// A suffix of the text in the RLBWT backend: its rank in O(lg(n/r)) steps, and the rank range of a prefix of m bytes
// in O(lg(n/r) + lg lg n + lg m).

import { isSet } from '../../base/memory/span';
import { IndexHeader } from '../../base/text/header';
import { BlockTree } from './block-tree';
import { Rlbwt } from './layout';
import { LcpSearch } from './lcp-search';

@unmanaged
export class RlbwtCursor {
  private readonly tree: BlockTree;
  private readonly lcp: LcpSearch;
  private position: u32 = 0;
  rank: u32 = 0;
  rangeStart: u32 = 0;
  rangeEnd: u32 = 0;

  constructor(index: IndexHeader, sibling: RlbwtCursor) {
    const rlbwt = changetype<Rlbwt>(index.structure);
    this.tree = isSet(sibling) ? sibling.tree : new BlockTree(rlbwt.tree, index.length);
    this.lcp = isSet(sibling) ? sibling.lcp : new LcpSearch(rlbwt);
  }

  @inline moveTo(position: u32): void {
    this.position = position;
    this.rank = this.tree.rankOf(position);
  }

  @inline byteBefore(): u8 {
    return this.tree.byteAt(this.position - 1);
  }

  @inline expectRange(): void {
    this.lcp.expect(this.rank);
  }

  @inline findRange(length: u32): void {
    this.lcp.search(this.rank, length);
    this.rangeStart = this.lcp.previous;
    this.rangeEnd = this.lcp.next;
  }
}
