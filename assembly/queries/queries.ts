// The queries. Each is one call on a fresh arena, and leaves its answer there. TypeScript has checked the arguments.

import { allocate, markArena, rewindArena } from '../base/memory/arena';
import { Span } from '../base/memory/span';
import { IndexHeader } from '../base/text/header';
import { Output } from '../base/text/output';
import { Factors } from '../factorization/factors';
import { Scheme } from '../factorization/scheme';
import { parse } from '../factorization/strategy/parse';
import { Strategy } from '../factorization/strategy/strategy';
import { Extractor } from '../reading/extractor';

export function factorize(index: IndexHeader, start: u32, end: u32, scheme: Scheme, strategy: Strategy): Factors {
  const factors = new Factors(scheme, start, end);
  if (start < end) parse(index, factors, strategy);
  return factors;
}

/** The factor counts of `count` windows. */
export function profile(
  index: IndexHeader,
  start: u32,
  window: u32,
  step: u32,
  count: u32,
  scheme: Scheme,
  strategy: Strategy,
): Span<u32> {
  const counts = Span.allocate<u32>(count);
  const mark = markArena();
  for (let i: u32 = 0; i < count; i++, start += step) {
    counts[i] = factorize(index, start, start + window, scheme, strategy).count;
    rewindArena(mark);
  }
  return counts;
}

/** The address of the bytes of a range that is not empty. */
export function extract(index: IndexHeader, start: u32, end: u32): usize {
  if (index.keepsText) return index.text.address(start);
  const bytes = allocate(end - start);
  const output = new Output();
  output.aim(bytes, start);
  new Extractor(index).extract(output, start, end);
  return bytes;
}
