// A factorization that changes its dictionary on the way, as the grammar's does when its trie grows too deep.

import { Bytes } from '../../../assembly/base/memory/list';
import { bareText } from '../../../assembly/base/text/header';
import { WordTrie } from '../../../assembly/factorization/dictionary/word-trie';
import { Factors } from '../../../assembly/factorization/factors';
import { Handover, parsePairs } from '../../../assembly/factorization/parse/schemes';
import { Scheme } from '../../../assembly/factorization/scheme';
import { Reader } from '../../../assembly/reading/reader';

/** The address of the number of factors, which their lengths follow, and then their left and their right parts. */
export function factorizeWithHandover(text: usize, length: u32, start: u32, pause: u32, scheme: Scheme): usize {
  const bytes = new Bytes(length);
  bytes.append(text, length);
  const reader = new Reader(bareText(bytes), start, length, 1024);
  const factors = new Factors(scheme, start, length);
  const first = new WordTrie(reader, factors, false);
  const second = new WordTrie(reader, factors, false);
  factors.pausePosition = pause;
  parsePairs<WordTrie>(first, factors);
  for (const handover = new Handover(start); !handover.isDone;) handover.advance<WordTrie>(second, factors, 50);
  factors.pausePosition = length;
  parsePairs<WordTrie>(second, factors);

  const answer = new Bytes(4);
  answer.append(changetype<usize>(factors) + offsetof<Factors>('count'), 4);
  answer.append(factors.lengths.address(), 4 * factors.count);
  answer.append(factors.left.address(), 4 * factors.count);
  answer.append(factors.right.address(), 4 * factors.count);
  return answer.address;
}
