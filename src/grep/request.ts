// Checks the arguments of a search as plain JavaScript may pass them, and compiles its patterns.

import { describe, LzsliceError, typeTag } from '../base/errors.js';
import { encodeString, isBinary, viewBinary } from '../input/bytes.js';
import {
  checkCallback,
  checkChoice,
  checkInteger,
  checkOptions,
  checkTaskOptions,
  refuseOptions,
} from '../input/options.js';
import { checkSize, literal, type Pattern } from './pattern/expression.js';
import { patternOfAnyCase, patternOfRegExp } from './pattern/regexp.js';
import { compile, type Query } from './query.js';
import type { Wanted } from './search.js';
import type { GrepOptions } from './types.js';

export interface Request extends Wanted {
  query: Query;
  /** A copy of them. */
  options: GrepOptions;
}

/** Options of other searches, with the values that say what this one does. */
const ABSENT = {
  caseInsensitive: false,
  regex: false,
  wholeWord: false,
  reverse: false,
  context: 0,
  name: undefined,
  limitPerDocument: Infinity,
  shard: undefined,
};

function patternOf(given: unknown, ignoresCase: boolean): Pattern {
  if (typeTag(given) === 'RegExp') return patternOfRegExp(given as RegExp, ignoresCase);
  if (typeof given !== 'string' && !isBinary(given)) {
    const expected = 'a string, a buffer, a view or a RegExp';
    throw new LzsliceError('INVALID_INPUT', `a pattern must be ${expected}, found ${describe(given)}`);
  }
  const bytes = typeof given === 'string' ? encodeString(given) : viewBinary(given, 'a pattern');
  if (typeof given === 'string' && ignoresCase) return patternOfAnyCase(given);
  return { alphabet: 'bytes', expression: literal(bytes, ignoresCase) };
}

function checkCount(name: string, value: unknown, fallback: number): number {
  return value === Infinity ? value : value === undefined ? fallback : checkInteger(name, value, 0);
}

export function checkRequest(patterns: unknown, given: GrepOptions | undefined): Request {
  const options = { ...checkOptions(given) };
  const isSet = (name: 'ignoreCase' | 'invert' | 'all'): boolean =>
    checkChoice(name, options[name], [true, false], false);
  refuseOptions(options, ABSENT);
  checkTaskOptions({ signal: options.signal });
  checkCallback('onError', options.onError);
  const list: unknown[] = Array.isArray(patterns) ? Array.from(patterns) : [patterns];
  checkSize(list.reduce<number>((sum, each) => sum + 1 + (Object(each).byteLength ?? Object(each).length ?? 0), 0));
  const ignoresCase = isSet('ignoreCase');
  return {
    limit: checkCount('limit', options.limit, Infinity),
    before: checkCount('before', options.before, 0),
    after: checkCount('after', options.after, 0),
    query: compile(
      list.map((pattern) => patternOf(pattern, ignoresCase)),
      { all: isSet('all'), invert: isSet('invert') },
    ),
    options,
  };
}
