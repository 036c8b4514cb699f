// Turns a RegExp into an expression. Look-around, back-references and properties of strings are not regular, or have no
// list of their members, so they become something looser, and the RegExp itself confirms each line.

import { type AST, RegExpParser } from '@eslint-community/regexpp';
import { LzsliceError } from '../../base/errors.js';
import { LAST_POINT, span } from './chars.js';
import {
  assertion,
  byte,
  chars,
  checkDepth,
  checkSize,
  choice,
  type Expression,
  type Pattern,
  repeat,
  type Side,
  sequence,
} from './expression.js';
import { hasCase, probe } from './probe.js';

interface Flags {
  ignoreCase: boolean;
  multiline: boolean;
  dotAll: boolean;
  unicode: '' | 'u' | 'v';
}

/** What a class names, at any depth. */
interface Members {
  points: number[];
  strings: AST.StringAlternative[];
  properties: AST.UnicodePropertyCharacterSet[];
}

const flagsOf = ({ ignoreCase, dotAll, unicode }: Flags): string =>
  (ignoreCase ? 'i' : '') + (dotAll ? 's' : '') + unicode;

function character(point: number, flags: Flags): Expression {
  if (!flags.ignoreCase || !hasCase(point)) return point < 256 ? byte(point, false) : chars(span(point));
  const digits = point.toString(16).padStart(4, '0');
  return probe(flags.unicode ? `\\u{${digits}}` : `\\u${digits}`, flagsOf(flags), [point]);
}

function collect(node: AST.Node, members: Members): Members {
  if (node.type === 'Character') members.points.push(node.value);
  else if (node.type === 'CharacterClassRange') members.points.push(node.min.value, node.max.value);
  else if (node.type === 'CharacterSet' && node.kind === 'property') members.properties.push(node);
  else if (node.type === 'StringAlternative' && node.elements.length !== 1) members.strings.push(node);
  else if (node.type === 'ExpressionCharacterClass') collect(node.expression, members);
  else if ('left' in node) for (const side of [node.left, node.right]) collect(side, members);
  else if ('elements' in node) for (const element of node.elements) collect(element, members);
  else if ('alternatives' in node) for (const alternative of node.alternatives) collect(alternative, members);
  return members;
}

function boundary(node: AST.BoundaryAssertion, { ignoreCase, unicode, multiline }: Flags): Expression {
  const isWord = (side: Side): boolean => side === 'word' || (side === 'folded' && ignoreCase && unicode !== '');
  const isEdge = (side: Side): boolean => side === 'edge' || (side === 'terminator' && multiline);
  if (node.kind === 'word') return assertion((before, after) => (isWord(before) === isWord(after)) === node.negate);
  return assertion((before, after) => isEdge(node.kind === 'start' ? before : after));
}

function modified(flags: Flags, modifiers: AST.Modifiers | null): Flags {
  const changed = { ...flags };
  for (const name of ['ignoreCase', 'multiline', 'dotAll'] as const) {
    changed[name] = (flags[name] || modifiers?.add[name] === true) && !modifiers?.remove?.[name];
  }
  return changed;
}

class Converter {
  isLoose = false;

