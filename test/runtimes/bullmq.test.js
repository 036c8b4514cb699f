// examples/bullmq, with the installed package, on a real Redis.

import { once } from 'node:events';
import { mkdir, readdir, readFile, rm, symlink, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { AwsClient } from 'aws4fetch';
import { Redis } from 'ioredis';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { s3Storage } from '../../src/s3.ts';
import { randomBytes, revisions } from '../support/texts.js';
import { freePorts, ROOT, start } from './support/processes.js';
import { useProject } from './support/project.js';
import { CREDENTIALS, useSeaweedFs } from './support/seaweedfs.js';

const MiB = 1024 * 1024;
const RANGE_BYTES = 131_072;
const PATIENCE = { timeout: 100_000, interval: 10 };

/** Three whole batches, and a short one that ends in a short range. */
const text = revisions(200 * RANGE_BYTES + 1000, 100_000);

const project = useProject('examples/bullmq');

let lzslice;
let openCollection;
/** A client of the current test's Redis. */
let client;

beforeAll(async () => {
  await symlink(join(ROOT, 'node_modules/bullmq'), project.path('node_modules/bullmq'));
  lzslice = await import(pathToFileURL(project.path('node_modules/lzslice/build/esm/index.js')));
  ({ openCollection } = await import(pathToFileURL(project.path('node_modules/lzslice/build/esm/collection.js'))));
  await writeFile(project.path('text.lzi'), (await lzslice.buildIndex(text)).save());
});

function startForTest(command, args, env) {
  const child = start(project.folder, command, args, env);
  onTestFinished(() => child.stop());
  return child;
}

/** Starts a Redis, and returns a function that starts the example's scripts against it. */
async function startRedis(lockMs = 2000, variables = {}) {
  const [port] = await freePorts(1);
  const redis = startForTest('redis-server', ['--bind', '127.0.0.1', '--port', `${port}`, '--save', '']);
  await redis.waitFor(/Ready to accept connections/);
  client = new Redis(port, '127.0.0.1');
  onTestFinished(() => client.disconnect());
  return (...args) =>
    startForTest('node', args, { REDIS_URL: `redis://127.0.0.1:${port}`, LOCK_MS: `${lockMs}`, ...variables });
}

/** The keys of the jobs in Redis, in any state. */
const storedJobs = async () => (await client.keys('bull:*')).filter((key) => /:\d+$/.test(key));

const jobsQueued = (count) => expect.poll(storedJobs, PATIENCE).toHaveLength(count);

const batchesIn = (worker, verb) => Array.from(worker.output.matchAll(`${verb} (\\d+)`), ([, id]) => id);

test('killing a worker in the middle of a batch loses no result', async () => {
  const node = await startRedis();
  const victim = node('worker.js', 'text.lzi');
  const submitter = node('submit.js', `${text.length}`, `${RANGE_BYTES}`);
  await victim.waitFor(/started 2\n/);
  expect(await victim.stop('SIGKILL')).toBe('SIGKILL');
  const survivors = [node('worker.js', 'text.lzi'), node('worker.js', 'text.lzi')];
  expect(await submitter.ended, submitter.output).toBe(0);

  let expected = '';
  for (let from = 0; from < text.length; from += RANGE_BYTES) {
    const range = text.subarray(from, from + RANGE_BYTES);
    expected += `${from} ${from + range.length} ${lzslice.factorize(range).count}\n`;
  }
  expect(submitter.output).toBe(expected);

  expect(await Promise.all(survivors.map((worker) => worker.stop('SIGTERM')))).toEqual([0, 0]);
  const takenOver = survivors.flatMap((worker) => batchesIn(worker, 'finished'));
  expect(takenOver).toContain(batchesIn(victim, 'started').at(-1));
  expect([...batchesIn(victim, 'finished'), ...takenOver].sort()).toEqual(['1', '2', '3', '4']);
});

test("a range beyond the text fails the job with the library's reason", async () => {
  const node = await startRedis();
  node('worker.js', 'text.lzi');
  const submitter = node('submit.js', `${text.length + 1}`, `${text.length + 1}`);
  expect(await submitter.ended).toBe(1);
  expect(submitter.output).toContain(`end must be an integer from 0 to ${text.length}, found ${text.length + 1}`);
});

test('a query that outlasts the lock does not make its batch stall', async () => {
  let long = await lzslice.loadIndex(await readFile(project.path('text.lzi')));
  for (let i = 0; i < 2; i++) long = await long.append(long);
  await writeFile(project.path('long.lzi'), long.save());
  const lockMs = 1000;
  const node = await startRedis(lockMs);
  const worker = node('worker.js', 'long.lzi');
  const submitter = node('submit.js', `${long.length}`, `${long.length}`);
  await worker.waitFor(/started 1/);
  const began = performance.now();
  await worker.waitFor(/finished 1|lock/i);
  expect(performance.now() - began, 'the query is too quick to show anything').toBeGreaterThan(lockMs);
  await submitter.ended;
  await worker.stop('SIGTERM');
  expect(worker.output).toBe('started 1\nfinished 1\n');
  expect(submitter.output).toBe(`0 ${long.length} ${long.countFactors()}\n`);
});

test('a failed batch leaves no job in Redis, neither itself nor those after it', async () => {
  await writeFile(project.path('short.lzi'), (await lzslice.buildIndex('a'.repeat(100))).save());
  const node = await startRedis();
  node('worker.js', 'short.lzi');
  const submitter = node('submit.js', '10000', '1');
  expect(await submitter.ended).toBe(1);
  expect(submitter.output).toContain('\n63 64 1\n');
  expect(submitter.output).toContain('to 100, found 101');
  expect(await storedJobs()).toEqual([]);
  // Redis trims a stream by whole blocks of 100. The 157 batches made at least twice as many events.
  expect(await client.xlen('bull:lzslice-ranges:events')).toBeLessThan(200);
});

test('an interrupted submitter takes its jobs back, also one that a dead worker held', async () => {
  const node = await startRedis();
  const victim = node('worker.js', 'text.lzi');
  const submitter = node('submit.js', `${text.length}`, `${RANGE_BYTES}`);
  await victim.waitFor(/started 1\n/);
  await victim.stop('SIGKILL');
  expect(await submitter.stop('SIGINT')).toBe(1);
  expect(submitter.output).toContain('stopped by SIGINT');
  expect(await storedJobs()).toEqual([]);
});

/** Writes files into a new folder of the project. */
async function writeFolder(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    await mkdir(dirname(project.path(folder, name)), { recursive: true });
    await writeFile(project.path(folder, name), content);
  }
}

