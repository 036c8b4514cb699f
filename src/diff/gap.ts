// A gap is a range of each text that is still to be compared. What lies between two gaps is equal.

import type { Range } from '../base/types.js';
import type { Difference } from './types.js';

export type Gap = Difference;

/** Equal bytes, from `a` on in the first text and from `b` on in the second. */
export interface Match {
  a: number;
  b: number;
  length: number;
}

export const lengthOf = ({ start, end }: Range): number => end - start;
export const shorterOf = ({ before, after }: Gap): number => Math.min(lengthOf(before), lengthOf(after));
export const longerOf = ({ before, after }: Gap): number => Math.max(lengthOf(before), lengthOf(after));

/** Whether one side is so much the longer that reading it could shorten the diff by next to nothing. */
export const isLopsided = (gap: Gap): boolean => shorterOf(gap) <= Math.floor(longerOf(gap) / 2 ** 20);

export function gapOf(aStart: number, aEnd: number, bStart: number, bEnd: number): Gap {
  return { before: { start: aStart, end: aEnd }, after: { start: bStart, end: bEnd } };
}

/** Without so many bytes at its start and its end. Negative counts widen it. */
export function narrowed({ before, after }: Gap, head: number, tail: number): Gap {
  return gapOf(before.start + head, before.end - tail, after.start + head, after.end - tail);
}

/** What ascending matches leave of a gap. */
export function between({ before, after }: Gap, matches: Match[]): Gap[] {
  const gaps: Gap[] = [];
  let [aStart, bStart] = [before.start, after.start];
  for (const { a, b, length } of [...matches, { a: before.end, b: after.end, length: 0 }]) {
    if (a > aStart || b > bStart) gaps.push(gapOf(aStart, a, bStart, b));
    [aStart, bStart] = [a + length, b + length];
  }
  return gaps;
}
