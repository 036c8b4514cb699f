// The conformance suite of storages, on those that need no server program. test/runtimes runs it on the others.

import { once } from 'node:events';
import { createServer } from 'node:http';
import { describe, expect, onTestFinished, test } from 'vitest';
import { r2Storage } from '../../src/collection/storage/r2.ts';
import { fileStorage, httpStorage, memoryStorage, openCollection } from '../../src/collection.ts';
import { s3Storage } from '../../src/s3.ts';
import { casesFor, runConformance } from '../runtimes/consumer/storage-conformance.js';
import { mockBucket, mockR2, mockS3 } from './buckets.js';
import { temporaryFolder } from './support.js';

/** A static host that serves ranges. */
async function serve(files) {
  const server = createServer(({ url, headers }, response) => {
    const body = files.get(url.slice(1));
    const [start, last] = headers.range?.match(/\d+/g).map(Number) ?? [];
    if (!body || start === undefined) return response.writeHead(body ? 200 : 404).end(body);
    if (start >= body.length) return response.writeHead(416).end();
    const part = body.subarray(start, last + 1);
    response.writeHead(206, { 'content-range': `bytes ${start}-${start + part.length - 1}/${body.length}` }).end(part);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/** `locate` makes a new place, and `storageAt` a storage of it. */
const subjectOf = (writes, locate, storageAt) => ({
  openCollection,
  memoryStorage,
  writes,
  async newPlace(files) {
    const place = await locate(files);
    return () => storageAt(place);
  },
});

/** All places share a bucket, in which one's prefix starts another's. */
const objects = new Map();
let prefix = "a b+c&d<é>%2F'?#/x";
function newPrefix() {
  prefix += 'x';
  return prefix;
}

const S3 = { accessKeyId: 'id', secretAccessKey: 'secret', endpoint: 'http://s3.test', fetch: mockS3(objects) };

describe.each([
  ['memoryStorage', subjectOf('lock', () => new Map(), memoryStorage)],
  ['fileStorage', subjectOf('lock', temporaryFolder, fileStorage)],
  ['httpStorage', subjectOf('never', serve, httpStorage)],
  ['a mock bucket', subjectOf('conditional', () => new Map(), mockBucket)],
  ['s3Storage on a mock', subjectOf('conditional', newPrefix, (prefix) => s3Storage(`s3://bucket/${prefix}`, S3))],
  ['r2Storage on a mock', subjectOf('conditional', newPrefix, (prefix) => r2Storage(mockR2(objects), prefix))],
])('%s', (_, subject) => {
  test.each(casesFor(subject))('%s', (_, run) => run(subject));
});

test('the suite fails a storage whose lock admits everyone, and whose ranges are a byte too long', async () => {
  const faulty = (files) => ({
    read: async (name) => files.get(name),
    readRange: async (name, { start, end }) => files.get(name)?.subarray(start, end + 1),
    lock: async () => ({
      write: async (name, bytes) => void files.set(name, bytes),
      remove: async (name) => void files.delete(name),
      list: async () => [...files.keys()],
      release: async () => {},
    }),
  });
  const outcomes = await runConformance(subjectOf('lock', () => new Map(), faulty));
  const failed = Object.keys(outcomes).filter((name) => outcomes[name] !== 'passed');
  expect(failed.map((name) => name.split(' ', 3).join(' '))).toEqual([
    'a range within',
    'writers that create',
    'a second writer',
    'a waiting writer',
    'an abort ends',
  ]);
});
