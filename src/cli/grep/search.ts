// Searches an index or a document, and unpacks only the lines that are printed.

import { piecesOf, type Text } from '../slice/text.js';
import type { Listing, Request } from './listing.js';
import { type Match, Matcher } from './matcher.js';
import { scanText } from './scan.js';

/** Matches asked for at once. Each call may pass over the whole index. */
const PAGE = 65_536;

/** Visiting one match through the index costs about as much as unpacking and scanning this many bytes. */
const BYTES_A_VISIT = 1024;

/** A text up to this length is scanned sooner than the tables for a search are made. */
const SHORT_TEXT = 64 * 1024;

/** Some of one pattern's matches, of which those before `next` have been passed. */
interface Page {
  positions: Uint32Array | Float64Array;
  next: number;
}

/** The first match in the page at or after a position, or -1. */
function seek(page: Page, from: number): number {
  while ((page.positions[page.next] ?? from) < from) page.next++;
  return page.positions[page.next] ?? -1;
}

async function* visitMatches(text: Text, pages: Map<Uint8Array, Page>, listing: Listing): AsyncGenerator<Uint8Array> {
  const { shows, patterns } = listing.request;
  const matcher = new Matcher(patterns, (pattern) => (from) => seek(pages.get(pattern) as Page, from));
  async function nextMatch(from: number): Promise<Match> {
    for (const [pattern, page] of pages) {
      if (page.positions.length < PAGE || seek(page, from) >= 0) continue;
      pages.set(pattern, { positions: await text.findMatches(pattern, { start: from, limit: PAGE }), next: 0 });
    }
    return matcher.next(from);
  }
  for (let from = 0; from < text.length && !listing.isComplete; ) {
    let match = await nextMatch(from);
    if (match.start >= text.length) break;
    const line = await text.lineAt(match.start);
    listing.count++;
    if (shows === 'lines') {
      listing.begin(line.number, line.start);
      try {
        for await (const piece of piecesOf(text, line.start, line.end)) {
          listing.add(piece);
          if (listing.isWorthTaking) yield* listing.take();
        }
      } finally {
        listing.endLine();
      }
    }
    while (shows === 'matches' && match.start < line.end) {
      listing.addMatch(line.number, match.start, match.pattern);
      if (listing.isWorthTaking) yield* listing.take();
      match = await nextMatch(match.start + match.pattern.length);
    }
    from = line.end + 1;
  }
  yield* listing.take();
}

/** The first page of each pattern's matches, unless a scan is quicker. Their number then bounds the text's length. */
async function sparseMatches(text: Text, request: Request): Promise<Map<Uint8Array, Page> | undefined> {
  const { patterns, matchesAll, shows, limit } = request;
  if (matchesAll || text.length <= SHORT_TEXT) return undefined;
  const pages = new Map<Uint8Array, Page>();
  for (const pattern of patterns)
    pages.set(pattern, { positions: await text.findMatches(pattern, { limit: PAGE }), next: 0 });
  const most = text.length / BYTES_A_VISIT;
  const visitsLines = shows !== 'matches';
  if (visitsLines && limit <= most) return pages;
  let matches = 0;
  for (const [pattern, { positions }] of pages) {
    if (matches <= most) matches += positions.length < PAGE ? positions.length : await text.countMatches(pattern);
  }
  return matches <= most || (visitsLines && (await text.countLines()) <= most) ? pages : undefined;
}

/** If the text cannot be searched as a whole, `scan` prints the lines up to the fault, and meets it again there. */
export async function* searchText(
  text: Text,
  listing: Listing,
  scan = () => scanText(piecesOf(text), listing),
): AsyncGenerator<Uint8Array> {
  const pages = await sparseMatches(text, listing.request).catch(() => undefined);
  yield* pages ? visitMatches(text, pages, listing) : scan();
}
