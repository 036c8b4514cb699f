// Searches a collection, for the worker of a folder and that of a URL.

import type { Collection, DocumentInfo, Match } from 'lzslice/collection';
import { MATCHES_PER_PAGE, type MatchPage, type Search, type ShownMatch } from '../protocol.js';
import { around, showMatch } from './matches.js';

/** A collection counts matches only by listing them. */
const MAX_LISTED = 10_000;

export async function searchDocuments(
  collection: Collection,
  { pattern, page }: Search,
  signal?: AbortSignal,
): Promise<MatchPage> {
  const bytes = new TextEncoder().encode(pattern);
  async function show({ name, position }: Match): Promise<ShownMatch> {
    const match = { start: position, end: position + bytes.length };
    const { start, end } = around(match, ((await collection.stat(name, { signal })) as DocumentInfo).length);
    return { ...showMatch(match, await collection.extract(name, start, end, { signal })), name };
  }
  const found: Match[] = [];
  for await (const match of collection.search(bytes, { limit: MAX_LISTED + 1, signal })) found.push(match);
  const shown = found.slice(page * MATCHES_PER_PAGE, (page + 1) * MATCHES_PER_PAGE);
  return {
    matches: await Promise.all(shown.map(show)),
    listed: Math.min(found.length, MAX_LISTED),
    capped: found.length > MAX_LISTED,
  };
}
