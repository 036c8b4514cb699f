// Counts and finds line ends in plain text, 16 bytes at a time. Both may load 15 bytes more than they use.

import { countSteps } from '../../base/steps';

const LINE_END: i8 = 10;

/** A bit for each line end among 16 bytes. */
export function lineEndsAt(text: usize): u32 {
  countSteps(1);
  return i8x16.bitmask(i8x16.eq(v128.load(text), i8x16.splat(LINE_END)));
}

export function countLineEnds(text: usize, size: u32): u32 {
  let count: u32 = 0;
  for (; size >= 16; size -= 16, text += 16) count += popcnt(lineEndsAt(text));
  return count + popcnt(lineEndsAt(text) & ((1 << size) - 1));
}

/** The offset of the line end that has `before` others before it. The text has that many. */
export function findLineEnd(text: usize, before: u32): u32 {
  let offset: u32 = 0;
  let ends = lineEndsAt(text);
  while (popcnt(ends) <= before) {
    before -= popcnt(ends);
    offset += 16;
    ends = lineEndsAt(text + offset);
  }
  for (; before > 0; before--) ends &= ends - 1;
  return offset + ctz(ends);
}
