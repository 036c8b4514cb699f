// examples/edge-worker, with the installed package, in the real workerd.

import { writeFile } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { expectSameBytes } from '../support/assertions.js';
import { randomInts, revisions } from '../support/texts.js';
import { memoryOf, startWorkerd } from './support/processes.js';
import { useProject } from './support/project.js';

const MiB = 1024 * 1024;

const project = useProject('examples/edge-worker');

let decompress;
let server;

beforeAll(async () => {
  ({ decompress } = await import(pathToFileURL(project.path('node_modules/lzslice/build/esm/decompress.js'))));
});

function serve(makeIndex) {
  beforeAll(async () => {
    await makeIndex();
    server = await startWorkerd(project.folder, 'wrangler.json');
  });
  afterAll(() => server?.stop());
}

async function getRange(start, end) {
  const response = await fetch(`${server.url}/?start=${start}&end=${end}`);
  expect(response.status, server.output).toBe(200);
  return new Uint8Array(await response.arrayBuffer());
}

describe('with its sample', () => {
  serve(() => project.run('node', 'make-index.js'));

  test('the worker serves the first and the last revision of a line', async () => {
    const line = async (start) => Buffer.from(decompress(await getRange(start, start + 32))).toString();
    expect(await line(0)).toBe('item 0: edit 0                 \n');
    expect(await line(256 * MiB - 65_536)).toBe('item 0: edit 2048              \n');
  });
});

describe('with 160 MiB of revisions, more than its memory', () => {
  const text = revisions(160 * MiB, 512 * 1024);

  serve(async () => {
    await writeFile(project.path('text.bin'), text);
    await project.run('node', 'make-index.js', 'text.bin');
  });

  test.each([
    [0, 0],
    [0, 1],
    [12_345, 12_345 + MiB],
    [text.length - 1000, text.length],
  ])('the range from %i to %i decompresses to the text', async (start, end) => {
    expectSameBytes(decompress(await getRange(start, end)), text.subarray(start, end));
  });

  test('a long range is less than half as long compressed', async () => {
    expect((await getRange(MiB, 2 * MiB)).length).toBeLessThan(MiB / 2);
  });

  test.each([
    ['', 'decimal integers'],
    ['start=5', 'decimal integers'],
    ['start=&end=5', 'decimal integers'],
    ['start=-1&end=5', 'decimal integers'],
    ['start=0.5&end=5', 'decimal integers'],
    ['start=0&end=1e3', 'decimal integers'],
    ['start=9&end=5', 'end must be an integer from 9'],
    [`start=${text.length}&end=${text.length + 1}`, `found ${text.length + 1}`],
    [`start=0&end=${MiB + 1}`, `up to ${MiB} bytes`],
  ])('the query "%s" gets 400 and the reason', async (query, reason) => {
    const response = await fetch(`${server.url}/?${query}`);
    expect([response.status, await response.text()]).toEqual([400, expect.stringContaining(reason)]);
  });

  test('other paths get 404, and other methods 405', async () => {
    expect((await fetch(`${server.url}/index.bin`)).status).toBe(404);
    expect((await fetch(`${server.url}/?start=0&end=1`, { method: 'POST' })).status).toBe(405);
  });

  test('after 100 of the longest ranges, ten at a time, workerd has never held 128 MB', async ({ annotate }) => {
    const next = randomInts(1);
    for (let round = 0; round < 10; round++) {
      const starts = Array.from({ length: 10 }, () => next(text.length - MiB));
      const ranges = await Promise.all(starts.map((start) => getRange(start, start + MiB)));
      for (const [i, start] of starts.entries())
        expectSameBytes(decompress(ranges[i]), text.subarray(start, start + MiB));
    }
    const { peak, executable } = await memoryOf(server);
    await annotate(`${peak} bytes at the peak, and ${executable} of workerd's executable`);
    expect(peak).toBeLessThan(128e6);
  });
});
