// Factorizes a range of a grammar slice by slice, in a workspace where the parse outlives each call.

import { IndexHeader } from '../base/text/header';
import { Factors } from '../factorization/factors';
import { Scheme } from '../factorization/scheme';
import { GrammarParse } from '../factorization/strategy/on-grammar';
import { Strategy } from '../factorization/strategy/strategy';

export function parseOpen(index: IndexHeader, start: u32, end: u32, scheme: Scheme): GrammarParse {
  return new GrammarParse(index, new Factors(scheme, start, end), Strategy.Auto);
}

export function parseSome(parse: GrammarParse): Factors {
  parse.advance(1 << 15);
  return parse.factors;
}
