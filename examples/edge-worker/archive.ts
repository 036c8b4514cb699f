// Ranges and lines of a collection of any size, which lies on a static host. The worker starts with nothing of it, and
// fetches only the pages that its requests need.

import { LzsliceError, type Range } from 'lzslice';
import { type Collection, type Document, openCollection } from 'lzslice/collection';
import { parseRange } from './ranges.js';
import { say, serveBytes } from './responses.js';

export const ARCHIVE_PATH = '/archive/';

/** A worker has 128 MB for everything, and its collector lets garbage pile up. */
const CACHE_BYTES = 8 * 1024 * 1024;

export interface ArchiveEnv {
  /** The URL of the collection's folder. */
  ARCHIVE_URL?: string;
}

/** All requests share it, and so its cache. */
let archive: Collection | undefined;

/** Lines count from 1, and both ends are included. */
async function rangeOf(document: Document, query: URLSearchParams): Promise<Range | string> {
  if (!query.has('lines')) return parseRange(query.get('start') ?? '', query.get('end') ?? '', document.length);
  const [, first, last] = /^(\d+):(\d+)$/.exec(query.get('lines') ?? '') ?? [];
  if (!(Number(first) <= Number(last))) return 'lines must be FIRST:LAST, two decimal integers in order';
  const [{ start }, { end }] = await Promise.all([document.line(Number(first)), document.line(Number(last))]);
  return parseRange(`${start}`, `${Math.min(end + 1, document.length)}`, document.length);
}

export async function serveArchive(request: Request, { ARCHIVE_URL }: ArchiveEnv): Promise<Response> {
  if (!ARCHIVE_URL) return say(404, 'this worker has no ARCHIVE_URL');
  if (!['GET', 'HEAD'].includes(request.method)) return say(405, 'use GET or HEAD', { allow: 'GET, HEAD' });
  const { pathname, searchParams } = new URL(request.url);
  try {
    const opened = archive ?? (await openCollection(ARCHIVE_URL, { cacheBytes: CACHE_BYTES }));
    archive ??= opened;
    const document = await archive.document(decodeURIComponent(pathname.slice(ARCHIVE_PATH.length)));
    const range = await rangeOf(document, searchParams);
    return typeof range === 'string' ? say(400, range) : serveBytes(await document.extract(range.start, range.end));
  } catch (error) {
    if (error instanceof URIError) return say(400, 'the name is not escaped UTF-8');
    if (!(error instanceof LzsliceError)) throw error;
    if (error.code === 'NOT_FOUND') return say(404, 'there is no such document');
    if (['INVALID_INPUT', 'INVALID_RANGE'].includes(error.code)) return say(400, error.message);
    console.error(error);
    return say(502, 'the archive cannot be read');
  }
}
