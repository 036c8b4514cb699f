// Short strings of which every match of a pattern has one, for assembly/structures/matching/needles.ts.

import { MOST_NEEDLES, NEEDLE_BYTES } from 'bridge:grep';
import type { CharSet } from './chars.js';
import type { Expression, Pattern } from './expression.js';

/** Each of its bytes is one of a set. */
type Needle = CharSet[];

interface Choice {
  needles: Needle[];
  /** About how many positions of a text start one. */
  share: number;
}

const NONE: Choice = { needles: [], share: Infinity };

/** Text is taken to have so many likely bytes. Needles that would be met more often than this share are no help. */
const [LIKELY_BYTES, MOST_SHARE] = [32, 1 / 4000];

const shareOf = (set: CharSet): number =>
  Math.min(1, set.reduce((sum, [low, high]) => sum + high - low + 1, 0) / LIKELY_BYTES);

const rarest = (choices: Choice[]): Choice => choices.reduce((a, b) => (b.share < a.share ? b : a), NONE);

function anyOf(choices: Choice[]): Choice {
  const needles = choices.flatMap((choice) => choice.needles);
  return needles.length > MOST_NEEDLES ? NONE : { needles, share: choices.reduce((sum, { share }) => sum + share, 0) };
}

/** What a match is made of, one after another. */
function itemsOf(expression: Expression): Expression[] {
  if (expression.kind === 'sequence' || (expression.kind === 'choice' && expression.parts.length === 1)) {
    return expression.parts.flatMap(itemsOf);
  }
  if (expression.kind !== 'repeat' || expression.min === 0) return [expression];
  const { body, min } = expression;
  const copies = Array.from({ length: body.kind === 'chars' ? Math.min(min, NEEDLE_BYTES) : 1 }, () => body);
  const rest = copies.length === expression.max ? [] : [{ ...expression, min: 0 }];
  return [...copies.flatMap(itemsOf), ...rest];
}

/** A character up to `lastByte` is one byte. */
function choiceOf(expression: Expression, lastByte: number): Choice {
  let best = NONE;
  let needle: Needle = [];
  for (const item of itemsOf(expression)) {
    const isByte = item.kind === 'chars' && (item.set.at(-1)?.[1] ?? 0) <= lastByte;
    needle = isByte ? [...needle, item.set].slice(-NEEDLE_BYTES) : [];
    best = rarest([best, { needles: [needle], share: needle.reduce((share, set) => share * shareOf(set), 1) }]);
    if (item.kind === 'choice' && item.parts.length <= MOST_NEEDLES) {
      best = rarest([best, anyOf(item.parts.map((part) => choiceOf(part, lastByte)))]);
    }
  }
  return best;
}

/** By offset in a needle and by byte, a bit for each needle that allows it. There is none if needles would not pay. */
export function needlesOf(patterns: Pattern[], all: boolean): Uint8Array | undefined {
  if (!all && patterns.length > MOST_NEEDLES) return undefined;
  const choices = patterns.map(({ expression, alphabet }) => choiceOf(expression, alphabet === 'bytes' ? 0xff : 0x7f));
  const { needles, share } = all ? rarest(choices) : anyOf(choices);
  if (share > MOST_SHARE) return undefined;
  const table = new Uint8Array(256 * NEEDLE_BYTES);
  for (const [bit, needle] of needles.entries()) {
    for (let offset = 0; offset < NEEDLE_BYTES; offset++) {
      for (const [low, high] of needle[offset] ?? [[0, 0xff]]) {
        for (let byte = low; byte <= high; byte++) (table[256 * offset + byte] as number) |= 1 << bit;
      }
    }
  }
  return table;
}
