// Paged segments behind real servers, which may or may not serve ranges.

import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { openCollection } from '../../src/collection.ts';
import { expectSameBytes, failure } from '../support/assertions.js';
import { prose } from '../support/texts.js';
import { HOSTS, serveRanges } from './range-servers.js';
import { inMemory, segmentsIn, sizeOf } from './support.js';

const TEXT = prose(5_000_000);

let files;
beforeAll(async () => {
  ({ files } = await inMemory({ text: TEXT }, { threads: 1 }));
});

async function serve(served, host) {
  const server = await serveRanges(served, host);
  onTestFinished(server.close);
  return server;
}

test.each(Object.keys(HOSTS).map((name, i) => [name, i < 2]))('a server that %s', async (name, hasRanges) => {
  const server = await serve(files, HOSTS[name]);
  const collection = await openCollection(server.url);
  for (const start of [3_000_000, 100, 4_500_000]) {
    expectSameBytes(await collection.extract('text', start, start + 1024), TEXT.subarray(start, start + 1024));
  }
  expect(server.bytes()).toBeLessThan(sizeOf(files) * (hasRanges ? 0.15 : 1.05));
  expectSameBytes(await collection.extract('text'), TEXT);
});

test('a range from another place than the one asked for is not used', async () => {
  const server = await serve(files, (file, start, end) => HOSTS['serves ranges'](file, start + 1, end + 1));
  expectSameBytes(await (await openCollection(server.url)).extract('text', 0, 9), TEXT.subarray(0, 9));
});

test('a range past the end of a truncated file names that file', async () => {
  const [name] = segmentsIn(files.keys());
  const server = await serve(new Map(files).set(name, files.get(name).subarray(0, 9000)), HOSTS['serves ranges']);
  const reading = (await openCollection(server.url)).extract('text', 0, 9);
  await expect(reading).rejects.toThrow(failure('CORRUPT_DATA', new RegExp(`${name}.*truncated`)));
});
