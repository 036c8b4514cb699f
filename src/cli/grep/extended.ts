// Parses POSIX extended regular expressions, with GNU's additions, as the C locale has them: a character is a byte.

import { type CharSet, inBothCases, rangesOf, span, subtract, union } from '../../grep/pattern/chars.js';
import {
  assertion,
  byte,
  type Condition,
  chars,
  checkDepth,
  choice,
  type Expression,
  repeat,
  sequence,
} from '../../grep/pattern/expression.js';

/** An expression, which is looser if there are back-references, and the source of a RegExp for a line in Latin-1. */
export type Parsed = [expression: Expression, source: string];

const MAX_REPEATS = 32_767;

/** The first and the last character of each range. */
const CLASSES = new Map(
  Object.entries({
    alnum: '09AZaz',
    alpha: 'AZaz',
    blank: '\t\t  ',
    cntrl: '\0\x1f\x7f\x7f',
    digit: '09',
    graph: '!~',
    lower: 'az',
    print: ' ~',
    punct: '!/:@[`{~',
    space: '\t\r  ',
    upper: 'AZ',
    xdigit: '09AFaf',
  }),
);

const SHORTHANDS = new Map(Object.entries({ w: '09AZ__az', s: '\t\r  ' }));

export const ANCHORS = {
  '^': [(before) => before === 'edge', '^'],
  $: [(_, after) => after === 'edge', '$'],
  '\\`': [(before) => before === 'edge', '^'],
  "\\'": [(_, after) => after === 'edge', '$'],
  '\\b': [(before, after) => (before === 'word') !== (after === 'word'), '\\b'],
  '\\B': [(before, after) => (before === 'word') === (after === 'word'), '\\B'],
  '\\<': [(before, after) => before !== 'word' && after === 'word', '\\b(?=\\w)'],
  '\\>': [(before, after) => before === 'word' && after !== 'word', '\\b(?!\\w)'],
} satisfies Record<string, [Condition, string]>;

const ANY: CharSet = span(0, 0xff);

const escaped = (value: number): string => `\\x${value.toString(16).padStart(2, '0')}`;
const sourceOf = (set: CharSet): string => `[${set.map((range) => range.map(escaped).join('-')).join('')}]`;

export class ExtendedParser {
  hasBackReference = false;
  readonly #pattern: string;
  readonly #ignoresCase: boolean;
  #at = 0;
  #groups = 0;
  readonly #closedGroups = new Set<number>();

  /** Each character of the pattern stands for a byte. */
  constructor(pattern: string, ignoresCase: boolean) {
    this.#pattern = pattern;
    this.#ignoresCase = ignoresCase;
  }

