// A collection's files behind a real server on loopback, and what a new reader fetches from it.

import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { type Collection, httpStorage, openCollection } from 'lzslice/collection';

export interface Fetched {
  /** Of the responses' bodies. */
  bytes: number;
  /** The longest chain of requests in which each was sent after the one before it had been answered. */
  roundTrips: number;
}

export interface Remote {
  /** Opens the collection anew for `read`. */
  cold(read: (collection: Collection) => Promise<unknown>): Promise<Fetched>;
  close(): void;
}

export async function serve(files: Map<string, Uint8Array>): Promise<Remote> {
  const server = createServer(({ url = '', headers }, response) => {
    const file = files.get(url.slice(1));
    const [, first, last] = /^bytes=(\d+)-(\d+)$/.exec(headers.range ?? '') ?? [];
    if (!file || !first) response.writeHead(file ? 200 : 404).end(file);
    else {
      response.writeHead(206, { 'content-range': `bytes ${first}-${last}/${file.length}` });
      response.end(file.subarray(Number(first), Number(last) + 1));
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
  return {
    async cold(read) {
      const fetched = { bytes: 0, roundTrips: 0 };
      async function counting(address: string, init: RequestInit): Promise<Response> {
        const depth = fetched.roundTrips + 1;
        const response = await fetch(address, init);
        const body = await response.arrayBuffer();
        fetched.bytes += body.byteLength;
        fetched.roundTrips = Math.max(fetched.roundTrips, depth);
        return new Response(body, response);
      }
      const collection = await openCollection(httpStorage(url, { fetch: counting }));
      await read(collection);
      await collection.close();
      return fetched;
    },
    close: () => server.close().closeAllConnections(),
  };
}
