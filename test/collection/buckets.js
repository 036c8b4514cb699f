// Stores without a lock, in a Map from keys to bytes: a plain Storage, an S3 server's `fetch`, and an R2 binding.

import { createHash } from 'node:crypto';
import { onTestFinished } from 'vitest';

const hash = (algorithm, bytes, encoding = 'hex') => createHash(algorithm).update(bytes).digest(encoding);

/** As in S3, the same bytes have the same tag. */
const tagOf = (bytes) => bytes && hash('md5', bytes);

/** Gives the new tag, if the condition holds. */
function replace(files, name, bytes, tag) {
  if (tagOf(files.get(name)) !== tag) return undefined;
  files.set(name, Uint8Array.from(bytes));
  return tagOf(bytes);
}

/**
 * A Storage with conditional writes. Each request goes to `around({ method, name }, perform)`, which may perform it at
 * any time and any number of times. `requests` has them all.
 */
export function mockBucket(files, around = (_, perform) => perform()) {
  const requests = [];
  const request =
    (method, perform) =>
    async (name, ...values) => {
      requests.push({ method, name });
      return around({ method, name }, () => perform(name, ...values));
    };
  return {
    requests,
    read: request('read', (name) => files.get(name)),
    readRange: request('read', (name, { start, end }) => files.get(name)?.subarray(start, end)),
    conditional: {
      read: request('read', (name) => files.get(name) && { bytes: files.get(name), tag: tagOf(files.get(name)) }),
      replace: request('replace', (name, bytes, tag) => replace(files, name, bytes, tag)),
      write: request('write', (name, bytes) => void files.set(name, Uint8Array.from(bytes))),
      remove: request('remove', (names) => {
        for (const name of names) files.delete(name);
      }),
      list: request('list', () => [...files.keys()]),
    },
  };
}

export const isCommit = ({ method, name }) => method === 'replace' && name === 'manifest';

/** The keys just below a prefix, after the key `after`: `size` of them at most. */
function pageOf(objects, prefix, after, size) {
  const below = (key) => key.startsWith(prefix) && !key.slice(prefix.length).includes('/');
  const keys = [...objects.keys()].filter((key) => below(key) && key > (after ?? '')).sort();
  return { keys: keys.slice(0, size), next: keys.length > size ? keys[size - 1] : undefined };
}

export const s3Error = (status, code, more = '', headers = {}) =>
  new Response(`<?xml version="1.0"?><Error><Code>${code}</Code>${more}</Error>`, { status, headers });

function s3Listing(objects, query) {
  const after = query.has('continuation-token') ? query.get('continuation-token').slice('a+b/='.length) : undefined;
  const { keys, next } = pageOf(objects, query.get('prefix'), after, 3);
  const contents = keys.map(
    (key) => `<Contents><Key>${new URLSearchParams({ '': key }).toString().slice(1)}</Key></Contents>`,
  );
  const token = next
    ? `<NextContinuationToken>a+b/=${next.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</NextContinuationToken>`
    : '';
  const head = `<EncodingType>url</EncodingType><IsTruncated>${Boolean(next)}</IsTruncated>${token}`;
  return new Response(`<ListBucketResult xmlns="s3">${head}${contents.join('')}</ListBucketResult>`);
}

function s3Deletion(objects, headers, body) {
  if (headers.get('x-amz-checksum-sha256') !== hash('sha256', body, 'base64')) return s3Error(400, 'InvalidRequest');
  for (const [, key] of Buffer.from(body)
    .toString()
    .matchAll(/<Key>([^<]*)<\/Key>/g)) {
    objects.delete(key.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code)));
  }
  return new Response('<DeleteResult></DeleteResult>');
}

function s3Get(bytes, range) {
  if (!bytes) return s3Error(404, 'NoSuchKey');
  const headers = { etag: `"${tagOf(bytes)}"` };
  if (!range) return new Response(bytes, { headers });
  const [start, last] = range.match(/\d+/g).map(Number);
  if (start >= bytes.length) return s3Error(416, 'InvalidRange');
  const part = bytes.subarray(start, last + 1);
  headers['content-range'] = `bytes ${start}-${start + part.length - 1}/${bytes.length}`;
  return new Response(part, { status: 206, headers });
}

function s3Put(objects, key, headers, body) {
  if (headers.get('x-amz-content-sha256') !== hash('sha256', body)) return s3Error(400, 'XAmzContentSHA256Mismatch');
  if (headers.has('if-match') && !objects.has(key)) return s3Error(404, 'NoSuchKey');
  const unconditional = headers.has('if-none-match') ? undefined : tagOf(objects.get(key));
  const tag = replace(objects, key, body, headers.get('if-match')?.slice(1, -1) ?? unconditional);
  return tag ? new Response(null, { headers: { etag: `"${tag}"` } }) : s3Error(412, 'PreconditionFailed');
}

/** The `fetch` of a server with one bucket, named `bucket`, whose listings have three keys a page. It checks no signature. */
export function mockS3(objects) {
  return async (href, { method, headers: given, body }) => {
    const [url, headers] = [new URL(href), new Headers(given)];
    const [, bucket, ...path] = url.pathname.replaceAll('+', ' ').split('/');
    const key = decodeURIComponent(path.join('/'));
    if (bucket !== 'bucket') return s3Error(404, 'NoSuchBucket');
    if (method === 'GET')
      return key ? s3Get(objects.get(key), headers.get('range')) : s3Listing(objects, url.searchParams);
    if (method === 'PUT') return s3Put(objects, key, headers, body);
    if (method === 'POST') return s3Deletion(objects, headers, body);
    objects.delete(key);
    return new Response(null, { status: 204 });
  };
}

/** A binding whose listings have three keys a page. */
export function mockR2(objects) {
  return {
    async get(key, { range: { offset, length } = { offset: 0, length: Infinity } } = {}) {
      const bytes = objects.get(key);
      if (offset > 0 && offset >= bytes?.length) throw new Error('get: The requested range is not satisfiable (10039)');
      return bytes
        ? { etag: tagOf(bytes), arrayBuffer: async () => bytes.slice(offset, offset + length).buffer }
        : null;
    },
    async put(key, bytes, { onlyIf = { etagMatches: tagOf(objects.get(key)) } } = {}) {
      const etag = replace(objects, key, bytes, onlyIf.etagMatches);
      return etag ? { etag } : null;
    },
    async delete(keys) {
      for (const key of keys) objects.delete(key);
    },
    async list({ prefix, cursor }) {
      const { keys, next } = pageOf(objects, prefix, cursor, 3);
      return { objects: keys.map((key) => ({ key })), truncated: Boolean(next), cursor: next };
    },
  };
}

/** Gives a function that puts the clock forward by so many hours, until the test ends. */
export function fastClock() {
  const { now } = Date;
  let ahead = 0;
  Date.now = () => now() + ahead;
  onTestFinished(() => {
    Date.now = now;
  });
  return (hours) => {
    ahead += hours * 3_600_000;
  };
}
