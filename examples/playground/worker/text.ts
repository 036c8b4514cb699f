// The Web Worker of one text: it builds the index, edits it, and answers the page's queries.

import { buildIndex, type Range, type TextIndex } from 'lzslice';
import { expressionOf } from '../expression.js';
import { MATCHES_PER_PAGE, type ShownMatch, type TextMethods } from '../protocol.js';
import { copyText, isReadable } from './files.js';
import { findInLines } from './in-lines.js';
import { Listing } from './listing.js';
import { around, listMatches, showMatch } from './matches.js';
import { onProgress, serve } from './serve.js';

let index: TextIndex;
/** The last range asked for, kept so that turning a page does not factorize it again. */
let listing: Listing | undefined;

function show({ start, end }: Range): ShownMatch {
  const context = around({ start, end }, index.length);
  return { ...showMatch({ start, end }, index.extract(context.start, context.end)), line: index.lineAt(start).number };
}

serve<TextMethods>({
  async build({ file, backend }) {
    index = await buildIndex(file, { backend, onProgress }).catch(async (error) => {
      if (await isReadable(file)) throw error;
      // The browser's own message is "network error".
      throw new Error('This file cannot be read. If it has changed on the disk, choose it again.');
    });
    return { byteLength: index.byteLength };
  },
  copy: () => copyText(index),
  profile: (options) => index.profile(options),
  factors({ query, place }) {
    if (!listing?.answers(query)) listing = new Listing(index, query);
    return listing.page(place);
  },
  compress: ({ start, end, ...options }) => new Blob([index.compress(start, end, options)]),
  edit({ start, end, bytes }) {
    const began = performance.now();
    const old = index;
    index = old.replace(start, end, bytes);
    old.dispose();
    listing = undefined;
    return { byteLength: index.byteLength, milliseconds: performance.now() - began };
  },
  async search(search) {
    const { pattern, page } = search;
    const expression = expressionOf(search);
    if (expression) return listMatches(findInLines(index, expression), page, show);
    const bytes = new TextEncoder().encode(pattern);
    const positions = index.findMatches(bytes, { limit: (page + 1) * MATCHES_PER_PAGE });
    const shown = positions.subarray(page * MATCHES_PER_PAGE);
    const matches = Array.from(shown, (start) => show({ start, end: start + bytes.length }));
    return { matches, listed: index.countMatches(bytes), capped: false };
  },
});