  /** Throws a SyntaxError that says what is wrong. */
  parse(depth = 0): Parsed {
    checkDepth(depth);
    const branches: Parsed[] = [];
    do {
      const terms: Parsed[] = [];
      while (!['', '|', depth > 0 ? ')' : ''].includes(this.#pattern.charAt(this.#at))) terms.push(this.#term(depth));
      branches.push([sequence(terms.map(([term]) => term)), terms.map(([, source]) => source).join('')]);
    } while (this.#take(/\|/y));
    return [choice(branches.map(([branch]) => branch)), branches.map(([, source]) => source).join('|')];
  }

  #take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.#at;
    const match = token.exec(this.#pattern);
    if (match) this.#at = token.lastIndex;
    return match;
  }

  /** A repeat that follows nothing repeats the empty string. */
  #term(depth: number): Parsed {
    let bounds = this.#bounds();
    let [expression, source]: Parsed = bounds ? [sequence([]), ''] : this.#atom(depth);
    for (bounds ??= this.#bounds(); bounds; bounds = this.#bounds()) {
      const [min, max] = bounds;
      checkDepth(++depth);
      [expression, source] = [repeat(expression, min, max), `(?:${source}){${min},${max === Infinity ? '' : max}}`];
    }
    return [expression, source];
  }

  /** A brace that begins no interval is an ordinary character. */
  #bounds(): [min: number, max: number] | undefined {
    const [token, low, comma, high] = this.#take(/[*+?]|\{(\d*)(,?)(\d*)\}/y) ?? [];
    if (token === undefined) return undefined;
    if (low === undefined) return [Number(token === '+'), token === '?' ? 1 : Infinity];
    const [min, max] = [Number(low), comma ? Number(high || Infinity) : Number(low)];
    if (token === '{}' || min > max) throw new SyntaxError(`${token} is not a valid number of repeats`);
    if (Math.max(min, Number(high)) > MAX_REPEATS) throw new SyntaxError(`${token} is above ${MAX_REPEATS} repeats`);
    return [min, max];
  }

  #atom(depth: number): Parsed {
    const token = (this.#take(/\\?./sy) as RegExpExecArray)[0];
    if (token === '(') return this.#group(depth);
    if (token === '[') return this.#bracket();
    if (token === '.') return [chars(ANY), '[^]'];
    if (token === '\\') throw new SyntaxError('it ends with a backslash');
    if (Object.hasOwn(ANCHORS, token)) {
      const [holds, source] = ANCHORS[token as keyof typeof ANCHORS];
      return [assertion(holds), source];
    }
    const letter = token.charAt(1);
    const shorthand = SHORTHANDS.get(letter.toLowerCase());
    if (shorthand) return this.#oneOf(rangesOf(shorthand), letter < 'a');
    if (letter >= '1' && letter <= '9') {
      if (!this.#closedGroups.has(Number(letter))) throw new SyntaxError(`${token} refers to no group before it`);
      this.hasBackReference = true;
      return [repeat(chars(ANY), 0, Infinity), `(?:${token})`];
    }
    const value = token.charCodeAt(token.length - 1);
    return [byte(value, this.#ignoresCase), this.#oneOf(span(value), false)[1]];
  }

  #group(depth: number): Parsed {
    const number = ++this.#groups;
    const [expression, source] = this.parse(depth + 1);
    if (!this.#take(/\)/y)) throw new SyntaxError('a ( is not closed');
    this.#closedGroups.add(number);
    return [expression, `(${source})`];
  }

  #oneOf(members: CharSet, isNegated: boolean): Parsed {
    const folded = this.#ignoresCase ? inBothCases(members) : members;
    const set = isNegated ? subtract(ANY, folded) : folded;
    return [chars(set), sourceOf(set)];
  }

  #bracket(): Parsed {
    const isNegated = this.#take(/\^/y) !== null;
    const [bare] = this.#take(/:[a-z]+:\]/y) ?? [];
    if (bare) throw new SyntaxError(`a class is written [[${bare}], and not [${bare}`);
    const sets: CharSet[] = [];
    while (sets.length === 0 || !this.#take(/\]/y)) {
      const low = this.#member();
      const high = this.#take(/-(?!\])/y) ? this.#member() : undefined;
      if (high === undefined) sets.push(typeof low === 'number' ? span(low) : low);
      else if (typeof low === 'number' && typeof high === 'number' && low <= high && !this.#take(/-(?!\])/y)) {
        sets.push(span(low, high));
      } else throw new SyntaxError('a range in [ ] has a wrong end');
    }
    return this.#oneOf(union(...sets), isNegated);
  }

  #member(): number | CharSet {
    const [token, kind, name = ''] = this.#take(/\[([:.=])(.*?)\1\]|(?!\[[:.=])./sy) ?? [];
    if (token === undefined) throw new SyntaxError('a [ is not closed');
    if (kind === undefined) return token.charCodeAt(0);
    const ends = kind === ':' ? CLASSES.get(name) : name.length === 1 ? name + name : undefined;
    if (!ends) throw new SyntaxError(`${token} names no ${kind === ':' ? 'class' : 'character'}`);
    return kind === '.' ? name.charCodeAt(0) : rangesOf(ends);
  }
}
