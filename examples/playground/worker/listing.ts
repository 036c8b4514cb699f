// The factors of one range, a page at a time. A range can have millions, so only the first MAX_LISTED are found.

import type { CompressedFormat, Factor, Factorization, Part, TextIndex } from 'lzslice';
import {
  type Excerpt,
  FACTORS_PER_PAGE,
  type Place,
  type Query,
  type RangeAnswer,
  type ShownFactor,
} from '../protocol.js';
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
function factorizeEnough(index: TextIndex, { start, end, ...options }: Query): Factorization {
  for (let length = FIRST_PREFIX; ; length *= 2) {
    const factors = index.factorize(start, Math.min(end, start + length), options);
    if (start + length >= end || countSettled(factors, length) > MAX_LISTED) return factors;
  }
}

export class Listing {
  readonly #index: TextIndex;
  readonly #query: Query;
  readonly #factors: Factorization;
  readonly #totals: Pick<RangeAnswer, 'listed' | 'milliseconds' | 'sizes'>;

  constructor(index: TextIndex, query: Query) {
    const { start, end, ...options } = query;
    const size = (format: CompressedFormat): number => index.compress(start, end, { ...options, format }).length;
    const began = performance.now();
    this.#index = index;
    this.#query = query;
    this.#factors = factorizeEnough(index, query);
    this.#totals = {
      milliseconds: performance.now() - began,
      listed: Math.min(MAX_LISTED, this.#factors.count),
      sizes: this.#factors.count > MAX_LISTED ? undefined : { lzslice: size('lzslice'), zstd: size('zstd') },
    };
  }

  answers(query: Query): boolean {
    return (['start', 'end', 'scheme', 'strategy'] as const).every((key) => query[key] === this.#query[key]);
  }

  page(place: Place): RangeAnswer {
    const found = 'position' in place ? this.#numberAt(place.position) : undefined;
    const page = 'page' in place ? place.page : Math.floor(((found ?? 1) - 1) / FACTORS_PER_PAGE);
    const first = page * FACTORS_PER_PAGE;
    const length = Math.min(FACTORS_PER_PAGE, this.#totals.listed - first);
    return { page, found, factors: Array.from({ length }, (_, i) => this.#show(first + i + 1)), ...this.#totals };
  }

  #numberAt(position: number): number | undefined {
    let number = 0;
    for (let end = this.#query.start; number < this.#totals.listed && end <= position; number++) {
      end += this.#factors.lengths[number] as number;
    }
    return number > 0 ? number : undefined;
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
