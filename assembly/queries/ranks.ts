// The queries that only the backends with ranks answer.

import { CdawgCursor } from '../backends/cdawg/cursor';
import { Cdawg } from '../backends/cdawg/layout';
import { Cursor } from '../backends/cursor';
import { RlbwtCursor } from '../backends/rlbwt/cursor';
import { Rlbwt } from '../backends/rlbwt/layout';
import { SuffixTreeCursor } from '../backends/suffix-tree/cursor';
import { storedBytes as suffixTreeStoredBytes } from '../backends/suffix-tree/layout';
import { unset } from '../base/memory/span';
import { Backend, IndexHeader } from '../base/text/header';

/** Ranks as users see them: without the terminator's, which is 0 in every backend. */
@unmanaged
export class Ranks {
  /** Of the suffix at the start of a string. */
  rank: u32;
  /** The suffixes that begin with the string. */
  start: u32;
  end: u32;
}

function findRanksWith<C extends Cursor>(index: IndexHeader, start: u32, length: u32): Ranks {
  const cursor = instantiate<C>(index, unset<C>());
  const ranks = new Ranks();
  cursor.moveTo(start);
  cursor.findRange(length);
  ranks.rank = max<u32>(cursor.rank, 1) - 1;
  ranks.start = max<u32>(cursor.rangeStart, 1) - 1;
  ranks.end = cursor.rangeEnd - 1;
  return ranks;
}

/** Of the `length` bytes at `start`, which are at least one. */
export function findRanks(index: IndexHeader, start: u32, length: u32): Ranks {
  switch (index.backend) {
    case Backend.Cdawg:
      return findRanksWith<CdawgCursor>(index, start, length);
    case Backend.Rlbwt:
      return findRanksWith<RlbwtCursor>(index, start, length);
    case Backend.SuffixTree:
      return findRanksWith<SuffixTreeCursor>(index, start, length);
    case Backend.Grammar:
    case Backend.None:
      break;
  }
  return unreachable();
}

/** For a backend that is saved as it lies: how many bytes of its structure, from the first, are saved. */
export function storedBytes(index: IndexHeader): u32 {
  switch (index.backend) {
    case Backend.Cdawg:
      return changetype<Cdawg>(index.structure).nodesEnd;
    case Backend.Rlbwt:
      return u32(changetype<Rlbwt>(index.structure).storedBytes);
    case Backend.SuffixTree:
      return suffixTreeStoredBytes(index.length + 1);
    case Backend.Grammar:
    case Backend.None:
      break;
  }
  return unreachable();
}
