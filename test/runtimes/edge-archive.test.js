// The collection on a static host that examples/edge-worker serves, in the real workerd.

import { readdir, writeFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { inLines, logLines } from '../collection/paged-support.js';
import { HOSTS, serveRanges } from '../collection/range-servers.js';
import { inMemory, sizeOf } from '../collection/support.js';
import { expectSameBytes } from '../support/assertions.js';
import { prose, randomInts } from '../support/texts.js';
import { memoryOf, startWorkerd } from './support/processes.js';
import { useProject } from './support/project.js';

const MiB = 1024 * 1024;

const project = useProject('examples/edge-worker');

const TEXTS = { 'é/prose': inLines(prose(200 * MiB)), log: logLines(40 * MiB) };

let files;
let host;
let server;

/** Under a wrangler.json, workerd fetches only from public hosts. Its own format can let a worker reach the test's server. */
async function writeConfiguration(url) {
  const flags = ['--bundle', '--format=esm', '--conditions=workerd', '--loader:.wasm=copy', '--loader:.bin=copy'];
  await project.run('esbuild', 'worker.ts', ...flags, '--outdir=bundle');
  const kinds = { '.js': 'esModule', '.wasm': 'wasm', '.bin': 'data' };
  const names = new Set(['worker.js', ...(await readdir(project.path('bundle')))]);
  const modules = [...names].map((name) => `(name = "${name}", ${kinds[extname(name)]} = embed "bundle/${name}")`);
  const worker = `modules = [${modules}], compatibilityDate = "2026-01-01", bindings = [(name = "ARCHIVE_URL", text = "${url}")]`;
  const services = `(name = "main", worker = (${worker})), (name = "internet", network = (allow = ["127.0.0.1/32"]))`;
  const config = `(services = [${services}], sockets = [(name = "http", http = (), service = "main")])`;
  const header = 'using Workerd = import "/workerd/workerd.capnp";';
  await writeFile(project.path('worker.capnp'), `${header}\nconst config :Workerd.Config = ${config};\n`);
  return 'worker.capnp';
}

beforeAll(async () => {
  ({ files } = await inMemory(TEXTS, { threads: 1 }));
  host = await serveRanges(files, HOSTS['serves ranges']);
  await writeFile(project.path('text.txt'), 'the text of the deployment');
  await project.run('node', 'make-index.js', 'text.txt');
  server = await startWorkerd(project.folder, await writeConfiguration(host.url));
});
afterAll(() => Promise.all([server?.stop(), host?.close()]));

const ask = (path, init) => fetch(`${server.url}/archive/${path}`, init);

async function bytesOf(path) {
  const response = await ask(path);
  expect(response.status, server.output).toBe(200);
  return Buffer.from(await response.arrayBuffer());
}

async function expectRange(name, start, end) {
  expectSameBytes(await bytesOf(`${name}?start=${start}&end=${end}`), TEXTS[name].subarray(start, end));
}

test('its first request takes four of its own, and a small part of the collection', async () => {
  await expectRange('é/prose', 150 * MiB, 150 * MiB + 1024);
  expect([host.sent.length, host.bytes() < 100_000, sizeOf(files) > 50e6]).toEqual([4, true, true]);
});

test('it serves lines by their numbers', async () => {
  const lines = Buffer.from(TEXTS.log).toString().split('\n');
  expect(`${await bytesOf('log?lines=70000:70002')}`).toBe(`${lines.slice(69_999, 70_002).join('\n')}\n`);
  expect(`${await bytesOf(`log?lines=${lines.length}:${lines.length}`)}`).toBe(lines.at(-1));
});

test.each([
  ['none?start=0&end=1', 404],
  ['%ff?start=0&end=1', 400],
  ['log', 400],
  [`log?start=0&end=${MiB + 1}`, 400],
  ['log?lines=5:4', 400],
  ['log?lines=1:99999999', 400],
  ['log?lines=1:50000', 400],
])('%s gets the status %i', async (path, status) => {
  expect((await ask(path)).status).toBe(status);
});

test('requests that are given up do not hold up those that wait for the same pages', async () => {
  for (let start = 10 * MiB; start < 190 * MiB; start += 20 * MiB) {
    const given = ask(`é/prose?start=${start}&end=${start + MiB}`, { signal: AbortSignal.timeout(3) }).catch(() => {});
    await Promise.all([given, expectRange('é/prose', start, start + MiB)]);
  }
});

test('after 300 of the longest ranges, ten at a time, workerd has never held 128 MB', async ({ annotate }) => {
  const next = randomInts(1);
  for (let round = 0; round < 30; round++) {
    const names = Array.from({ length: 10 }, () => (next(4) ? 'é/prose' : 'log'));
    const starts = names.map((name) => next(TEXTS[name].length - MiB));
    await Promise.all(names.map((name, i) => expectRange(name, starts[i], starts[i] + MiB)));
  }
  const { peak, executable } = await memoryOf(server);
  await annotate(`${peak} bytes at the peak, and ${executable} of workerd's executable, for ${sizeOf(files)} stored`);
  expect(peak).toBeLessThan(128e6);
});