async function contentsOf(where) {
  const collection = await openCollection(typeof where === 'string' ? project.path(where) : where);
  onTestFinished(() => collection.close());
  await collection.verify();
  const contents = {};
  for (const { name } of await collection.list()) contents[name] = Buffer.from(await collection.extract(name));
  return contents;
}

const partsBeside = async (name) =>
  (await readdir(project.folder)).filter((entry) => entry.startsWith(`${name}.parts`));

test('several workers build one collection, though one is killed in the middle of its part', async () => {
  const bytes = Buffer.from(randomBytes(16 * MiB));
  const files = Object.fromEntries(
    Array.from({ length: 8 }, (_, i) => [`day ${i >> 1}/é${i}`, bytes.subarray(2 * MiB * i, 2 * MiB * (i + 1))]),
  );
  await writeFolder('days', files);
  await symlink('day 0', project.path('days/link'));
  const node = await startRedis();
  const victim = node('collection-worker.js');
  const builder = node('build.js', 'days', 'built', `${4 * MiB}`);
  await victim.waitFor(/started 2\n/);
  const [scratch] = await partsBeside('built');
  await expect.poll(() => readdir(project.path(scratch)), PATIENCE).toHaveLength(2);
  expect(await victim.stop('SIGKILL')).toBe('SIGKILL');
  expect(await contentsOf('built')).toEqual({});

  const survivors = [node('collection-worker.js'), node('collection-worker.js')];
  expect(await builder.ended, builder.output).toBe(0);
  expect(builder.output).toBe(`skipped link: not a regular file\nadded 8 documents, ${16 * MiB} bytes, from 4 parts\n`);
  const contents = await contentsOf('built');
  expect(Object.keys(contents)).toEqual(Object.keys(files));
  for (const name of Object.keys(files)) expect(contents[name].equals(files[name]), name).toBe(true);
  expect(await Promise.all(survivors.map((worker) => worker.stop('SIGTERM')))).toEqual([0, 0]);
  expect(batchesIn(victim, 'finished')).toEqual(['1']);
  expect(survivors.flatMap((worker) => batchesIn(worker, 'finished')).sort()).toEqual(['2', '3', '4']);
  expect([await storedJobs(), await partsBeside('built')]).toEqual([[], []]);
});

