// Revisions that arrive after the deployment. They are documents of a collection in an R2 bucket, so they share their
// repeats, and workers in any number of places can add to it at once.

import { LzsliceError } from 'lzslice';
import { openCollection, type R2Binding, r2Storage, type Storage } from 'lzslice/collection';
import { base64, sha256 } from './dictionaries.js';
import { say, serveBytes } from './responses.js';

export const REVISIONS_PATH = '/revisions/';

/** A body is held whole, so that one that breaks off stores nothing. */
const MAX_REVISION_BYTES = 8 * 1024 * 1024;

/** These are a quarter of the defaults or less, since a worker has 128 MB for everything. */
const CACHE_BYTES = 8 * 1024 * 1024;
const SEGMENT_BYTES = 4 * 1024 * 1024;

export interface Env {
  REVISIONS?: R2Binding;
  /** A secret. Without it, nobody may PUT. */
  PUT_TOKEN?: string;
}

/** It is kept, since the first write through a storage spends a request on testing the store. */
let storage: Storage | undefined;

/** Hashes are compared, so that the time taken tells nothing about the token. */
async function isAuthorized(request: Request, token: string): Promise<boolean> {
  const hashOf = async (text: string): Promise<string> => base64(await sha256(new TextEncoder().encode(text)));
  return (await hashOf(request.headers.get('authorization') ?? '')) === (await hashOf(`Bearer ${token}`));
}

async function put(request: Request, name: string, bucket: Storage, token: string | undefined): Promise<Response> {
  if (!token) return say(403, 'this worker has no PUT_TOKEN, and so takes no revisions');
  if (!(await isAuthorized(request, token))) return say(401, 'the token is wrong', { 'www-authenticate': 'Bearer' });
  const length = request.headers.get('content-length');
  if (length === null) return say(411, 'a revision needs a Content-Length');
  if (Number(length) > MAX_REVISION_BYTES) {
    // A client that is still sending would see a broken connection, and not the answer.
    await request.body?.pipeTo(new WritableStream());
    return say(413, `a revision may have up to ${MAX_REVISION_BYTES} bytes`);
  }
  const source = await request.arrayBuffer();
  // Each request opens its own, since changes through one object wait for each other, and requests may not.
  const collection = await openCollection(bucket, { create: true, cacheBytes: CACHE_BYTES });
  await collection.add([{ name, source }], { segmentBytes: SEGMENT_BYTES }).finally(() => collection.close());
  return say(201, `stored ${source.byteLength} bytes`, { location: REVISIONS_PATH + encodeURIComponent(name) });
}

async function get(name: string, bucket: Storage): Promise<Response> {
  const collection = await openCollection(bucket, { cacheBytes: CACHE_BYTES });
  return serveBytes(await collection.extract(name).finally(() => collection.close()));
}

export async function serveRevision(request: Request, { REVISIONS, PUT_TOKEN }: Env): Promise<Response> {
  if (!REVISIONS) return say(404, 'this worker has no bucket for revisions');
  storage ??= r2Storage(REVISIONS, 'revisions');
  try {
    const name = decodeURIComponent(new URL(request.url).pathname.slice(REVISIONS_PATH.length));
    if (request.method === 'PUT') return await put(request, name, storage, PUT_TOKEN);
    if (['GET', 'HEAD'].includes(request.method)) return await get(name, storage);
    return say(405, 'use GET, HEAD or PUT', { allow: 'GET, HEAD, PUT' });
  } catch (error) {
    if (error instanceof URIError) return say(400, 'the name is not escaped UTF-8');
    if (!(error instanceof LzsliceError)) throw error;
    if (error.code === 'NOT_FOUND') return say(404, 'there is no such revision');
    if (error.code === 'INVALID_INPUT') return say(400, error.message);
    // A PUT is safe to repeat, also if it may have been committed.
    if (['LOCKED', 'UNAVAILABLE'].includes(error.code)) return say(503, error.message, { 'retry-after': '1' });
    throw error;
  }
}
