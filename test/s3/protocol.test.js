// s3Storage against a mock that holds it to what S3 documents: its hosts, its signatures, and the errors that may pass.

import { createHash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { openCollection } from '../../src/collection.ts';
import { s3Storage } from '../../src/s3.ts';
import { mockS3, s3Error } from '../collection/buckets.js';
import { contentsOf, documentsOf, hurry, SMALL_SEGMENTS } from '../collection/support.js';
import { failure } from '../support/assertions.js';
import { prose } from '../support/texts.js';

/** Every request goes to `answer(request, pass)`, and none to the network. */
function mocked(answer, url = 'http://s3.test/bucket/c', options = {}) {
  const serve = mockS3(new Map());
  const requests = [];
  async function fetch(href, init) {
    const request = { ...init, url: new URL(href), headers: new Headers(init.headers) };
    requests.push(request);
    return answer(request, () => serve(href, init));
  }
  const storage = s3Storage(url, {
    accessKeyId: 'key',
    secretAccessKey: 'secret',
    timeout: Infinity,
    fetch,
    ...options,
  });
  return { storage, requests };
}

const BYTE = Uint8Array.of(1);

describe("AWS's hosts", () => {
  const LINK = 'bucket.vpce-1a2b-3c.s3.eu-west-1.vpce.amazonaws.com';
  const SOVEREIGN = 'logs.s3.eusc-de-east-1.amazonaws.eu';
  const nothing = () => new Response('<ListBucketResult><IsTruncated>false</IsTruncated></ListBucketResult>');

  async function listingAt(url, options) {
    const { storage, requests } = mocked(nothing, url, options);
    await storage.conditional.list({});
    const [{ url: sent, headers }] = requests;
    return [sent.host + sent.pathname, sent.searchParams.get('prefix'), headers.get('authorization').split('/')[2]];
  }

  test.each([
    ['logs.s3.amazonaws.com/', 'us-east-1'],
    ['logs.s3-external-1.amazonaws.com/', 'us-east-1'],
    ['logs.s3-us-west-2.amazonaws.com/', 'us-west-2'],
    ['s3-us-west-2.amazonaws.com/logs', 'us-west-2'],
    ['logs.s3-fips-us-gov-west-1.amazonaws.com/', 'us-gov-west-1'],
    ['logs.s3-fips.dualstack.us-east-2.amazonaws.com/', 'us-east-2'],
    ['my-eu-logs-1.s3.cn-north-1.amazonaws.com.cn/', 'cn-north-1'],
    [`${SOVEREIGN}/`, 'eusc-de-east-1'],
    [`${LINK}/logs`, 'eu-west-1'],
    [`logs.${LINK}/`, 'eu-west-1'],
  ])('the bucket %s is listed there, and signed for %s', async (bucket, region) => {
    expect(await listingAt(`https://${bucket.replace(/\/$/, '')}/a/b`)).toEqual([bucket, 'a/b/', region]);
  });

  test.each([
    [{ region: 'eusc-de-east-1' }, `${SOVEREIGN}/`, 'eusc-de-east-1'],
    [{ endpoint: `https://${LINK}` }, `${LINK}/logs`, 'eu-west-1'],
    [{ endpoint: `https://${LINK}`, region: 'mine' }, `${LINK}/logs`, 'mine'],
  ])('with %j, an s3: URL leads to %s', async (options, bucket, region) => {
    expect(await listingAt('s3://logs/a', options)).toEqual([bucket, 'a/', region]);
  });

  test('a bucket in a region that one must opt in to is found', async () => {
    const elsewhere = { 'x-amz-bucket-region': 'af-south-1' };
    const { storage } = mocked(() => s3Error(400, 'IllegalLocationConstraintException', '', elsewhere));
    await expect(storage.read('manifest', {})).rejects.toThrow(failure('UNAVAILABLE', /in the region af-south-1/));
  });
});

test('Content-Type is signed, and Range is not, since a proxy may drop it', async () => {
  const { storage, requests } = mocked((_, pass) => pass());
  await storage.conditional.write('a', BYTE, {});
  await storage.readRange('a', { start: 0, end: 1 }, {});
  expect(requests.map(({ headers }) => /SignedHeaders=([^,]*)/.exec(headers.get('authorization'))[1])).toEqual([
    'content-type;host;x-amz-content-sha256;x-amz-date',
    'host;x-amz-content-sha256;x-amz-date',
  ]);
});

describe.each([
  [409, 'OperationAborted'],
  [400, 'RequestTimeout'],
  [400, 'IncompleteBody'],
  [400, 'BadDigest'],
  [400, 'XAmzContentSHA256Mismatch'],
])('an upload that gets %i %s', (status, code) => {
  test('is sent again', async () => {
    hurry();
    const { storage, requests } = mocked((_, pass) => (requests.length < 3 ? s3Error(status, code) : pass()));
    await storage.conditional.write('a', BYTE, {});
    expect(await storage.read('a', {})).toEqual(BYTE);
  });

  test("five times fails with the server's own status", async () => {
    hurry();
    const { storage, requests } = mocked(() => s3Error(status, code));
    const error = await storage.conditional.write('a', BYTE, {}).catch((error) => error);
    expect(error).toEqual(failure('UNAVAILABLE', `status ${status} .${code}.$`));
    expect([error.status, requests.length]).toEqual([status, 5]);
  });
});

describe('a checksum', () => {
  const isSummed = ({ headers, body }) =>
    headers.get('x-amz-sdk-checksum-algorithm') === 'SHA256' &&
    headers.get('x-amz-checksum-sha256') === createHash('sha256').update(body).digest('base64');
  const isBareUpload = (request) => request.method === 'PUT' && !isSummed(request);

  test('goes with every upload once a bucket with Object Lock has asked for one', async () => {
    const { storage, requests } = mocked((request, pass) =>
      isBareUpload(request) ? s3Error(400, 'InvalidRequest') : pass(),
    );
    const collection = await openCollection(storage, { create: true });
    await collection.add(documentsOf({ long: prose(20_000) }), SMALL_SEGMENTS);
    await collection.append('log', 'one');
    expect((await contentsOf(await openCollection(storage))).log).toBe('one');
    expect(requests.filter(isBareUpload)).toHaveLength(1);
  });

  test('that has not helped is not sent again, since some stores refuse it', async () => {
    const { storage, requests } = mocked((_, pass) => (requests.length < 3 ? s3Error(400, 'InvalidRequest') : pass()));
    await expect(storage.conditional.write('a', BYTE, {})).rejects.toThrow(failure('UNAVAILABLE', /InvalidRequest/));
    await storage.conditional.write('a', BYTE, {});
    expect(requests.map(isBareUpload)).toEqual([true, false, true]);
  });
});
