// examples/bullmq, with the installed package, on a real Redis.

import { once } from 'node:events';
import { symlink, writeFile } from 'node:fs/promises';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { revisions } from '../support/texts.js';
import { ROOT, start } from './support/processes.js';
import { useProject } from './support/project.js';

const RANGE_BYTES = 131_072;

/** Three whole batches, and a short one that ends in a short range. */
const text = revisions(200 * RANGE_BYTES + 1000, 100_000);

const project = useProject('examples/bullmq');

let lzslice;

beforeAll(async () => {
  await symlink(join(ROOT, 'node_modules/bullmq'), project.path('node_modules/bullmq'));
  lzslice = await import(pathToFileURL(project.path('node_modules/lzslice/build/esm/index.js')));
  await writeFile(project.path('text.lzi'), (await lzslice.buildIndex(text)).save());
});

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

function startForTest(command, args, env) {
  const child = start(project.folder, command, args, env);
  onTestFinished(() => child.stop());
  return child;
}

/** Starts a Redis, and returns a function that starts the example's scripts against it. */
async function startRedis() {
  const port = await freePort();
  const redis = startForTest('redis-server', ['--bind', '127.0.0.1', '--port', `${port}`, '--save', '']);
  await redis.waitFor(/Ready to accept connections/);
  return (...args) => startForTest('node', args, { REDIS_URL: `redis://127.0.0.1:${port}`, LOCK_MS: '2000' });
}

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
