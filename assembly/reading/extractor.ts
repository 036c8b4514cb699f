// Reads a range of the text from whichever backend an index has.

import { CdawgExtractor } from '../backends/cdawg/extract';
import { Cdawg } from '../backends/cdawg/layout';
import { extractorOf, GrammarExtractor } from '../backends/grammar/extract';
import { BlockTree } from '../backends/rlbwt/block-tree';
import { Rlbwt } from '../backends/rlbwt/layout';
import { Backend, IndexHeader } from '../base/text/header';
import { Output } from '../base/text/output';
import { ON_GRAMMAR, ON_RANKS } from '../base/text/served';

/** For an index that does not keep its text. */
@unmanaged
export class Extractor {
  private readonly backend: Backend;
  private readonly state: usize;

  constructor(index: IndexHeader) {
    assert(!index.keepsText);
    this.backend = index.backend;
    this.state = open(index);
  }

  /** The range is not empty. */
  extract(output: Output, start: u32, end: u32): void {
    if (ON_GRAMMAR) changetype<GrammarExtractor>(this.state).extract(output, start, end);
    else if (!ON_RANKS) unreachable();
    else if (this.backend === Backend.Cdawg) changetype<CdawgExtractor>(this.state).extract(output, start, end);
    else changetype<BlockTree>(this.state).extract(output, start, end);
  }
}

function open(index: IndexHeader): usize {
  if (ON_GRAMMAR) return changetype<usize>(extractorOf(index));
  if (ON_RANKS && index.backend === Backend.Cdawg) {
    return changetype<usize>(new CdawgExtractor(changetype<Cdawg>(index.structure)));
  }
  if (ON_RANKS && index.backend === Backend.Rlbwt) {
    return changetype<usize>(new BlockTree(changetype<Rlbwt>(index.structure).tree, index.length));
  }
  // A suffix tree and a bare text always keep their text.
  return unreachable();
}
