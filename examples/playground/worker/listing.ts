// The factors of one range, a page at a time. A range can have millions, so only the first MAX_LISTED are found.

import type { Factor, Factorization, Part, TextIndex } from 'lzslice';
import { type Excerpt, FACTORS_PER_PAGE, type FactorPage, type Query, type ShownFactor } from '../protocol.js';
import { piecesAlone, piecesInContext, toPieces } from './pieces.js';

const MAX_LISTED = 100_000;
const FIRST_PREFIX = 256 * 1024;

/**
 * How many factors of a prefix are sure to be factors of the longer range too. In every scheme a factor is at most
 * twice as long as the longest before it, so one that starts that far from the prefix's end was not cut short.
 */
function countSettled({ lengths }: Factorization, prefixLength: number): number {
  let left = prefixLength;
  let longest = 1;
  for (const [i, length] of lengths.entries()) {
    if (left < 2 * longest) return i;
    left -= length;
    longest = Math.max(longest, length);
  }
  return lengths.length;
}

/** Factorizes ever longer prefixes, until one is the whole range or settles more than MAX_LISTED factors. */
function factorizeEnough(index: TextIndex, { start, end, scheme }: Query): Factorization {
  for (let length = FIRST_PREFIX; ; length *= 2) {
    const factors = index.factorize(start, Math.min(end, start + length), { scheme });
    if (start + length >= end || countSettled(factors, length) > MAX_LISTED) return factors;
  }
}

export class Listing {
  readonly #index: TextIndex;
  readonly #query: Query;
  readonly #factors: Factorization;
  readonly #totals: Pick<FactorPage, 'listed' | 'compressedLength'>;

  constructor(index: TextIndex, query: Query) {
    const { start, end, scheme } = query;
    this.#index = index;
    this.#query = query;
    this.#factors = factorizeEnough(index, query);
    this.#totals =
      this.#factors.count > MAX_LISTED
        ? { listed: MAX_LISTED }
        : { listed: this.#factors.count, compressedLength: index.compress(start, end, { scheme }).length };
  }

  answers({ start, end, scheme }: Query): boolean {
    return start === this.#query.start && end === this.#query.end && scheme === this.#query.scheme;
  }

  page(page: number): FactorPage {
    const first = page * FACTORS_PER_PAGE;
    const length = Math.min(FACTORS_PER_PAGE, this.#totals.listed - first);
    return { page, factors: Array.from({ length }, (_, i) => this.#show(first + i + 1)), ...this.#totals };
  }

  #locate(number: number): Factor & { end: number } {
    const factor = this.#factors.at(number - 1) as Factor;
    const start = this.#query.start + factor.start;
    return { ...factor, start, end: start + factor.length };
  }

  #show(number: number): ShownFactor {
    const factor = this.#locate(number);
    return {
      number,
      start: factor.start,
      length: factor.length,
      pieces: piecesAlone(this.#index, factor),
      inContext: piecesInContext(this.#index, factor, this.#query),
      parts: [factor.left, factor.right].flatMap((part) => this.#excerpt(part)),
    };
  }

  #excerpt(part: Part): Excerpt[] {
    if (part.kind === 'empty') return [];
    if (part.kind === 'byte') return [{ length: 1, pieces: toPieces(Uint8Array.of(part.byte), 0, 1) }];
    const factor = this.#locate(part.number);
    return [{ number: factor.number, length: factor.length, pieces: piecesAlone(this.#index, factor) }];
  }
}
