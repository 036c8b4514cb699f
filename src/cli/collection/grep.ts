// `grep` on a collection, whose documents stand for files. Documents without a match are never unpacked.

import type { Collection, DocumentInfo } from '../../collection.js';
import { causeOf, Failure } from '../failure.js';
import { Listing, type Request } from '../grep/listing.js';
import type { Printer } from '../grep/printer.js';
import { searchText } from '../grep/search.js';
import { isUrl, publicUrl } from '../io/urls.js';
import { findDocument, withCollection } from './open.js';
import { type OnLoss, scanAroundLosses } from './salvage.js';

/** For a document that has a match. */
async function* searchDocument(
  collection: Collection,
  name: string,
  listing: Listing,
  onLoss: OnLoss,
): AsyncGenerator<Uint8Array> {
  const { shows } = listing.request;
  if (shows === 'name' || shows === 'nothing') {
    listing.count = 1;
    return;
  }
  try {
    const document = await collection.document(name);
    yield* searchText(document, listing, () => scanAroundLosses(collection, document, listing, onLoss));
  } catch (error) {
    onLoss(error, name);
  }
}

/** Says of each document whether it has a match. The searches go through them in the order of the list. */
async function* screen(
  collection: Collection,
  { patterns, matchesAll }: Request,
  only: string | undefined,
  onError: OnLoss,
): AsyncGenerator<[DocumentInfo, boolean]> {
  const documents =
    only === undefined ? await collection.list({ order: 'stored' }) : [await findDocument(collection, only)];
  const searches = (matchesAll ? [] : patterns).map((pattern) => ({
    matches: collection.search(pattern, { names: only, limitPerDocument: 1, onError }),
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
  // Each pattern's search meets the same loss, and so does the reading of the lines.
  const told = new Set<string>();
  function onLoss(error: unknown, name: string): void {
    const message = `${where}: cannot search all of ${name}: ${causeOf(error)}`;
    if (!told.has(message)) printer.fail(new Failure(message));
    told.add(message);
  }
  return withCollection(where, {}, async (collection, originals) => {
    const output = printer.outputFor(originals);
    for await (const [{ name }, matches] of screen(collection, request, only, onLoss)) {
      if (!matches && request.shows !== 'count') continue;
      const listing = new Listing(request, prefix + name, isOneOfMany || only === undefined);
      await printer.print(output, listing, matches ? searchDocument(collection, name, listing, onLoss) : []);
      if (printer.isDone) return;
    }
  });
}
