// `grep` on a collection, whose documents stand for files. Documents without a match are never unpacked.

import type { Collection, DocumentInfo } from '../../collection.js';
import { Listing, type Request } from '../grep/listing.js';
import type { Printer } from '../grep/printer.js';
import { scanText } from '../grep/scan.js';
import { LINE_END, PIECE_BYTES } from '../io/pieces.js';
import { isUrl, publicUrl } from '../io/urls.js';
import { extractPieces, type Queries } from '../slice/indexed.js';
import { queriesOf } from './document.js';
import { findDocument, withCollection } from './open.js';

/** The first read around a match. Later ones are longer. */
const LINE_GUESS = 1024;

/** A document with more matches than one in this many bytes is scanned. */
const BYTES_A_VISIT = 16 * 1024;

async function lineStart(text: Queries, position: number): Promise<number> {
  for (let end = position, size = LINE_GUESS; end > 0; end -= size, size = Math.min(2 * size, PIECE_BYTES)) {
    const start = Math.max(0, end - size);
    const lineEnd = (await text.extract(start, end)).lastIndexOf(LINE_END);
    if (lineEnd >= 0) return start + lineEnd + 1;
  }
  return 0;
}

/** Scans only the lines that hold these positions. It cannot number them. */
async function* visitLines(
  text: Queries,
  length: number,
  positions: number[],
  listing: Listing,
): AsyncGenerator<Uint8Array> {
  let at = 0;
  async function* restOfLine(): AsyncGenerator<Uint8Array> {
    for (let size = LINE_GUESS, ended = false; !ended && at < length; size = Math.min(2 * size, PIECE_BYTES)) {
      const piece = await text.extract(at, Math.min(length, at + size));
      const taken = piece.indexOf(LINE_END) + 1 || piece.length;
      ended = piece[taken - 1] === LINE_END;
      at += taken;
      yield piece.subarray(0, taken);
    }
  }
  for (const position of positions) {
    if (position < at || listing.isComplete) continue;
    at = listing.request.shows === 'lines' ? await lineStart(text, position) : position;
    yield* scanText(restOfLine(), listing, at);
  }
}

/** All the matches in ascending order, unless there are more than `most`. */
async function fewMatches(
  collection: Collection,
  name: string,
  request: Request,
  most: number,
): Promise<number[] | undefined> {
  const positions: number[] = [];
  for (const pattern of request.patterns) {
    for await (const { position } of collection.search(pattern, { names: [name], limit: most + 1 })) {
      if (positions.push(position) > most) return undefined;
    }
  }
  return positions.sort((a, b) => a - b);
}

/** For a document that has a match. */
async function* searchDocument(
  collection: Collection,
  { name, length }: DocumentInfo,
  listing: Listing,
): AsyncGenerator<Uint8Array> {
  const { request } = listing;
  if (request.shows === 'name' || request.shows === 'nothing') {
    listing.count = 1;
    return;
  }
  const text = queriesOf(collection, name);
  const mayVisit = length > PIECE_BYTES && !request.matchesAll && !request.withNumber;
  const positions = mayVisit && (await fewMatches(collection, name, request, Math.floor(length / BYTES_A_VISIT)));
  if (positions) yield* visitLines(text, length, positions, listing);
  else yield* scanText(extractPieces(text, { start: 0, end: length }), listing);
}

/** Says of each document whether it has a match. The searches go through them in the order of the list. */
async function* screen(
  collection: Collection,
  { patterns, matchesAll }: Request,
  only: string | undefined,
): AsyncGenerator<[DocumentInfo, boolean]> {
  const documents =
    only === undefined ? await collection.list({ order: 'stored' }) : [await findDocument(collection, only)];
  const searches = (matchesAll ? [] : patterns).map((pattern) => ({
    matches: collection.search(pattern, { names: only, limitPerDocument: 1 })[Symbol.asyncIterator](),
    /** The next document that matches: null if there is none, and undefined until it is needed. */
    next: undefined as string | null | undefined,
  }));
  for (const document of documents) {
    let matches = matchesAll && document.length > 0;
    for (const search of searches) {
      if (search.next === undefined) search.next = (await search.matches.next()).value?.name ?? null;
      if (search.next !== document.name) continue;
      matches = true;
      search.next = undefined;
    }
    yield [document, matches];
  }
  if (searches.some(({ next }) => next)) throw new Error('was changed during the search; search again');
}

/** Among several files, a document's name follows its collection's. */
export function grepCollection(
  where: string,
  printer: Printer,
  only: string | undefined,
  isOneOfMany: boolean,
): Promise<void> {
  const { request } = printer;
  const prefix = isOneOfMany ? `${(isUrl(where) ? publicUrl(where) : where).replace(/\/+$/, '')}/` : '';
  return withCollection(where, {}, async (collection, originals) => {
    const output = printer.outputFor(originals);
    for await (const [document, matches] of screen(collection, request, only)) {
      if (!matches && request.shows !== 'count') continue;
      const listing = new Listing(request, prefix + document.name, isOneOfMany || only === undefined);
      await printer.print(output, listing, matches ? searchDocument(collection, document, listing) : []);
      if (printer.isDone) return;
    }
  });
}