  alternatives(alternatives: AST.Alternative[], flags: Flags, depth: number): Expression {
    checkDepth(depth);
    return choice(alternatives.map(({ elements }) => sequence(elements.map((e) => this.#element(e, flags, depth)))));
  }

  #element(node: AST.Element, flags: Flags, depth: number): Expression {
    switch (node.type) {
      case 'Character':
        return character(node.value, flags);
      case 'Quantifier':
        return repeat(this.#element(node.element, flags, depth), node.min, node.max);
      case 'CapturingGroup':
        return this.alternatives(node.alternatives, flags, depth + 1);
      case 'Group':
        return this.alternatives(node.alternatives, modified(flags, node.modifiers), depth + 1);
      case 'Assertion':
        return 'alternatives' in node ? this.#loosely(0) : boundary(node, flags);
      case 'Backreference':
        return this.#loosely(Infinity);
      default:
        return this.#characterClass(node, flags);
    }
  }

  #loosely(mostChars: number): Expression {
    this.isLoose = true;
    return repeat(chars(span(0, LAST_POINT)), 0, mostChars);
  }

  #characterClass(node: AST.Node, flags: Flags): Expression {
    const { points, strings, properties } = collect(node, { points: [], strings: [], properties: [] });
    if (properties.some((property) => property.strings)) return this.#loosely(Infinity);
    const singles = probe(node.raw, flagsOf(flags), properties.length > 0 ? undefined : points);
    if (strings.length === 0) return singles;
    const whole = new RegExp(`^${node.raw}$`, flagsOf(flags));
    const kept = strings
      .map(({ elements }) => elements.map(({ value }) => value))
      .filter((string) => whole.test(string.map((point) => String.fromCodePoint(point)).join('')));
    return choice([singles, ...kept.map((string) => sequence(string.map((point) => character(point, flags))))]);
  }
}

function parse(source: string, { unicode }: Flags): AST.Pattern {
  try {
    return new RegExpParser().parsePattern(source, 0, source.length, {
      unicode: unicode === 'u',
      unicodeSets: unicode === 'v',
    });
  } catch (cause) {
    if (!(cause instanceof SyntaxError)) checkDepth(Infinity);
    throw new LzsliceError('UNSUPPORTED', `the regular expression has syntax that is too new: ${cause}`, { cause });
  }
}

/** Whether it matches the empty string between two characters that are neither part of a word nor line terminators. */
function matchesBetween(expression: Expression): boolean {
  if (expression.kind === 'chars') return false;
  if (expression.kind === 'assertion') return expression.holds('other', 'other');
  if (expression.kind === 'repeat') return expression.min === 0 || matchesBetween(expression.body);
  return expression.parts[expression.kind === 'choice' ? 'some' : 'every'](matchesBetween);
}

/** Even with the flag u, V8 finds an empty match between the two halves of a surrogate pair. */
function withSplitPairs(expression: Expression): Expression {
  const splits = matchesBetween(expression) && /\B/u.test('a\u{10000}a');
  return splits ? choice([expression, chars(span(0x10000, LAST_POINT))]) : expression;
}

export function patternOfRegExp({ source, flags: given }: RegExp, ignoresCase: boolean): Pattern {
  checkSize(source.length);
  const letters = ignoresCase && !given.includes('i') ? `${given}i` : given;
  const flags: Flags = {
    ignoreCase: letters.includes('i'),
    multiline: letters.includes('m'),
    dotAll: letters.includes('s'),
    unicode: letters.includes('v') ? 'v' : letters.includes('u') ? 'u' : '',
  };
  const converter = new Converter();
  const body = converter.alternatives(parse(source, flags).alternatives, flags, 0);
  const placed = letters.includes('y') ? sequence([assertion((before) => before === 'edge'), body]) : body;
  const expression = flags.unicode ? withSplitPairs(placed) : placed;
  const alphabet = flags.unicode ? 'points' : 'units';
  if (!converter.isLoose) return { alphabet, expression };
  const [regexp, decoder] = [new RegExp(source, letters), new TextDecoder('utf-8', { ignoreBOM: true })];
  // Unlike `test`, `search` starts at 0 whatever the flags g and y have left behind.
  return { alphabet, expression, confirm: (line) => decoder.decode(line).search(regexp) >= 0 };
}

/** A string in any case, as the flags iu fold it. */
export function patternOfAnyCase(text: string): Pattern {
  checkSize(text.length);
  const flags: Flags = { ignoreCase: true, multiline: false, dotAll: false, unicode: 'u' };
  const known = new Map<string, Expression>();
  const parts = Array.from(text, (char) => {
    if (!known.has(char)) known.set(char, character(char.codePointAt(0) as number, flags));
    return known.get(char) as Expression;
  });
  return { alphabet: 'points', expression: sequence(parts) };
}
