// Factorizes a range of a grammar slice by slice, in a workspace where the parse outlives each call.
//
// A large array or hash table takes far longer to grow than a slice may. So each grows before the slice that could fill
// it, in slices of its own: first the copying and clearing, and then the rehashing.

import { Chores } from '../base/memory/chores';
import { isSet, unset } from '../base/memory/span';
import { IndexHeader } from '../base/text/header';
import { Factors } from '../factorization/factors';
import { Scheme } from '../factorization/scheme';
import { GrammarParse } from '../factorization/strategy/on-grammar';
import { Strategy } from '../factorization/strategy/strategy';

/** The bytes that a slice parses, or the entries that it rehashes. */
const SLICE: u32 = 1 << 15;

/** A slice adds at most a factor or a key for each of its bytes, and the LZ78 scan asks for a batch more. */
const SPARE_ENTRIES: u32 = 1024;

/** An entry of the middle tier is at least 128 bytes long, and adds at most three keys. */
const MIDDLE_BYTES_A_KEY: u32 = 32;

/** With fewer factors, growing is quick enough to happen within a slice. */
const MIN_FACTORS: u32 = 1 << 16;

@unmanaged
class SlicedParse {
  readonly chores: Chores = new Chores();

  constructor(readonly parse: GrammarParse) {}
}

/** For a range that is not empty. The strategy is auto, since a scan may read without bound for one factor. */
export function parseOpen(index: IndexHeader, start: u32, end: u32, scheme: Scheme): SlicedParse {
  return new SlicedParse(new GrammarParse(index, new Factors(scheme, start, end), Strategy.Auto));
}

/** Does a slice of growing, and returns whether there was any to do. */
function growSome(parse: GrammarParse, chores: Chores): bool {
  const factors = parse.factors;
  if (factors.count < MIN_FACTORS) return false;
  const extra = min(factors.remaining, SLICE) + SPARE_ENTRIES;
  if (chores.doSome() || factors.growFor(extra, chores)) return true;
  const hasTiers = isSet(parse.tiers);
  const keys = hasTiers ? extra / MIDDLE_BYTES_A_KEY : extra;
  if (isSet(parse.trie) && (parse.trie.rehash(SLICE) || parse.trie.growFor(keys, chores))) return true;
  if (!hasTiers) return false;
  const edges = parse.tiers.trie.edges;
  return edges.rehash(SLICE) || edges.growFor(factors.count + extra, chores);
}

/** Runs a slice. Returns the factors after the last one, and until then 0. */
export function parseSome(state: SlicedParse): Factors {
  const parse = state.parse;
  if (!growSome(parse, state.chores)) parse.advance(SLICE);
  return parse.factors.remaining === 0 ? parse.factors : unset<Factors>();
}
