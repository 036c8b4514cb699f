// Searches a collection, for the worker of a folder and that of a URL.

import type { Collection, DocumentInfo } from 'lzslice/collection';
import { expressionOf } from '../expression.js';
import type { MatchPage, Search } from '../protocol.js';
import { findInLines } from './in-lines.js';
import { around, type Found, listMatches, MAX_LISTED, showMatch } from './matches.js';

export function searchDocuments(collection: Collection, search: Search, signal?: AbortSignal): Promise<MatchPage> {
  async function* findBytes(): AsyncGenerator<Found> {
    const bytes = new TextEncoder().encode(search.pattern);
    for await (const { name, position } of collection.search(bytes, { limit: MAX_LISTED + 1, signal })) {
      yield { name, start: position, end: position + bytes.length };
    }
  }
  const expression = expressionOf(search);
  const found = expression ? findInLines(collection, expression, signal) : findBytes();
  return listMatches(found, search.page, async ({ name = '', ...match }) => {
    const { start, end } = around(match, ((await collection.stat(name, { signal })) as DocumentInfo).length);
    return { ...showMatch(match, await collection.extract(name, start, end, { signal })), name };
  });
}
