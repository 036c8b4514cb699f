// Checks the arguments of a search as plain JavaScript may pass them.

import { describe, LzsliceError } from '../base/errors.js';
import type { Range } from '../base/types.js';
import { encodeString, isBinary, viewBinary } from '../input/bytes.js';
import { checkChoice, checkInteger, checkOptions, checkRange, refuseOptions } from '../input/options.js';
import type { FindOptions } from './types.js';

/** What a search looks for. */
export interface Sought {
  pattern: Uint8Array;
  ignoreCase: boolean;
}

/** A checked request for matches. */
export interface Search extends Range, Sought {
  /** Infinity if there is none. */
  limit: number;
}

/** The most positions in one answer. They take 1 GiB in Wasm memory, and as much again in the copy. */
export const MAX_MATCHES = 2 ** 28;

/** Options that other libraries' searches have, with the values that say what ours do. */
const EXACT_MATCHING = {
  caseInsensitive: false,
  caseSensitive: true,
  regex: false,
  wholeWord: false,
  invert: false,
  overlapping: true,
  reverse: false,
};

function checkPattern(pattern: unknown): Uint8Array {
  if (typeof pattern !== 'string' && !isBinary(pattern)) {
    const found = pattern instanceof RegExp ? 'a regular expression, and those are not supported' : describe(pattern);
    throw new LzsliceError('INVALID_INPUT', `the pattern must be a string, a buffer or a view, found ${found}`);
  }
  const bytes = typeof pattern === 'string' ? encodeString(pattern) : viewBinary(pattern, 'the pattern');
  if (bytes.length === 0) throw new LzsliceError('INVALID_INPUT', 'the pattern is empty, and needs at least one byte');
  return bytes;
}

export function checkSought(pattern: unknown, options: { ignoreCase?: boolean | undefined } | undefined): Sought {
  const bytes = checkPattern(pattern);
  refuseOptions(options, EXACT_MATCHING);
  return { pattern: bytes, ignoreCase: checkChoice('ignoreCase', options?.ignoreCase ?? false, [true, false], false) };
}

export function checkMatchCount(count: number): void {
  if (count <= MAX_MATCHES) return;
  const advice = 'ask for a page at a time, with start and limit';
  throw new LzsliceError('TOO_LARGE', `found ${count} matches, and the limit is ${MAX_MATCHES} a call; ${advice}`);
}

export function checkSearch(length: number, pattern: unknown, options: FindOptions | undefined): Search {
  const sought = checkSought(pattern, options);
  const given = checkOptions(options);
  const { start, end } = checkRange(length, given.start, given.end);
  const { limit = Infinity } = given;
  return {
    pattern: sought.pattern,
    ignoreCase: sought.ignoreCase,
    start,
    end,
    limit: limit === Infinity ? limit : checkInteger('limit', limit, 0),
  };
}

/** For a search that runs later, when the caller may have changed the pattern's buffer. */
export function withOwnPattern<Request extends Sought>(search: Request): Request {
  return { ...search, pattern: search.pattern.slice() };
}
