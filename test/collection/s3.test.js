// s3Storage and r2Storage against mocks: their requests, what they cost, and what S3 documents about its answers.

import { inspect } from 'node:util';
import { describe, expect, test } from 'vitest';
import { r2Storage } from '../../src/collection/storage/r2.ts';
import { httpStorage, openCollection } from '../../src/collection.ts';
import { s3Storage } from '../../src/s3.ts';
import { failure } from '../support/assertions.js';
import { prose, randomBytes } from '../support/texts.js';
import { mockR2, mockS3, s3Error } from './buckets.js';
import { contentsOf, documentsOf, hurry, SMALL_SEGMENTS, sizeOf, text } from './support.js';

const CREDENTIALS = { accessKeyId: 'KEYID0001', secretAccessKey: 'secret/0002+', sessionToken: 'token0003=' };
const SECRETS = /KEYID0001|0002|0003|Signature=[\da-f]/;

/** A mock server. `answer(request, pass)` may answer in its place. */
function server() {
  const objects = new Map();
  const serve = mockS3(objects);
  const s3 = { objects, requests: [], answer: (_, pass) => pass() };
  s3.fetch = async (url, init) => {
    const request = { url, method: init.method ?? 'GET', headers: new Headers(init.headers), init };
    request.isCommit = request.method === 'PUT' && url.endsWith('/manifest');
    s3.requests.push(request);
    return s3.answer(request, () => serve(url, { method: 'GET', ...init }));
  };
  s3.storage = (options, url = 'http://s3.test/bucket/c') =>
    s3Storage(url, { ...CREDENTIALS, fetch: s3.fetch, ...options });
  s3.open = (options) => openCollection(s3.storage(options), { create: true });
  return s3;
}

describe('requests', () => {
  const [words, noise] = [prose(2_000_000), randomBytes(2_000_000)];
  const cut = (pool, size, i) => pool.subarray(i * size, (i + 1) * size);
  const kindsOf = (requests) => requests.map(({ method, url }) => `${method} ${/\w+$/.exec(url)}`);
  const scattered = (i) => Buffer.from(cut(noise, 12, i)).toString('hex');

  test.for([
    ['an append of a line', 1000, (c, i) => c.append('log', cut(words, 100, i))],
    ['an append of 10 KB that do not compress', 200, (c, i) => c.append('log', cut(noise, 10_000, i))],
    [
      'an add of 1 KB under a random name',
      2000,
      (c, i) => c.add([{ name: scattered(i), source: cut(words, 1000, i) }]),
    ],
  ])('%s takes at most 3 on average, and no listing', async ([, count, change], { annotate }) => {
    const s3 = server();
    await (await s3.open()).add(documentsOf({ earlier: prose(500_000, 2) }));
    s3.requests.length = 0;
    const collection = await s3.open();
    for (let i = 0; i < count; i++) await change(collection, i);
    await collection.close();
    await annotate(`${s3.requests.length / count} requests a change`);
    expect(s3.requests.length / count).toBeLessThanOrEqual(3);
    expect(s3.requests.filter(({ url }) => url.includes('list-type'))).toEqual([]);
    expect((await (await s3.open()).verify()).storedBytes).toBe(sizeOf(s3.objects));
  });

  test('a new process opens, tests the store and appends in 3', async () => {
    const s3 = server();
    await (await s3.open()).add(documentsOf({ log: prose(500_000) }));
    s3.requests.length = 0;
    const collection = await s3.open();
    await collection.append('log', 'a line');
    await collection.close();
    expect(kindsOf(s3.requests)).toEqual(['GET manifest', 'PUT probe', 'PUT manifest']);
  });

  test('once the names lie in pages, it also reads one, writes one and deletes one', async () => {
    const s3 = server();
    await (await s3.open()).add(Array.from({ length: 300 }, (_, i) => ({ name: scattered(i), source: 'text' })));
    s3.requests.length = 0;
    const collection = await s3.open();
    await collection.append(scattered(0), 'more');
    await collection.close();
    expect(kindsOf(s3.requests).join(', ')).toBe(
      'GET manifest, PUT probe, GET page, PUT page, PUT manifest, GET manifest, DELETE page',
    );
  });

  test('a cold read makes just those that it makes over HTTP, also through R2', async () => {
    const s3 = server();
    const many = Array.from({ length: 3000 }, (_, i) => ({ name: `doc ${i}`, source: cut(words, 600, i) }));
    await (await s3.open()).add(many, { threads: 1 });
    const bucket = mockR2(s3.objects);
    function get(key, options) {
      const { offset, length } = options?.range ?? {};
      const headers = new Headers(length && { range: `bytes=${offset}-${offset + length - 1}` });
      s3.requests.push({ method: 'GET', url: `http://s3.test/bucket/${key}`, headers });
      return bucket.get(key, options);
    }
    async function requestsOf(storage) {
      s3.requests.length = 0;
      expect(await (await openCollection(storage)).extract('doc 1234')).toEqual(cut(words, 600, 1234));
      return s3.requests.map(({ method, url, headers }) => [method, url, headers.get('range')]);
    }
    const overHttp = await requestsOf(httpStorage('http://s3.test/bucket/c', { fetch: s3.fetch }));
    expect(overHttp.length).toBeGreaterThan(2);
    expect(await requestsOf(s3.storage())).toEqual(overHttp);
    expect(await requestsOf(r2Storage({ ...bucket, get }, 'c'))).toEqual(overHttp);
  });
});