test('a part that fails leaves the collection as it was, and nothing behind', async () => {
  await writeFolder('few', { a: 'first', b: 'second', c: 'third' });
  const collection = await openCollection(project.path('few/inside'), { create: true });
  await collection.add([{ name: 'old', source: 'kept' }]).finally(() => collection.close());
  const node = await startRedis();
  const failing = node('build.js', 'few', 'few/inside', '1');
  await jobsQueued(3);
  await rm(project.path('few/b'));
  node('collection-worker.js');
  expect(await failing.ended).toBe(1);
  expect(failing.output).toMatch(/ENOENT.*few.b/);
  expect(await contentsOf('few/inside')).toEqual({ old: Buffer.from('kept') });
  expect([await storedJobs(), await readdir(project.path('few'))]).toEqual([[], ['a', 'c', 'inside']]);

  expect(await node('build.js', 'few', 'few/inside').ended).toBe(0);
  expect(Object.keys(await contentsOf('few/inside'))).toEqual(['a', 'c', 'old']);
});

/** Makes a collection whose documents have many overlapping matches of `aba`, and returns the lines that list them. */
async function makeSearched(name) {
  const documents = [
    { name: 'long', source: 'ab'.repeat(500) },
    { name: 'none', source: 'a' },
    { name: 'odd\x1b[2J\n', source: `b${'aab'.repeat(100)}a` },
  ];
  const collection = await openCollection(project.path(name), { create: true });
  await collection.add(documents).finally(() => collection.close());
  return documents.flatMap(({ name, source }) =>
    Array.from(source.matchAll(/(?=aba)/g), ({ index }) => `${index} ${name.replace('\x1b[2J\n', '\\x1b[2J\\x0a')}\n`),
  );
}

test('several workers search a collection behind a URL, though one is killed in the middle of its shard', async () => {
  const lines = await makeSearched('served');
  /** While this is an array, requests wait in it. */
  let held;
  const server = createServer(async ({ url }, response) => {
    if (held) await new Promise((release) => held.push(release));
    response.end(await readFile(project.path('served', url.slice(1).replace(/\?.*/, ''))));
  }).listen(0, '127.0.0.1');
  onTestFinished(() => server.close());
  await once(server, 'listening');
  const node = await startRedis();
  const searcher = node('search.js', `http://127.0.0.1:${server.address().port}/`, 'aba', '7');
  await jobsQueued(7);
  held = [];
  const workers = [node('collection-worker.js'), node('collection-worker.js'), node('collection-worker.js')];
  await expect.poll(() => held.length, PATIENCE).toBe(3);
  const [victim, ...survivors] = workers;
  await victim.stop('SIGKILL');
  for (const release of held) release();
  held = undefined;

  expect(await searcher.ended, searcher.output).toBe(0);
  expect(searcher.output).toBe(lines.join(''));
  await Promise.all(survivors.map((worker) => worker.stop('SIGTERM')));
  const finished = survivors.map((worker) => batchesIn(worker, 'finished'));
  expect(finished.map((ids) => ids.length > 0)).toEqual([true, true]);
  expect(finished.flat().sort()).toEqual(['1', '2', '3', '4', '5', '6', '7']);
  expect(await storedJobs()).toEqual([]);
});

