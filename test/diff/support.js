// What any diff must be, and the size of a shortest one. Nothing here is shared with the library.

import { strictEqual } from 'node:assert';
import { join, prose, randomInts } from '../support/texts.js';

/** Prose in lines of a few words. */
export const verse = (length, seed = 1) => {
  const next = randomInts(seed);
  return prose(length, seed).map((byte) => (byte === 32 && next(6) === 0 ? 10 : byte));
};

export function tokensOf(bytes, unit) {
  const text = Buffer.from(bytes).toString('latin1');
  return unit === 'byte' ? [...text] : (text.match(/[^\n]*\n|[^\n]+/g) ?? []);
}

/** The fewest tokens to delete and insert, by the textbook's table. */
export function distance(a, b, unit) {
  const [first, second] = [tokensOf(a, unit), tokensOf(b, unit)];
  let row = new Int32Array(second.length + 1);
  for (const token of first) {
    const next = new Int32Array(row.length);
    for (let j = 0; j < second.length; j++) {
      next[j + 1] = token === second[j] ? row[j] + 1 : Math.max(next[j], row[j + 1]);
    }
    row = next;
  }
  return first.length + second.length - 2 * row.at(-1);
}

/** Checks that the differences turn `a` into `b`, and returns how many tokens they delete and insert. */
export function sizeOfDiff(a, b, differences, unit = 'line') {
  const startsLine = (text, position) => position === 0 || position === text.length || text[position - 1] === 10;
  const expectEqualUpTo = (aEnd, bEnd) => strictEqual(Buffer.compare(a.subarray(i, aEnd), b.subarray(j, bEnd)), 0);
  let [i, j, size] = [0, 0, 0];
  for (const [number, { before, after }] of differences.entries()) {
    const what = JSON.stringify({ before, after });
    strictEqual(number === 0 || before.start > i, true, `${what} is not past the last difference`);
    strictEqual(before.end > before.start || after.end > after.start, true, `${what} is empty`);
    expectEqualUpTo(before.start, after.start);
    for (const [text, { start, end }] of [
      [a, before],
      [b, after],
    ]) {
      strictEqual(start <= end && end <= text.length, true, `${what} is no range`);
      if (unit === 'line') strictEqual(startsLine(text, start) && startsLine(text, end), true, `${what} cuts a line`);
      size += unit === 'byte' ? end - start : tokensOf(text.subarray(start, end), unit).length;
    }
    [i, j] = [before.end, after.end];
  }
  expectEqualUpTo(a.length, b.length);
  return size;
}

/** `count` edits as `[start, end, bytes]`, from the last to the first. Each removes and inserts fewer than `size` bytes. */
export function editsOf(length, count, size, seed = 1) {
  const next = randomInts(seed);
  const share = Math.floor(length / count);
  const fresh = verse(count * size, seed + 100);
  return Array.from({ length: count }, (_, i) => {
    const start = i * share + next(share - size);
    return [start, start + next(size), fresh.subarray(i * size, i * size + next(size))];
  }).reverse();
}

export function editedBytes(text, edits) {
  const parts = [];
  let rest = text.length;
  for (const [start, end, bytes] of edits) {
    parts.push(text.subarray(end, rest), bytes);
    rest = start;
  }
  return join(text.subarray(0, rest), ...parts.reverse());
}

export const editedIndex = (index, edits) => edits.reduce((version, edit) => version.replace(...edit), index);

export const sizeOfEdits = (edits) => edits.reduce((sum, [start, end, bytes]) => sum + end - start + bytes.length, 0);
