// Finds the matches of a regular expression. `grep` gives the lines that have some, and the runtime places them.

import { grep, type Where } from 'lzslice/grep';
import { type Found, LINE_REACH } from './matches.js';

const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

/** The number of bytes that decode to the first `units` UTF-16 units. They need not be valid UTF-8. */
function bytesOf(bytes: Uint8Array, units: number): number {
  let [low, high] = [0, Math.min(bytes.length, 3 * units)];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (decoder.decode(bytes.subarray(0, middle)).length <= units) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Leaves out empty matches, unless a line has no other. A long match is cut to what is shown of a line. */
export async function* findInLines(where: Where, expression: RegExp, signal?: AbortSignal): AsyncGenerator<Found> {
  for await (const { name, start, bytes } of grep(where, expression, { signal })) {
    const text = decoder.decode(bytes);
    let [unit, byte] = [0, 0];
    const advance = (to: number): number => {
      byte += text.length === bytes.length ? to - unit : bytesOf(bytes.subarray(byte), to - unit);
      unit = to;
      return start + byte;
    };
    let first: number | undefined;
    for (const { index, 0: matched } of text.matchAll(expression)) {
      first ??= index;
      if (matched === '') continue;
      const from = advance(index);
      yield { name, start: from, end: Math.min(advance(index + matched.length), from + LINE_REACH) };
    }
    if (unit === 0) yield { name, start: advance(first ?? 0), end: start + byte };
  }
}