describe('the URL', () => {
  const R2 = `${'0'.repeat(32)}.r2.cloudflarestorage.com`;

  test.each([
    ['s3://logs/a/b/', {}, 'https://logs.s3.us-east-1.amazonaws.com/a/b/', 'us-east-1'],
    ['s3://logs', { region: 'eu-west-1' }, 'https://logs.s3.eu-west-1.amazonaws.com/', 'eu-west-1'],
    ['s3://a.b/c', { region: 'cn-north-1' }, 'https://s3.cn-north-1.amazonaws.com.cn/a.b/c/', 'cn-north-1'],
    [
      's3://b/a b+%41?(é)',
      { endpoint: 'http://h.test:9/' },
      'http://h.test:9/b/a%20b%2B%2541%3F%28%C3%A9%29/',
      'us-east-1',
    ],
    [new URL('s3://b/a b'), { endpoint: 'http://h.test' }, 'http://h.test/b/a%20b/', 'us-east-1'],
    ['http://h.test/b/a b+%41', {}, 'http://h.test/b/a%20b%2BA/', 'us-east-1'],
    ['https://logs.s3.eu-west-1.amazonaws.com/a', {}, 'https://logs.s3.eu-west-1.amazonaws.com/a/', 'eu-west-1'],
    [`https://${R2}/b/a`, {}, `https://${R2}/b/a/`, 'auto'],
  ])('%s with %j leads to %s, signed for %s', async (url, options, folder, region) => {
    const s3 = server();
    s3.answer = () => new Response('<ListBucketResult><IsTruncated>false</IsTruncated></ListBucketResult>');
    const storage = s3.storage(options, url);
    await storage.read('a.page', {});
    await storage.conditional.list({});
    const [read, list] = s3.requests;
    expect([read.url, read.headers.get('x-amz-security-token')]).toEqual([`${folder}a.page`, CREDENTIALS.sessionToken]);
    expect(read.headers.get('authorization')).toMatch(new RegExp(`Credential=KEYID0001/\\d{8}/${region}/s3/`));
    const { origin, pathname, searchParams } = new URL(list.url);
    expect(`${origin}${pathname.replace(/\/?$/, '/')}${searchParams.get('prefix')}`).toBe(decodeURIComponent(folder));
  });

  test.each([
    ['http://h.test', {}, /must name a bucket/],
    ['s3://KEYID0001:0002@bucket/c', {}, /must name a bucket/],
    ['http://KEYID0001:0002@h.test/b', {}, /no user, password/],
    ['http://h.test/b?token=0003', {}, /no user, password, query/],
    ['s3://b/c', { endpoint: 'KEYID0001:0002@h.test' }, /valid http: or https: URL/],
    ['s3://b/c/../d', {}, /no part that is/],
    ['http://h.test/b/100%', {}, /%25/],
    [undefined, {}, /must be a string/],
    ['s3://b', { accessKeyId: undefined }, /accessKeyId is missing/],
    ['s3://b', { secretAccessKey: 'secret0002\n' }, /secretAccessKey .* character/],
    ['s3://b', { sessionToken: 'token 0003' }, /sessionToken .* character/],
    ['s3://b', { region: 'h.test/' }, /region .* character/],
    ['s3://b', { timeout: 0 }, /timeout must be/],
  ])('%s with %j is refused, and no secret is quoted', async (url, options, cause) => {
    const error = await (async () => s3Storage(url, { ...CREDENTIALS, ...options }))().catch((error) => error);
    expect(error).toEqual(failure(expect.stringMatching(/^INVALID/), cause));
    expect(inspect(error)).not.toMatch(SECRETS);
  });
});

