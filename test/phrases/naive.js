// The definitions of the schemes of `phrases`, by searching.

import { deepStrictEqual, ok } from 'node:assert';

/** The lengths of the phrases. */
export function naivePhrases(text, start, end, { scheme = 'lz77', base = { start: 0, end: 0 } } = {}) {
  const range = Buffer.from(text.subarray(start, end));
  const context = Buffer.from(text.subarray(base.start, base.end));
  const lengths = [];
  for (let position = 0; position < range.length; position += lengths.at(-1)) {
    const occurs = (length) => {
      const prefix = range.subarray(position, position + length);
      if (prefix.length < length) return false;
      return context.includes(prefix) || (scheme !== 'relative' && range.indexOf(prefix) < position);
    };
    let [longest, stride] = [0, 1];
    for (; occurs(longest + stride); stride *= 2) longest += stride;
    for (; stride >= 1; stride /= 2) if (occurs(longest + stride)) longest += stride;
    lengths.push(Math.min(range.length - position, scheme === 'lz76' ? longest + 1 : Math.max(longest, 1)));
  }
  return lengths;
}

/** Each source must be one that the scheme allows, and hold the bytes that are copied from it. */
export function assertTrueCopies(text, start, end, { scheme = 'lz77', base } = {}, { lengths, sources }) {
  const bytes = Buffer.from(text.buffer, text.byteOffset, text.length);
  let position = start;
  for (const [i, length] of lengths.entries()) {
    const source = sources[i];
    const isCopy = (count) =>
      count > 0 &&
      ((scheme !== 'relative' && source >= start && source < position) ||
        (source >= base?.start && source + count <= base.end)) &&
      bytes.compare(bytes, source, source + count, position, position + count) === 0;
    if (source === -1) {
      const seen = bytes.subarray(start, scheme === 'relative' ? start : position);
      const context = bytes.subarray(base?.start ?? 0, base?.end ?? 0);
      ok(length === 1 && !seen.includes(bytes[position]) && !context.includes(bytes[position]), `phrase ${i}`);
    } else if (scheme === 'lz76')
      ok(isCopy(length - 1) || (position + length === end && isCopy(length)), `phrase ${i}`);
    else ok(isCopy(length), `phrase ${i}`);
    position += length;
  }
  deepStrictEqual(position, end);
}
