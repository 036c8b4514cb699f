// A storage in a bucket of S3: which request each of its calls makes.

import { LzsliceError } from '../base/errors.js';
import type { LoadOptions, Range } from '../base/types.js';
import type { Storage } from '../collection/types.js';
import { Client, type Reply } from './client.js';
import type { S3Options } from './types.js';
import { escapeXml, textsOf } from './xml.js';

const BINARY = { 'content-type': 'application/octet-stream' };

/** A failed condition; a write that met another one; and `If-Match` on a missing key. */
const REFUSALS = [412, 409, 404];

/** How stores say that they cannot delete several objects at once, or not with this checksum. */
const NO_BATCHES = [400, 405, 411, 501];

const statusOf = (error: unknown): number => (error as LzsliceError | undefined)?.status ?? 0;

const textOf = (reply: Reply | undefined): string => new TextDecoder().decode(reply?.body);

function get(client: Client, name: string, { signal }: LoadOptions, more: { range?: Range; isFresh?: boolean }) {
  return client.send({ method: 'GET', verb: 'fetch', name, allows: [404], signal, ...more });
}

async function replace(
  client: Client,
  name: string,
  body: Uint8Array,
  tag: string | undefined,
  { signal }: LoadOptions,
) {
  const headers = { ...BINARY, ...(tag === undefined ? { 'if-none-match': '*' } : { 'if-match': tag }) };
  try {
    return (await client.send({ method: 'PUT', verb: 'write', name, headers, body, allows: REFUSALS, signal }))?.etag;
  } catch (cause) {
    if (statusOf(cause) !== 501) throw cause;
    const message = `cannot write safely to ${client.address.label}: its store has no conditional writes`;
    throw new LzsliceError('UNSUPPORTED', message, { cause });
  }
}

/** Stores write a space as + or as %20, as forms do. Unlike forms, some leave & as it is. */
const unescapeKey = (key: string): string => new URLSearchParams(`=${key.replaceAll('&', '%26')}`).get('') ?? key;

/** Keys with a further slash are another collection's, or nobody's. */
async function list(client: Client, { signal }: LoadOptions): Promise<string[]> {
  const { prefix, label } = client.address;
  const names: string[] = [];
  const tokens = new Set<string>();
  for (let more = {}; ;) {
    const query = { 'list-type': '2', prefix, delimiter: '/', 'encoding-type': 'url', ...more };
    const xml = textOf(await client.send({ method: 'GET', verb: 'list', query, isFresh: true, signal }));
    const isEscaped = textsOf(xml, 'EncodingType')[0] === 'url';
    for (const key of textsOf(xml, 'Key')) {
      const name = (isEscaped ? unescapeKey(key) : key).replace(/^.*\//s, '');
      if (name) names.push(name);
    }
    const [[isTruncated], [token = '']] = [textsOf(xml, 'IsTruncated'), textsOf(xml, 'NextContinuationToken')];
    // S3 may send broken XML with the status 200, and says before the keys whether more will follow.
    const isWhole = xml.includes('</ListBucketResult>');
    if (isWhole && isTruncated === 'false') return names;
    if (!isWhole || !token || tokens.has(token)) {
      throw new LzsliceError('UNAVAILABLE', `cannot list ${label}: the server's answer is not a whole listing`);
    }
    tokens.add(token);
    more = { 'continuation-token': token };
  }
}

async function removeAtOnce(client: Client, names: string[], { signal }: LoadOptions): Promise<void> {
  const { prefix, label } = client.address;
  const objects = names.map((name) => `<Object><Key>${escapeXml(prefix + name)}</Key></Object>`);
  const body = new TextEncoder().encode(`<Delete><Quiet>true</Quiet>${objects.join('')}</Delete>`);
  const reply = await client.send({
    method: 'POST',
    verb: 'delete files at',
    query: { delete: '' },
    headers: { 'content-type': 'application/xml' },
    body,
    needsChecksum: true,
    signal,
  });
  if (textOf(reply).includes('<Error>')) {
    throw new LzsliceError('UNAVAILABLE', `cannot delete files at ${label}: the server has kept some of them`);
  }
}

/**
 * A storage in a bucket. `url` is the bucket and the prefix of the collection's keys, as in
 * `https://HOST/BUCKET/PREFIX` or `s3://BUCKET/PREFIX`.
 */
export function s3Storage(url: string | URL, options: S3Options): Storage {
  const client = new Client(url, options);
  let takesBatches = true;
  async function remove(names: string[], options: LoadOptions): Promise<void> {
    try {
      if (takesBatches && names.length > 1) return await removeAtOnce(client, names, options);
    } catch (error) {
      if (!NO_BATCHES.includes(statusOf(error))) throw error;
      takesBatches = false;
    }
    const { signal } = options;
    for (const name of names) await client.send({ method: 'DELETE', verb: 'delete', name, allows: [404], signal });
  }
  return {
    label: client.address.label,
    read: async (name, options) => (await get(client, name, options, { isFresh: name === 'manifest' }))?.body,
    readRange: async (name, range, options) => (await get(client, name, options, { range }))?.body,
    conditional: {
      async read(name, options) {
        const reply = await get(client, name, options, { isFresh: true });
        return reply && { bytes: reply.body, tag: reply.etag };
      },
      replace: (name, bytes, tag, options) => replace(client, name, bytes, tag, options),
      async write(name, body, { signal }) {
        await client.send({ method: 'PUT', verb: 'write', name, headers: BINARY, body, signal });
      },
      remove,
      list: (options) => list(client, options),
    },
  };
}