test('a search says when it stops at its limit, and fails if the collection changes under it', async () => {
  const lines = await makeSearched('changing');
  const node = await startRedis();
  const overtaken = node('search.js', 'changing', 'aba', '2');
  await jobsQueued(2);
  const collection = await openCollection(project.path('changing'));
  await collection.remove('none').finally(() => collection.close());
  node('collection-worker.js');
  expect(await overtaken.ended).toBe(1);
  expect(overtaken.output).toBe('the collection changed during the search: run it again\n');

  const limited = node('search.js', 'changing', 'aba', '8', '100');
  expect(await limited.ended).toBe(0);
  const note = 'there are more matches than the limit of 100\n';
  expect(limited.output).toContain(note);
  expect(limited.output.replace(note, '')).toBe(lines.slice(0, 100).join(''));
  expect(await storedJobs()).toEqual([]);
});

describe('in a bucket', () => {
  const s3 = useSeaweedFs();

  async function keysBelow(prefix) {
    const client = new AwsClient({ ...CREDENTIALS, service: 's3' });
    const listing = await (await client.fetch(`${s3.endpoint}/bucket?list-type=2&prefix=${prefix}`)).text();
    return Array.from(listing.matchAll(/<Key>(.*?)<\/Key>/g), ([, key]) => key);
  }

  test('workers that never see the folders build and search one collection, though one is killed', async () => {
    const bytes = Buffer.from(randomBytes(21 * MiB));
    const cuts = [0, 0, 9 * MiB, 10 * MiB + 1, 15 * MiB, 20 * MiB];
    const first = Object.fromEntries(cuts.slice(1).map((end, i) => [`first/é${i}`, bytes.subarray(cuts[i], end)]));
    const second = { 'second/a': Buffer.from('a needle'), 'second/b': Buffer.from('needle, needle') };
    await Promise.all([writeFolder('one', first), writeFolder('two', second)]);
    const node = await startRedis(2000, s3.variables);
    const builders = [node('build.js', 'one', 's3://bucket/all', `${11 * MiB}`)];
    await jobsQueued(2);
    builders.push(node('build.js', 'two', 's3://bucket/all/', '1'));
    await jobsQueued(4);
    await Promise.all(['one', 'two'].map((name) => rm(project.path(name), { recursive: true })));

    const victim = node('collection-worker.js');
    const hasSegment = async () => (await keysBelow('all/parts-')).some((key) => key.endsWith('.segment'));
    await expect.poll(hasSegment, PATIENCE).toBe(true);
    expect(await victim.stop('SIGKILL')).toBe('SIGKILL');
    for (const _ of [1, 2]) node('collection-worker.js');
    for (const builder of builders) expect(await builder.ended, builder.output).toBe(0);
    expect(builders[0].output).toBe(`added 5 documents, ${20 * MiB} bytes, from 2 parts\n`);
    const files = { ...first, ...second };
    const contents = await contentsOf(s3Storage(`${s3.endpoint}/bucket/all`, CREDENTIALS));
    expect(Object.keys(contents)).toEqual(Object.keys(files));
    for (const name of Object.keys(files)) expect(contents[name].equals(files[name]), name).toBe(true);

    const searcher = node('search.js', 's3://bucket/all', 'needle', '3');
    expect(await searcher.ended, searcher.output).toBe(0);
    expect(searcher.output).toBe('2 second/a\n0 second/b\n8 second/b\n');
    expect([await storedJobs(), await keysBelow('all/parts-')]).toEqual([[], []]);
  });
});
