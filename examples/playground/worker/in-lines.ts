// Finds the matches of a regular expression. `grep` gives the lines that have some, and the runtime places them.

import { buildIndex } from 'lzslice';
import { grep, type Where } from 'lzslice/grep';
import { type Found, LINE_REACH } from './matches.js';

const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

/** The matches in a line, by the indexes of its string. Empty ones are left out, unless the line has no other. */
function* matchesIn(text: string, expression: RegExp): Generator<[start: number, end: number]> {
  let [first, isFound] = [Number.POSITIVE_INFINITY, false];
  for (const { index, 0: matched } of text.matchAll(expression)) {
    first = Math.min(first, index);
    if (matched === '') continue;
    isFound = true;
    yield [index, index + matched.length];
  }
  if (!isFound) yield first > text.length ? [0, 0] : [first, first];
}

/** A long match is cut to what is shown of a line. */
export async function* findInLines(where: Where, expression: RegExp, signal?: AbortSignal): AsyncGenerator<Found> {
  for await (const { name, start, bytes } of grep(where, expression, { signal })) {
    const text = decoder.decode(bytes);
    const line = text.length === bytes.length ? undefined : await buildIndex(bytes, { signal });
    try {
      for (const match of matchesIn(text, expression)) {
        const [from = 0, to = 0] = match.map((index) => start + (line?.byteOffset(index) ?? index));
        yield { name, start: from, end: Math.min(to, from + LINE_REACH) };
      }
    } finally {
      line?.dispose();
    }
  }
}
