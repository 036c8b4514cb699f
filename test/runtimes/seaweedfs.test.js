// s3Storage against a real S3 server, which checks signatures and conditions.

import { once } from 'node:events';
import { mkdir, writeFile } from 'node:fs/promises';
import { createServer, request as forward } from 'node:http';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openCollection } from '../../src/collection.ts';
import { s3Storage } from '../../src/s3.ts';
import { fastClock } from '../collection/buckets.js';
import { text } from '../collection/support.js';
import { failure } from '../support/assertions.js';
import { randomInts } from '../support/texts.js';
import { casesFor } from './consumer/storage-conformance.js';
import { run, start } from './support/processes.js';
import { useProject } from './support/project.js';
import { CREDENTIALS, useSeaweedFs } from './support/seaweedfs.js';

const project = useProject();
const s3 = useSeaweedFs();

const storageAt = (prefix, options) =>
  s3Storage(`s3://bucket/${prefix}`, { ...CREDENTIALS, endpoint: s3.endpoint, ...options });

describe('conformance, under a prefix that needs escaping', () => {
  let places = 0;
  const subject = {
    openCollection,
    writes: 'conditional',
    async newPlace() {
      const prefix = `a b+c&d=é%2F'(?#<x>)/${places++}`;
      return () => storageAt(prefix);
    },
  };
  test.each(casesFor(subject))('%s', (_, run) => run(subject));
});

test('a listing of more than one page is whole, and 1,000 files are removed in one request', async () => {
  const methods = [];
  const { conditional } = storageAt('many', { fetch: (url, init) => methods.push(init.method) && fetch(url, init) });
  const names = Array.from({ length: 1050 }, (_, i) => `${1000 + i}.page`);
  for (let i = 0; i < names.length; i += 10) {
    await Promise.all(names.slice(i, i + 10).map((name) => conditional.write(name, new Uint8Array(1), {})));
  }
  methods.length = 0;
  expect(await conditional.list({})).toEqual(names);
  await conditional.remove(names.slice(50), {});
  expect(methods).toEqual(['GET', 'GET', 'POST']);
  expect(await conditional.list({})).toEqual(names.slice(0, 50));
});

test.each([
  [{ secretAccessKey: 'wrong' }, /SignatureDoesNotMatch/],
  [{ accessKeyId: 'wrong' }, /InvalidAccessKeyId/],
])('%j is refused with its cause', async (options, cause) => {
  await expect(openCollection(storageAt('c', options))).rejects.toThrow(failure('UNAVAILABLE', cause));
});

test('the installed command writes and searches a bucket', async () => {
  await mkdir(project.path('tree'));
  await writeFile(project.path('tree/a.txt'), 'one\ntwo\n');
  const lzslice = (...words) => run(project.folder, project.path('node_modules/.bin/lzslice'), words, s3.variables);
  await lzslice('add', 's3://bucket/by command', 'tree');
  await lzslice('append', 's3://bucket/by command', '--document', 'tree/a.txt', 'tree/a.txt');
  await lzslice('reclaim', 's3://bucket/by command');
  expect(await lzslice('grep', 'two', 's3://bucket/by command')).toBe('tree/a.txt:two\ntree/a.txt:two\n');
});

/** Passes every request on. It cuts the connection in place of one reply in ten, and never sends one in a hundred. */
async function startProxy() {
  const next = randomInts(1);
  const proxy = { droppedCommits: 0 };
  const server = createServer((request, response) => {
    const { method, url, headers } = request;
    const upstream = forward(s3.endpoint + url, { method, headers }, (reply) => {
      const draw = next(100);
      if (draw > 10) return reply.pipe(response.writeHead(reply.statusCode, reply.headers));
      reply.resume();
      if (method === 'PUT' && url.endsWith('/manifest') && reply.statusCode === 200) proxy.droppedCommits++;
      if (draw > 0) response.destroy();
    });
    upstream.on('error', () => response.destroy());
    request.on('error', () => upstream.destroy()).pipe(upstream);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return Object.assign(proxy, { url: `http://127.0.0.1:${server.address().port}` });
}

test('four processes append at once while some are killed and replies are dropped', async ({ annotate }) => {
  const proxy = await startProxy();
  const next = randomInts(2);
  const writers = new Map();
  function startWriter(name, count) {
    const args = ['bucket-writer.js', `${proxy.url}/bucket/raced`, name, `${count}`];
    const writer = start(project.folder, 'node', args, s3.variables);
    onTestFinished(() => writer.stop());
    writers.set(name, writer);
    return writer;
  }
  async function killInTurn(place) {
    for (let life = 0; life < 5; life++) {
      const writer = startWriter(`${place}${life}`, Infinity);
      await writer.waitFor(new RegExp(`(made|failed) ${3 + next(10)}\\b`));
      await new Promise((resolve) => setTimeout(resolve, next(60)));
      expect(await writer.stop('SIGKILL')).toBe('SIGKILL');
    }
  }
  const finish = async (name) => expect(await startWriter(name, 60).ended, writers.get(name).output).toBe(0);
  await Promise.all([finish('a'), finish('b'), killInTurn('c'), killInTurn('d')]);

  const collection = await openCollection(storageAt('raced'));
  await collection.verify();
  const lines = text(await collection.extract('log')).split('\n');
  expect([lines.pop(), lines.filter((line) => !/^\w+ \d+ [\w+/]+=*$/.test(line)).length]).toEqual(['', 0]);
  let acknowledged = 0;
  for (const [name, { output }] of writers) {
    const made = Array.from(output.matchAll(/^made (\d+)/gm), ([, number]) => Number(number));
    const stored = lines.filter((line) => line.startsWith(`${name} `)).map((line) => Number(line.split(' ')[1]));
    expect(
      stored.filter((number) => made.includes(number)),
      name,
    ).toEqual(made);
    expect(stored, name).toEqual([...new Set(stored)].sort((a, b) => a - b));
    expect(output).not.toMatch(/^failed/m);
    acknowledged += made.length;
  }
  expect(proxy.droppedCommits).toBeGreaterThan(5);
  await annotate(
    `${acknowledged} acknowledged of ${lines.length} stored; ${proxy.droppedCommits} commits lost their replies`,
  );

  // A day later, what the dead have left is deleted. Signatures keep the true time, since they do not ask `Date.now`.
  fastClock()(26);
  const { storedBytes } = await collection.reclaim();
  const storage = storageAt('raced');
  let total = 0;
  for (const name of await storage.conditional.list({})) total += (await storage.read(name, {})).length;
  expect(total).toBe(storedBytes);
}, 300_000);
