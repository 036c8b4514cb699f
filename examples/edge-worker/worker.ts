// An edge worker that answers GET /?start=S&end=E with that range of an indexed text, compressed.

import { LzsliceError, loadIndex } from 'lzslice';
import saved from './index.bin';

/** A query's time and scratch space grow with its range, and a worker has 128 MB for everything. */
const MAX_RANGE_BYTES = 1024 * 1024;

// Loaded once, as the worker starts. Queries are synchronous, so requests never hold scratch space at the same time.
const index = await loadIndex(saved);

function badRange(message: string): Response {
  return new Response(`${message}\n`, { status: 400 });
}

function serveRange(query: URLSearchParams): Response {
  const offsets = [query.get('start') ?? '', query.get('end') ?? ''];
  if (!offsets.every((offset) => /^\d+$/.test(offset))) return badRange('start and end must be decimal integers');
  const [start, end] = offsets.map(Number) as [number, number];
  if (end - start > MAX_RANGE_BYTES) {
    return badRange(`a range may have up to ${MAX_RANGE_BYTES} bytes, found ${end - start}`);
  }
  try {
    const compressed = index.compress(start, end);
    return new Response(compressed, { headers: { 'content-type': 'application/octet-stream' } });
  } catch (error) {
    if (error instanceof LzsliceError && error.code === 'INVALID_RANGE') return badRange(error.message);
    throw error;
  }
}

export default {
  fetch(request: Request): Response {
    const { pathname, searchParams } = new URL(request.url);
    if (pathname !== '/') return new Response('try /?start=0&end=1000\n', { status: 404 });
    if (request.method !== 'GET') return new Response(null, { status: 405, headers: { allow: 'GET' } });
    return serveRange(searchParams);
  },
};
