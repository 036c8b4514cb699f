// z78 of a whole text, by a scan that pauses.

import { IndexHeader } from '../../base/text/header';
import { PrefixTrie } from '../../factorization/dictionary/prefix-trie';
import { Factors } from '../../factorization/factors';
import { scanLz78 } from '../../factorization/parse/lz78-scan';
import { Scheme } from '../../factorization/scheme';
import { prefixTrieFor } from '../../factorization/strategy/scan';

@unmanaged
export class Lz78Counter {
  constructor(
    readonly factors: Factors,
    readonly trie: PrefixTrie,
  ) {}
}

export function lz78CountOpen(text: IndexHeader): Lz78Counter {
  const factors = new Factors(Scheme.Lz78, 0, text.length);
  return new Lz78Counter(factors, prefixTrieFor(text, factors));
}

/** n steps. Returns the factors so far. */
export function lz78Count(counter: Lz78Counter, to: u32): u32 {
  counter.factors.pausePosition = to;
  scanLz78(counter.trie, counter.factors);
  return counter.factors.count;
}
