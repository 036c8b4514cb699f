// The strategies of the backends with ranks, whose dictionaries keep each entry as an interval of suffixes.

import { CdawgCursor } from '../../backends/cdawg/cursor';
import { Cursor } from '../../backends/cursor';
import { RlbwtCursor } from '../../backends/rlbwt/cursor';
import { SuffixTreeCursor } from '../../backends/suffix-tree/cursor';
import { Backend, IndexHeader } from '../../base/text/header';
import { PrefixTrie } from '../dictionary/prefix-trie';
import { RankOrder } from '../dictionary/rank-order';
import { RankPartition } from '../dictionary/rank-partition';
import { SplayForest } from '../dictionary/splay-forest';
import { StabbingMax } from '../dictionary/stabbing-max';
import { TwoTiers } from '../dictionary/two-tiers';
import { WordTrie } from '../dictionary/word-trie';
import { Factors } from '../factors';
import { lz78, parsePairs, parseWith } from '../parse/schemes';
import { growsByBytes } from '../scheme';
import { lz78InTiers, prefixTrieFor, wordTrieFor } from './scan';
import { Strategy } from './strategy';

type RankDictionary<C> = StabbingMax<RankOrder<C>, SplayForest<RankOrder<C>>>;

export function parseByRanks(index: IndexHeader, factors: Factors, strategy: Strategy, budget: u32): void {
  switch (index.backend) {
    case Backend.Cdawg:
      parseBy<CdawgCursor>(index, factors, strategy, budget);
      return;
    case Backend.Rlbwt:
      parseBy<RlbwtCursor>(index, factors, strategy, budget);
      return;
    case Backend.SuffixTree:
      parseBy<SuffixTreeCursor>(index, factors, strategy, budget);
      return;
    case Backend.Grammar:
    case Backend.None:
      break;
  }
  unreachable();
}

function parseBy<C extends Cursor>(index: IndexHeader, factors: Factors, strategy: Strategy, budget: u32): void {
  if (growsByBytes(factors.scheme) && strategy !== Strategy.Splay) {
    const partition = new RankPartition<C>(index, factors);
    if (strategy === Strategy.Index) lz78<RankPartition<C>>(partition, factors);
    else {
      const tiers = new TwoTiers<PrefixTrie, RankPartition<C>>(
        prefixTrieFor(index, factors),
        partition,
        factors,
        budget,
      );
      lz78InTiers<RankPartition<C>>(tiers, factors);
    }
    return;
  }
  const order = new RankOrder<C>(index);
  const forest = new SplayForest<RankOrder<C>>(order, strategy !== Strategy.Splay);
  const intervals = instantiate<RankDictionary<C>>(order, forest);
  if (strategy === Strategy.Auto) {
    const tiers = new TwoTiers<WordTrie, RankDictionary<C>>(wordTrieFor(index, factors), intervals, factors, budget);
    parsePairs<TwoTiers<WordTrie, RankDictionary<C>>>(tiers, factors);
  } else parseWith<RankDictionary<C>>(intervals, factors);
}
