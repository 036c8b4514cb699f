// An edge worker that serves ranges of an indexed text. README.md lists its requests and responses.

import { loadIndex, type Range } from 'lzslice';
import { ARCHIVE_PATH, type ArchiveEnv, serveArchive } from './archive.js';
import { base64, sha256, useAsDictionary } from './dictionaries.js';
import { chooseEncoding } from './encodings.js';
import saved from './index.bin';
import { parseRange, rangeId } from './ranges.js';
import { say } from './responses.js';
import { type Env, REVISIONS_PATH, serveRevision } from './revisions.js';

/** How long caches, and browsers' dictionaries, may outlive a deployment with another text. */
const MAX_AGE_SECONDS = 3600;

// Loaded once, as the worker starts. Queries are synchronous, so requests never hold scratch space at the same time.
const index = await loadIndex(saved);
const version = base64((await sha256(saved)).subarray(0, 12));

// Wasm functions are compiled when first called. Start-up may take a second, and a request perhaps only 10 ms.
const sampleEnd = Math.min(index.length, 65_536);
index.compress(sampleEnd >> 1, sampleEnd, { format: 'zstd', base: { start: 0, end: sampleEnd >> 2 } });

/**
 * The headers that a 304 repeats. Each encoding has its own ETag, or a shared cache could take one client's delta for
 * another's. It is weak, since another version of the library may write other bytes for the same range.
 */
function cacheHeaders(range: Range, encodingId: string): Headers {
  return new Headers({
    'cache-control': `public, max-age=${MAX_AGE_SECONDS}, no-transform`,
    etag: `W/"${version}-${rangeId(range)}-${encodingId}"`,
  });
}

function isCached(request: Request, headers: Headers): boolean {
  const tags = (request.headers.get('if-none-match') ?? '').split(',').map((tag) => tag.trim().replace(/^W\//, ''));
  return tags.some((tag) => tag === '*' || `W/${tag}` === headers.get('etag'));
}

/** For any HTTP client. */
async function serveText(request: Request, range: Range): Promise<Response> {
  const { coding, id, body } = await chooseEncoding(index, request, range);
  const headers = cacheHeaders(range, id);
  headers.set('vary', 'accept-encoding, available-dictionary');
  if (range.start < range.end) headers.set('use-as-dictionary', useAsDictionary('/text', range));
  if (isCached(request, headers)) return new Response(null, { status: 304, headers });
  headers.set('content-type', 'text/plain; charset=utf-8');
  headers.set('x-content-type-options', 'nosniff');
  if (coding !== 'identity') headers.set('content-encoding', coding);
  return new Response(body(), { headers, encodeBody: coding === 'gzip' ? 'automatic' : 'manual' });
}

/** For a client with lzslice's own `decompress`. */
function serveFactors(request: Request, range: Range): Response {
  const headers = cacheHeaders(range, 'lzd');
  if (isCached(request, headers)) return new Response(null, { status: 304, headers });
  headers.set('content-type', 'application/octet-stream');
  return new Response(index.compress(range.start, range.end), { headers });
}

export default {
  // HEAD is answered as GET is, and the runtime leaves out the body.
  fetch(request: Request, env: Env & ArchiveEnv, context: ExecutionContext): Response | Promise<Response> {
    const { pathname, searchParams } = new URL(request.url);
    if (pathname.startsWith(REVISIONS_PATH)) return serveRevision(request, env);
    if (pathname.startsWith(ARCHIVE_PATH)) {
      // A request that is cancelled would take with it the fetches that others wait for.
      const response = serveArchive(request, env);
      context.waitUntil(response);
      return response;
    }
    if (pathname !== '/text' && pathname !== '/') return say(404, 'try /text?start=0&end=1000');
    if (!['GET', 'HEAD'].includes(request.method)) return say(405, 'use GET or HEAD', { allow: 'GET, HEAD' });
    const range = parseRange(searchParams.get('start') ?? '', searchParams.get('end') ?? '', index.length);
    if (typeof range === 'string') return say(400, range);
    return pathname === '/text' ? serveText(request, range) : serveFactors(request, range);
  },
};
