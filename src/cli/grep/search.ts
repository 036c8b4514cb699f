// Fills a listing with what the library's search finds in one text.

import type { Text } from '../../grep/text/text.js';
import type { Listing } from './listing.js';

/** Lines are only counted, unless they are printed or the caller `needsPlace` of the last. */
export async function* searchText(text: Text, listing: Listing, needsPlace = false): AsyncGenerator<Uint8Array> {
  const { request } = listing;
  if (request.shows !== 'lines' && !needsPlace) {
    listing.count = await request.search.count(text, request.limit);
    return;
  }
  try {
    for await (const lines of request.search.lines(text, request)) {
      // Lines cannot be numbered after a loss.
      if (request.withNumber && Number.isNaN(lines[0]?.number)) break;
      for (const line of lines) listing.addLine(line);
      if (lines.length === 0 || listing.isWorthTaking) yield* listing.take();
    }
  } catch (error) {
    yield* listing.take();
    throw error;
  }
}
