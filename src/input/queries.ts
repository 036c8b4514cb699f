// Checks the arguments of factorizations and ranks.

import { SCHEMES, STRATEGIES } from '../base/codes.js';
import type { ProfileOptions, QueryOptions, Range, Scheme, Strategy } from '../base/types.js';
import { checkChoice, checkInteger, checkOffset, checkOptions, checkRange, refuseOptions } from './options.js';

/** A checked request for a factorization. */
export interface Query extends Range {
  scheme: Scheme;
  strategy: Strategy;
}

export interface ProfileQuery extends Query {
  window: number;
  step: number;
}

/** The range of the one byte at `position`. */
export function checkPosition(length: number, position: unknown): Range {
  const start = checkOffset('position', position, 0, length - 1);
  return { start, end: start + 1 };
}

export function checkQuery(range: Range, options: QueryOptions | undefined, defaultScheme: Scheme): Query {
  const { scheme, strategy } = checkOptions(options);
  refuseOptions(options, { start: range.start, end: range.end, dictionary: false });
  return {
    start: range.start,
    end: range.end,
    scheme: checkChoice('scheme', scheme, SCHEMES, defaultScheme),
    strategy: checkChoice('strategy', strategy, STRATEGIES, 'auto'),
  };
}

export function checkProfile(length: number, options: ProfileOptions): ProfileQuery {
  const { window, step = window, start, end } = checkOptions(options);
  return {
    ...checkQuery(checkRange(length, start, end), options, 'lz78'),
    window: checkInteger('window', window, 1),
    step: checkInteger('step', step, 1),
  };
}
