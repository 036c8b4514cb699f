// The strategies of the grammar, as a parse that can pause. Its index strategy already reads short entries, so it is the
// auto strategy too.
//
// LZ78 and LZW go by three tiers: a trie of bytes, a trie of words, and a splay tree. The other schemes go by a trie of
// words that passes a long edge unread. Its paths can have far more than lg z edges, so it gives up once following them
// has cost about as much as a splay tree would have, and the tree takes over.

import { isSet, unset } from '../../base/memory/span';
import { IndexHeader } from '../../base/text/header';
import { Shortcuts } from '../../reading/shortcuts';
import { LongWords } from '../dictionary/long-words';
import { PrefixTrie } from '../dictionary/prefix-trie';
import { SplayTree } from '../dictionary/splay-tree';
import { StabbingMax } from '../dictionary/stabbing-max';
import { StringOrder } from '../dictionary/string-order';
import { TwoTiers } from '../dictionary/two-tiers';
import { WordTrie } from '../dictionary/word-trie';
import { Factors } from '../factors';
import { Handover, parsePairs, parseWith } from '../parse/schemes';
import { growsByBytes } from '../scheme';
import { budgetOf, WORD_BUDGET } from './budget';
import { lz78InTiers, prefixTrieFor, readerFor } from './scan';
import { Strategy } from './strategy';

type StringDictionary = StabbingMax<StringOrder, SplayTree<StringOrder>>;
type LongTiers = TwoTiers<LongWords, StringDictionary>;
type Tiers = TwoTiers<PrefixTrie, LongTiers>;

@unmanaged
export class GrammarParse {
  /** The first of these three that is set is the dictionary. With tiers, the trie is the middle one. */
  tiers: Tiers = unset<Tiers>();
  trie: WordTrie = unset<WordTrie>();
  private tree: StringDictionary = unset<StringDictionary>();
  private readonly handover: Handover;
  private readonly start: u32;

  /** For a range that is not empty, and any strategy but the scan. */
  constructor(
    private readonly index: IndexHeader,
    readonly factors: Factors,
    strategy: Strategy,
  ) {
    this.start = factors.position;
    this.handover = new Handover(factors.position);
    if (strategy === Strategy.Splay) this.tree = this.newTree();
    else if (growsByBytes(factors.scheme)) {
      const bytes = prefixTrieFor(index, factors);
      this.trie = new WordTrie(bytes.reader, factors, false);
      const long = instantiate<LongTiers>(new LongWords(this.trie), this.newTree(), factors, WORD_BUDGET);
      this.tiers = instantiate<Tiers>(bytes, long, factors, budgetOf(index, factors.scheme));
    } else {
      const reader = readerFor(index, factors);
      reader.skipLongMatches(new Shortcuts(index, factors.position, factors.end));
      this.trie = new WordTrie(reader, factors, true);
    }
  }

  /** Works on about `bytes` more bytes of the range, or stops early to change its dictionary. */
  advance(bytes: u32): void {
    const factors = this.factors;
    factors.pauseAfter(bytes);
    if (isSet(this.tiers)) lz78InTiers<LongTiers>(this.tiers, factors);
    else if (isSet(this.trie)) {
      parsePairs<WordTrie>(this.trie, factors);
      if (!factors.wasInterrupted) return;
      this.trie = unset<WordTrie>();
      this.tree = this.newTree();
    } else if (this.handover.isDone) parseWith<StringDictionary>(this.tree, factors);
    else this.handover.advance<StringDictionary>(this.tree, factors, bytes);
  }

  private newTree(): StringDictionary {
    const order = new StringOrder(this.index, this.start, this.factors.end);
    return instantiate<StringDictionary>(order, new SplayTree<StringOrder>(order));
  }
}
