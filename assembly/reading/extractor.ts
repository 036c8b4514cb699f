// Reads a range of the text from whichever backend an index has.

import { CdawgExtractor } from '../backends/cdawg/extract';
import { Cdawg } from '../backends/cdawg/layout';
import { extractorOf, GrammarExtractor } from '../backends/grammar/extract';
import { BlockTree } from '../backends/rlbwt/block-tree';
import { Rlbwt } from '../backends/rlbwt/layout';
import { Backend, IndexHeader } from '../base/text/header';
import { Output } from '../base/text/output';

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
    switch (this.backend) {
      case Backend.Cdawg:
        changetype<CdawgExtractor>(this.state).extract(output, start, end);
        return;
      case Backend.Rlbwt:
        changetype<BlockTree>(this.state).extract(output, start, end);
        return;
      case Backend.Grammar:
        changetype<GrammarExtractor>(this.state).extract(output, start, end);
        return;
      case Backend.SuffixTree:
      case Backend.None:
        break;
    }
    unreachable();
  }
}

function open(index: IndexHeader): usize {
  switch (index.backend) {
    case Backend.Cdawg:
      return changetype<usize>(new CdawgExtractor(changetype<Cdawg>(index.structure)));
    case Backend.Rlbwt:
      return changetype<usize>(new BlockTree(changetype<Rlbwt>(index.structure).tree, index.length));
    case Backend.Grammar:
      return changetype<usize>(extractorOf(index));
    // These two always keep their text.
    case Backend.SuffixTree:
    case Backend.None:
      break;
  }
  return unreachable();
}
