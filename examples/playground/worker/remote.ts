// The Web Worker of a collection behind a URL. Its progress is the number of bytes that it has fetched.

import { type Collection, httpStorage, openCollection } from 'lzslice/collection';
import { MAX_NAMES, type RemoteMethods } from '../protocol.js';
import { compareDocuments } from './compare.js';
import { searchDocuments } from './documents.js';
import { onProgress, serve } from './serve.js';

let collection: Collection;
let fetched = 0;
const running = new Map<string, AbortController>();

async function countingFetch(url: string, init: RequestInit): Promise<Response> {
  const response = await fetch(url, init);
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      fetched += chunk.length;
      onProgress({ phase: 'fetching', done: fetched });
      controller.enqueue(chunk);
    },
  });
  return response.ok && response.body ? new Response(response.body.pipeThrough(counter), response) : response;
}

/** Aborts the last call of this kind, so that nothing more is fetched for it, and gives the signal of the next. */
function supersede(kind: 'read' | 'search' | 'compare'): AbortSignal {
  const controller = new AbortController();
  running.get(kind)?.abort();
  running.set(kind, controller);
  return controller.signal;
}

serve<RemoteMethods>(
  {
    async open(url) {
      const storage = httpStorage(url, { fetch: countingFetch });
      collection = await openCollection(storage);
      return { ...(await collection.info()), label: storage.label ?? '' };
    },
    list: async (prefix) => (await collection.list({ prefix, limit: MAX_NAMES })).map(({ name }) => name),
    async read({ name, start, end }) {
      const signal = supersede('read');
      const document = await collection.document(name, { signal });
      const { length } = document;
      const first = Math.min(start, Math.max(0, length - 1));
      const bytes = await document.extract(first, Math.min(end, length), { signal });
      return { bytes: new Blob([bytes]), start: first, length };
    },
    search: (search) => searchDocuments(collection, search, supersede('search')),
    compare: (names) => compareDocuments(collection, names, supersede('compare')),
    stopSearch: () => void supersede('search'),
  },
  { inOrder: false },
);
