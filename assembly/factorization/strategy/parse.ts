// Pairs a factorization with the dictionary that a strategy calls for, whatever the backend and scheme.

import { IndexHeader } from '../../base/text/header';
import { ON_GRAMMAR, ON_RANKS } from '../../base/text/served';
import { Factors } from '../factors';
import { growsByBytes } from '../scheme';
import { budgetOf } from './budget';
import { parseByRanks } from './by-ranks';
import { GrammarParse } from './on-grammar';
import { scan } from './scan';
import { Strategy } from './strategy';

/** Makes all the factors of a range that is not empty. */
export function parse(index: IndexHeader, factors: Factors, strategy: Strategy): void {
  if ((!ON_GRAMMAR && !ON_RANKS) || scans(index, factors, strategy)) scan(index, factors);
  else if (ON_RANKS) parseByRanks(index, factors, strategy, budgetOf(index, factors.scheme));
  else {
    const parse = new GrammarParse(index, factors, strategy);
    while (factors.remaining > 0) parse.advance(u32.MAX_VALUE);
  }
}

/** Auto does if no match in the range could use up the budget. */
function scans(index: IndexHeader, factors: Factors, strategy: Strategy): bool {
  if (strategy !== Strategy.Auto) return strategy === Strategy.Scan;
  const budget = budgetOf(index, factors.scheme);
  // Where entries grow by a byte, each shorter length comes first.
  return factors.remaining <= (growsByBytes(factors.scheme) ? (budget * budget) / 2 : budget);
}
