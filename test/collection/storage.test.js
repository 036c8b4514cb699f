import { once } from 'node:events';
import { createServer } from 'node:http';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Cache } from '../../src/collection/read/cache.ts';
import { httpStorage, openCollection } from '../../src/collection.ts';
import { failure } from '../support/assertions.js';
import { prose } from '../support/texts.js';
import { collect, contentsOf, documentsOf, inMemory, SMALL_SEGMENTS, segmentsIn, text, watched } from './support.js';

const TEXTS = { first: text(prose(12_000, 1)), middle: text(prose(12_000, 2)), last: text(prose(12_000, 3)) };

const numbered = (count) => Object.fromEntries(Array.from({ length: count }, (_, i) => [`doc/${i}`, `text ${i}\n`]));

/** Serves files below /c/. `missing` is the status for any other request. */
async function serve(files, missing = 404) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request);
    const body = files.get(/^\/c\/([^?]*)/.exec(request.url)?.[1]);
    response.writeHead(body ? 200 : missing).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}/c`, requests };
}

describe('over HTTP', () => {
  test('a collection is read, and cannot be changed', async () => {
    const { url, requests } = await serve((await inMemory(TEXTS)).files);
    const collection = await openCollection(`${url}?token=1`);
    expect(text(await collection.extract('middle', 0, 10))).toBe(TEXTS.middle.slice(0, 10));
    expect(requests.map(({ url }) => url)).toEqual(['/c/manifest?token=1', expect.stringMatching(/segment\?token=1$/)]);
    expect(requests.map(({ headers }) => headers['cache-control'])).toEqual(['no-cache', undefined]);
    expect(await contentsOf(collection)).toEqual(TEXTS);
    await expect(collection.remove('first')).rejects.toThrow(failure('UNSUPPORTED', /\/c\/ is read-only/));
    await expect(openCollection(new URL(`${url}/none`))).rejects.toThrow(failure('NOT_FOUND'));
  });

  test.each([404, 403, 200])('a reader moves on when a deleted segment gets the status %i', async (status) => {
    const { collection, files } = await inMemory({ a: 'one', b: 'two' });
    await collection.reclaim();
    const reader = await openCollection((await serve(files, status)).url);
    await collection.remove('b');
    await collection.reclaim();
    expect(text(await reader.extract('a'))).toBe('one');
  });

  test('headers are sent, and a failure names its URL without the query', async () => {
    const { url, requests } = await serve(new Map(), 500);
    const storage = httpStorage(`${url}?secret`, { headers: { authorization: 'key' } });
    await expect(openCollection(storage)).rejects.toThrow(`${url}/manifest: the server answered with status 500`);
    expect(requests[0].headers.authorization).toBe('key');
  });

  test('a password in the URL is sent as a header, and is in no message', async () => {
    const { url, requests } = await serve(new Map(), 500);
    await expect(openCollection(url.replace('//', '//me:p%40ss%C3%A9@'))).rejects.toMatchObject({
      message: `cannot fetch ${url}/manifest: the server answered with status 500`,
    });
    expect(requests[0].headers.authorization).toBe(`Basic ${Buffer.from('me:p@ssé').toString('base64')}`);
  });
});

describe('the cost of reading', () => {
  test('one document takes the manifest, a page for each table and its own segment, however many there are', async () => {
    const { files } = await inMemory(
      { filler: prose(1_050_000), ...numbered(5000) },
      { segmentBytes: 1024, threads: 1 },
    );
    const storage = watched(files);
    expect(text(await (await openCollection(storage)).extract('doc/3210'))).toBe('text 3210\n');
    expect(storage.reads.map((name) => name.replace(/.*\./, ''))).toEqual(['manifest', 'page', 'page', 'segment']);
    expect(files.get('manifest').length).toBeLessThan(400);
  });

  test('a listing by prefix reads only its pages, and an addition writes only its own', async () => {
    const { collection, files } = await inMemory(numbered(5000), {});
    const storage = watched(files);
    expect(await (await openCollection(storage)).list({ prefix: 'doc/321' })).toHaveLength(11);
    expect(storage.reads).toHaveLength(2);
    const before = [...files.keys()];
    await collection.add(documentsOf({ 'doc/25x': '' }));
    expect([...files.keys()]).toEqual(before);
    await collection.add(documentsOf({ 'doc/25y': prose(200_000) }));
    expect(before.filter((name) => name.endsWith('.page') && !files.has(name))).toHaveLength(1);
  });

  test.each([
    [undefined, 1],
    [0, 2],
  ])('with cacheBytes %s, two passes fetch each segment %i times', async (cacheBytes, times) => {
    const { files } = await inMemory(TEXTS);
    const storage = watched(files);
    const collection = await openCollection(storage, { cacheBytes });
    for (const _ of [1, 2]) expect(await contentsOf(collection)).toHaveProperty('last', TEXTS.last);
    const inner = segmentsIn(files.keys())[1];
    expect(storage.reads.filter((name) => name === inner)).toHaveLength(times);
  });

  test('the cache shares loads, limits them, keeps to its budget, and frees nothing that is in use', async () => {
    const cache = new Cache(30);
    const live = new Set();
    let [loads, mostLive] = [0, 0];
    const load = async () => {
      const value = { number: loads++ };
      mostLive = Math.max(mostLive, live.add(value).size);
      await new Promise(setImmediate);
      return { value, bytes: 10, dispose: () => live.delete(value) };
    };
    const uses = Array.from({ length: 100 }, (_, i) => cache.use(`${i % 50}`, load, (value) => live.has(value)));
    expect(await Promise.all(uses)).not.toContain(false);
    expect([loads, live.size]).toEqual([50, 3]);
    expect(mostLive).toBeLessThanOrEqual(3 + 4 + 1);
    cache.close();
    expect(live.size).toBe(0);
  });
});

describe('damage', () => {
  const flipped = (bytes, at) => bytes.map((byte, i) => (i === at ? byte ^ 1 : byte));

  test.each([
    ['missing', () => undefined],
    ['truncated', (bytes) => bytes.subarray(0, 100)],
    ['damaged', (bytes) => flipped(bytes, 200)],
    ['damaged|truncated', (_, other) => other],
  ])('a %s segment is named, and other documents still open', async (fault, spoil) => {
    const { collection, files, open } = await inMemory(TEXTS);
    const segments = segmentsIn(files.keys());
    const file = segments.at(-1);
    files.set(file, spoil(files.get(file), files.get(segments[0])));
    const error = failure('CORRUPT_DATA', new RegExp(`${file} .*is (${fault})`));
    const reader = await open();
    await expect(reader.extract('last')).rejects.toThrow(error);
    await expect(collect(reader.search('zzzz'))).rejects.toThrow(error);
    expect(text(await reader.extract('first'))).toBe(TEXTS.first);
    await expect(reader.verify()).rejects.toMatchObject({ problems: [{ file, documents: ['last'] }] });
    await collection.add(documentsOf({ last: TEXTS.last }));
    await collection.reclaim(SMALL_SEGMENTS);
    await collection.verify();
    expect(await contentsOf(await open())).toEqual(TEXTS);
  });

  test('verify looks past the cache, and reports every file at fault', async () => {
    const { collection, files } = await inMemory(numbered(3000));
    await collect(collection.search('text'));
    const spoiled = [[...files.keys()].find((name) => name.endsWith('.page')), ...segmentsIn(files.keys()).slice(0, 2)];
    for (const name of spoiled) files.set(name, flipped(files.get(name), 30));
    const error = await collection.verify().catch((error) => error);
    expect(error).toEqual(failure('CORRUPT_DATA', new RegExp(spoiled.join('.*'))));
    expect(error.problems.map(({ file }) => file)).toEqual(spoiled);
  });

  test('every flipped bit and every truncation of the manifest is refused', async () => {
    const { files, open } = await inMemory({ a: 'one' });
    const sound = files.get('manifest');
    for (let at = 0; at < sound.length; at++) {
      for (const bytes of [flipped(sound, at), sound.subarray(0, at)]) {
        files.set('manifest', bytes);
        const isLaterVersion = at === 7 && bytes.length > 7;
        await expect(open()).rejects.toThrow(
          failure(isLaterVersion ? 'UNSUPPORTED_VERSION' : 'CORRUPT_DATA', /manifest/),
        );
      }
    }
  });
});
