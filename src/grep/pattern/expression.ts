// A regular expression as a tree, whatever syntax it was written in.

import { LzsliceError } from '../../base/errors.js';
import { type CharSet, inBothCases, span } from './chars.js';

/** What a line is read as: its bytes, or the code units or code points that they decode to as UTF-8. */
export type Alphabet = 'bytes' | 'units' | 'points';

/** What lies on one side of a position. `edge` is the line's start or end, and `folded` is ſ or the Kelvin sign. */
export const SIDES = ['other', 'word', 'folded', 'terminator', 'edge'] as const;

export type Side = (typeof SIDES)[number];

export type Condition = (before: Side, after: Side) => boolean;

export type Expression =
  | { kind: 'chars'; set: CharSet }
  | { kind: 'assertion'; holds: Condition }
  | { kind: 'sequence' | 'choice'; parts: readonly Expression[] }
  | { kind: 'repeat'; body: Expression; min: number; max: number };

export interface Pattern {
  alphabet: Alphabet;
  expression: Expression;
  /** If it has this, the expression is looser than the pattern, and this decides on the lines that match it. */
  confirm?: ((line: Uint8Array) => boolean) | undefined;
}

export const chars = (set: CharSet): Expression => ({ kind: 'chars', set });
export const assertion = (holds: Condition): Expression => ({ kind: 'assertion', holds });
export const sequence = (parts: readonly Expression[]): Expression => ({ kind: 'sequence', parts });
export const choice = (parts: readonly Expression[]): Expression => ({ kind: 'choice', parts });
export const repeat = (body: Expression, min: number, max: number): Expression => ({ kind: 'repeat', body, min, max });

/** Equal bytes have the same set, so that literals share their prefixes in the automaton. */
const singleBytes: Expression[] = [];

export function byte(value: number, ignoresCase: boolean): Expression {
  const folds = ignoresCase && (value | 32) >= 97 && (value | 32) <= 122;
  const key = folds ? 256 + (value | 32) : value;
  singleBytes[key] ??= chars(folds ? inBothCases(span(value)) : span(value));
  return singleBytes[key];
}

export function literal(bytes: Uint8Array, ignoresCase: boolean): Expression {
  checkSize(bytes.length);
  return sequence(Array.from(bytes, (value) => byte(value, ignoresCase)));
}

/** Of all the patterns of a search together. */
const MAX_SIZE = 2_000_000;

/** Its characters, ranges and operators, once each counted repeat is written out. */
export function sizeOf(expression: Expression): number {
  switch (expression.kind) {
    case 'chars':
      return Math.max(1, expression.set.length);
    case 'assertion':
      return 1;
    case 'repeat': {
      const { body, min, max } = expression;
      return 1 + sizeOf(body) * Math.max(1, Number.isFinite(max) ? max : min);
    }
    default:
      return expression.parts.reduce((sum, part) => sum + sizeOf(part), 1);
  }
}

export function checkSize(size: number): void {
  if (size <= MAX_SIZE) return;
  const found = `the patterns have at least ${size} characters and ranges once their repeats are written out`;
  throw new LzsliceError('TOO_LARGE', `${found}, and the limit is ${MAX_SIZE}`);
}

/** The trees are walked by recursion. */
const MAX_DEPTH = 250;

export function checkDepth(depth: number): void {
  if (depth <= MAX_DEPTH) return;
  throw new LzsliceError('TOO_LARGE', `the pattern nests its groups too deeply: the limit is ${MAX_DEPTH} levels`);
}
