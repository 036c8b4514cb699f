// The Web Worker of one folder: it keeps the files as the documents of a collection in memory.

import { type DocumentInfo, type Match, memoryStorage, openCollection } from 'lzslice/collection';
import { type FolderMethods, MATCHES_PER_PAGE, type NamedFile, type ShownMatch } from '../protocol.js';
import { around, showMatch } from './matches.js';
import { onProgress, serve } from './serve.js';

/** A collection counts matches only by listing them. */
const MAX_LISTED = 10_000;

const opening = openCollection(memoryStorage(), { create: true });

async function show({ name, position }: Match, patternLength: number): Promise<ShownMatch> {
  const collection = await opening;
  const match = { start: position, end: position + patternLength };
  const { start, end } = around(match, ((await collection.stat(name)) as DocumentInfo).length);
  return { ...showMatch(match, await collection.extract(name, start, end)), name };
}

/** Leaves out the files that cannot be read. */
async function add(documents: NamedFile[]): ReturnType<FolderMethods['add']> {
  const collection = await opening;
  const skipped: string[] = [];
  await collection.add(documents, { onProgress, onError: (_, name) => skipped.push(name) });
  return { ...(await collection.info()), skipped };
}

serve<FolderMethods>({
  add,
  list: async () => (await opening).list(),
  read: async (name) => new Response((await opening).stream(name)).blob(),
  async search({ pattern, page }) {
    const bytes = new TextEncoder().encode(pattern);
    const found: Match[] = [];
    for await (const match of (await opening).search(bytes, { limit: MAX_LISTED + 1 })) found.push(match);
    const shown = found.slice(page * MATCHES_PER_PAGE, (page + 1) * MATCHES_PER_PAGE);
    return {
      matches: await Promise.all(shown.map((match) => show(match, bytes.length))),
      listed: Math.min(found.length, MAX_LISTED),
      capped: found.length > MAX_LISTED,
    };
  },
});
