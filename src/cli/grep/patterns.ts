// The patterns of the command line, as the library's search takes them.

import { type FindMatches, longestMatches } from '../../grep/longest-matches.js';
import {
  assertion,
  type Condition,
  checkSize,
  literal,
  type Pattern,
  sequence,
} from '../../grep/pattern/expression.js';
import { EXIT, Failure } from '../failure.js';
import { asBuffer, stringOf } from '../io/names.js';
import { ANCHORS, ExtendedParser, type Parsed } from './extended.js';

export interface PatternFlags {
  extendedRegexp?: boolean;
  ignoreCase?: boolean;
  wordRegexp?: boolean;
  lineRegexp?: boolean;
}

/** An extended one also has the source of a RegExp for `subjectOf` a line. */
export interface CommandPattern extends Pattern {
  source: string;
}

/** What must hold before a match and after it, each with its source. */
function boundsOf({ lineRegexp, wordRegexp }: PatternFlags): [[Condition, string], [Condition, string]] | undefined {
  if (lineRegexp) return [ANCHORS['^'], ANCHORS.$];
  if (!wordRegexp) return undefined;
  return [
    [(before) => before !== 'word', '(?<!\\w)'],
    [(_, after) => after !== 'word', '(?!\\w)'],
  ];
}

/** The flag i would fold more than ASCII. */
function subjectOf(line: Uint8Array, { ignoreCase }: PatternFlags): string {
  const text = asBuffer(line).toString('latin1');
  return ignoreCase ? text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase()) : text;
}

function parse(bytes: Uint8Array, { extendedRegexp, ignoreCase = false }: PatternFlags): [...Parsed, isLoose: boolean] {
  if (!extendedRegexp) return [literal(bytes, ignoreCase), '', false];
  const parser = new ExtendedParser(asBuffer(bytes).toString('latin1'), ignoreCase);
  try {
    return [...parser.parse(), parser.hasBackReference];
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw new Failure(`'${stringOf(bytes)}' is not a regular expression: ${error.message}`, EXIT.usage);
  }
}

export function patternsOf(given: Uint8Array[], flags: PatternFlags): CommandPattern[] {
  checkSize(given.reduce((sum, { length }) => sum + 1 + length, 0));
  const bounds = boundsOf(flags);
  return given.map((bytes) => {
    let [expression, source, isLoose] = parse(bytes, flags);
    if (bounds) {
      const [[opens, opening], [closes, closing]] = bounds;
      expression = sequence([assertion(opens), expression, assertion(closes)]);
      source = `${opening}(?:${source})${closing}`;
    }
    const regexp = isLoose ? new RegExp(source) : undefined;
    return {
      alphabet: 'bytes',
      expression,
      source,
      confirm: regexp && ((line) => regexp.test(subjectOf(line, flags))),
    };
  });
}

/** With back-references, each pattern offers the match that a RegExp prefers, which need not be its longest. */
export function finderOf(patterns: CommandPattern[], flags: PatternFlags): FindMatches {
  if (!patterns.some(({ confirm }) => confirm)) return longestMatches(patterns);
  const regexps = patterns.map(({ source }) => new RegExp(source, 'g'));
  return (line) => {
    const [subject, found] = [subjectOf(line, flags), [] as number[]];
    for (let from = 0; from < subject.length;) {
      const matches = regexps.map((regexp) => Object.assign(regexp, { lastIndex: from }).exec(subject));
      const [best] = matches
        .filter((match) => match !== null)
        .sort((a, b) => a.index - b.index || b[0].length - a[0].length);
      if (!best) break;
      if (best[0] !== '') found.push(best.index, best.index + best[0].length);
      from = best.index + Math.max(1, best[0].length);
    }
    return found;
  };
}
