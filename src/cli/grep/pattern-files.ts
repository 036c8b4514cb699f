// The patterns of -e and -f, as exact bytes. GNU grep takes them so, and a note says where that would mislead.

import { utf16Of } from '../caveats.js';
import { formatOf } from '../formats.js';
import { withInput } from '../io/input.js';
import { note } from '../io/messages.js';
import { asBuffer, bytesOf } from '../io/names.js';
import { collect } from '../io/pieces.js';

const PATTERN_FILE_LIMIT = { bytes: 16 * 1024 * 1024, scope: 'for a file of patterns' };

/** By what a file's Latin-1 has: what that does to its patterns, and the remedy. */
const CAVEATS: [RegExp, string][] = [
  [/\r/, "has CR in its line ends, which each pattern then includes; tr -s '\\r' '\\n' drops it"],
  [/^\xef\xbb\xbf/, 'starts with a byte-order mark, which its first pattern then includes; tail -c +4 drops it'],
  [/[^\n]\n\n|^\n+[^\n]/, 'has an empty line, which is a pattern that every line has; grep . drops it'],
  [/\S[ \t]+$/m, "has a line that ends in a blank, which its pattern then includes; sed 's/[[:blank:]]*$//' drops it"],
];

function caveatOf(bytes: Buffer, text: string): string | undefined {
  const [format, encoding] = [formatOf(bytes), utf16Of(bytes)];
  if (format) return `is ${format.what}, and is read as it is; for its patterns, pipe in ${format.unpack}`;
  if (encoding) return `is UTF-16, and so are its patterns; for UTF-8, pipe in iconv -f ${encoding} -t UTF-8`;
  return CAVEATS.find(([sign]) => sign.test(text))?.[1];
}

/** A line end separates two patterns, except at the end of a file. */
export async function gatherPatterns(given: string[], files: string[]): Promise<Buffer[]> {
  const lists = given.map((pattern) => bytesOf(pattern).toString('latin1'));
  for (const file of files) {
    await withInput(file, async (input) => {
      const bytes = asBuffer(await collect(input.read(), PATTERN_FILE_LIMIT));
      const text = bytes.toString('latin1');
      const caveat = caveatOf(bytes, text);
      if (caveat) await note(input.name, caveat);
      if (text !== '') lists.push(text.replace(/\n$/, ''));
    });
  }
  return Array.from(new Set(lists.flatMap((list) => list.split('\n'))), (pattern) => Buffer.from(pattern, 'latin1'));
}