describe("S3's answers", () => {
  /** Gives these answers to the next requests that `applies` to. */
  const answering =
    (applies, ...answers) =>
    (request, pass) =>
      applies(request) && answers.length > 0 ? answers.shift()(pass) : pass();
  const commits = (...answers) => answering(({ isCommit }) => isCommit, ...answers);
  const landing = (reply) => (pass) => pass().then(reply);

  test.each([
    ['409', () => s3Error(409, 'ConditionalRequestConflict')],
    ['503', () => s3Error(503, 'SlowDown')],
    ['400 for a stalled upload', () => s3Error(400, 'RequestTimeout')],
    ['500 after it has landed', landing(() => s3Error(500, 'InternalError'))],
    ['a cut connection after it has landed', landing(() => Promise.reject(new TypeError('fetch failed')))],
    ['silence after it has landed', landing(() => new Promise(() => {}))],
  ])('a creation and a commit that get %s are made once', async (_, answer) => {
    hurry();
    const s3 = server();
    s3.answer = commits(answer, answer);
    const collection = await s3.open({ timeout: 50_000 });
    s3.answer = commits(answer, answer);
    expect(await collection.append('log', 'once')).toEqual({ length: 4 });
    expect(await contentsOf(await s3.open())).toEqual({ log: 'once' });
  });

  test('503 is tried five times, with pauses that grow', async () => {
    const s3 = server();
    const { setTimeout } = globalThis;
    const pauses = [];
    hurry();
    globalThis.setTimeout = (run, delay) => (delay < 10_000 ? setTimeout(run, 0 * pauses.push(delay)) : undefined);
    s3.answer = () => s3Error(503, 'SlowDown');
    await expect(s3.open()).rejects.toMatchObject({
      code: 'UNAVAILABLE',
      status: 503,
      message: expect.stringContaining('SlowDown'),
    });
    expect([s3.requests.length, pauses]).toEqual([5, pauses.toSorted((a, b) => a - b)]);
    expect(pauses[3]).toBeGreaterThan(4 * pauses[0]);
  });

  test('with 403 for a missing key, readers and writers move on from deleted files, and nothing is created', async () => {
    const s3 = server();
    const other = await s3.open();
    await other.add(documentsOf({ gone: prose(3000, 1), kept: prose(3000, 2) }), SMALL_SEGMENTS);
    s3.answer = async ({ url }, pass) => {
      const response = await pass();
      return response.status === 404 || url.includes('list-type') ? s3Error(403, 'AccessDenied') : response;
    };
    const [reader, writer] = [await s3.open(), await s3.open()];
    await other.remove('gone');
    await other.reclaim();
    expect(await reader.extract('kept')).toEqual(prose(3000, 2));
    await writer.add([{ name: 'new', source: new Blob([prose(300_000)]).stream() }]);
    expect(await contentsOf(writer)).toEqual({ kept: text(prose(3000, 2)), new: text(prose(300_000)) });
    const creating = openCollection(s3.storage({}, 'http://s3.test/bucket/new'), { create: true });
    await expect(creating).rejects.toThrow(
      failure('UNAVAILABLE', /403 \(AccessDenied; .*missing key.*list the bucket/),
    );
  });

  test.each([
    [s3Error(403, 'InvalidAccessKeyId', '<AWSAccessKeyId>KEYID0001</AWSAccessKeyId>'), /access key is not known/],
    [s3Error(403, 'SignatureDoesNotMatch', '<CanonicalRequest>token0003=</CanonicalRequest>'), /check the secret key/],
    [s3Error(400, 'ExpiredToken', '<Token-0>token0003=</Token-0>'), /token has expired/],
    [s3Error(301, 'PermanentRedirect', '', { 'x-amz-bucket-region': 'eu-west-1' }), /in the region eu-west-1/],
    [s3Error(404, 'NoSuchBucket'), /no such bucket/],
    [s3Error(403, 'KEYID0001'), /status 403$/],
    [undefined, /could not send/],
  ])('refusal %$ names its cause, and no secret', async (response, cause) => {
    hurry();
    const s3 = server();
    s3.answer = ({ headers }) => {
      const message = `could not send ${JSON.stringify([...headers])}`;
      return response ?? Promise.reject(Object.assign(new Error(message, { cause: new Error(message) }), { headers }));
    };
    const error = await s3.open({ timeout: Infinity }).catch((error) => error);
    expect(error.message).toMatch(cause);
    expect(inspect([error, s3.storage()], { depth: 9, showHidden: true })).not.toMatch(SECRETS);
    expect(s3.requests[0].init.redirect).toBe('manual');
  });

  test.each([
    [
      'answers conditions with 501',
      /no conditional writes/,
      ({ method }, pass) => (method === 'PUT' ? s3Error(501, 'NotImplemented') : pass()),
    ],
    ['hides its ETags', /no ETag/, (_, pass) => pass().then(({ body, status }) => new Response(body, { status }))],
  ])('a store that %s can be read, and not written', async (_, cause, answer) => {
    hurry();
    const s3 = server();
    await (await s3.open({ timeout: Infinity })).append('a', 'one');
    s3.answer = answer;
    const collection = await s3.open({ timeout: Infinity });
    await expect(collection.append('a', 'two')).rejects.toThrow(failure('UNSUPPORTED', cause));
    expect(await contentsOf(collection)).toEqual({ a: 'one' });
  });

  test('credentials that may only read get the refusal, and no doubt', async () => {
    const s3 = server();
    await s3.open();
    s3.answer = ({ method }, pass) => (method === 'GET' ? pass() : s3Error(403, 'AccessDenied'));
    await expect((await s3.open()).append('a', 'one')).rejects.toThrow(failure('UNAVAILABLE', /^cannot write .* 403/));
  });

  test('a store that cannot delete several objects at once is asked for each', async () => {
    const s3 = server();
    s3.answer = ({ method }, pass) => (method === 'POST' ? s3Error(400, 'MissingContentMD5') : pass());
    const collection = await s3.open();
    await collection.add(documentsOf({ a: prose(20_000) }), SMALL_SEGMENTS);
    await collection.remove('a');
    await collection.reclaim();
    expect([...s3.objects.keys()]).toEqual(['c/manifest']);
  });

  test.each([
    '<html>a page</html>',
    '<ListBucketResult><IsTruncated>false</IsTruncated><Contents><Key>c/mani',
    '<ListBucketResult><IsTruncated>true</IsTruncated><NextContinuationToken>same</NextContinuationToken></ListBucketResult>',
  ])('the answer %s is not taken for a listing', async (body) => {
    const s3 = server();
    s3.answer = ({ url }, pass) => (url.includes('list-type') ? new Response(body) : pass());
    await expect(s3.open()).rejects.toThrow(failure('UNAVAILABLE', /not a whole listing/));
  });
});

describe('r2Storage', () => {
  test('repeats a write that fails, whether or not it has landed, and makes it once', async () => {
    hurry();
    const bucket = mockR2(new Map());
    let calls = 0;
    async function put(...values) {
      if (++calls % 3 === 0) return bucket.put(...values);
      if (calls % 3 === 2) await bucket.put(...values);
      throw new Error('put: Reduce your concurrent request rate for the same object. (10058)');
    }
    const collection = await openCollection(r2Storage({ ...bucket, put }), { create: true });
    for (const letter of 'abc') await collection.append('log', letter);
    expect(await contentsOf(await openCollection(r2Storage(bucket)))).toEqual({ log: 'abc' });
  });

  test('names a failure that lasts, and refuses what is no binding', async () => {
    hurry();
    const down = { ...mockR2(new Map()), get: () => Promise.reject(new Error('get: internal error')) };
    await expect(openCollection(r2Storage(down, 'c'))).rejects.toThrow(
      failure('UNAVAILABLE', /r2:c\/manifest: get: internal/),
    );
    expect(() => r2Storage(undefined)).toThrow(failure('INVALID_INPUT', /binding of an R2 bucket, found undefined/));
    expect(() => r2Storage(down, 5)).toThrow(failure('INVALID_INPUT', /prefix must be a string/));
  });
});
