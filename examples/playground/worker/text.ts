// The Web Worker of one text: it builds the index, edits it, and answers the page's queries.

import { buildIndex, type TextIndex } from 'lzslice';
import { MATCHES_PER_PAGE, type TextMethods } from '../protocol.js';
import { copyText, isReadable } from './files.js';
import { Listing } from './listing.js';
import { around, showMatch } from './matches.js';
import { onProgress, serve } from './serve.js';

let index: TextIndex;
/** The last range asked for, kept so that turning a page does not factorize it again. */
let listing: Listing | undefined;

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
  search({ pattern, page }) {
    const bytes = new TextEncoder().encode(pattern);
    const positions = index.findMatches(bytes, { limit: (page + 1) * MATCHES_PER_PAGE });
    const matches = Array.from(positions.subarray(page * MATCHES_PER_PAGE), (start) => {
      const match = { start, end: start + bytes.length };
      const context = around(match, index.length);
      return { ...showMatch(match, index.extract(context.start, context.end)), line: index.lineAt(start).number };
    });
    return { matches, listed: index.countMatches(bytes), capped: false };
  },
});
