// The scan strategy, and its tries, in which the auto strategy keeps its short entries too.

import { IndexHeader } from '../../base/text/header';
import { Reader } from '../../reading/reader';
import { Dictionary } from '../dictionary/dictionary';
import { PrefixTrie } from '../dictionary/prefix-trie';
import { TwoTiers } from '../dictionary/two-tiers';
import { WordTrie } from '../dictionary/word-trie';
import { Factors } from '../factors';
import { scanLz78, scanShortLz78 } from '../parse/lz78-scan';
import { lz78Factor, parsePairs } from '../parse/schemes';
import { growsByBytes } from '../scheme';

const SCAN_READ_AHEAD: u32 = 1 << 15;

export function readerFor(index: IndexHeader, factors: Factors): Reader {
  return new Reader(index, factors.position, factors.end, SCAN_READ_AHEAD);
}

export function prefixTrieFor(index: IndexHeader, factors: Factors): PrefixTrie {
  return new PrefixTrie(readerFor(index, factors), factors.remaining, factors.overlap);
}

export function wordTrieFor(index: IndexHeader, factors: Factors): WordTrie {
  return new WordTrie(readerFor(index, factors), factors, false);
}

export function scan(index: IndexHeader, factors: Factors): void {
  if (growsByBytes(factors.scheme)) scanLz78(prefixTrieFor(index, factors), factors);
  else parsePairs<WordTrie>(wordTrieFor(index, factors), factors);
}

/** Scans while the factors are short, and asks both tiers for the others. */
export function lz78InTiers<D extends Dictionary>(tiers: TwoTiers<PrefixTrie, D>, factors: Factors): void {
  while (factors.running) {
    if (!tiers.isLong) tiers.isLong = scanShortLz78(tiers.trie, factors, tiers.budget - 1);
    if (factors.running) lz78Factor<TwoTiers<PrefixTrie, D>>(tiers, factors);
  }
}
