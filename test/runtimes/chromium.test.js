// The installed package in Chromium.

import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { naiveFactorize } from '../support/reference.js';
import { utf8 } from '../support/texts.js';
import { launchChromium } from './support/chromium.js';
import { useProject } from './support/project.js';
import { prepareScenario } from './support/scenario.js';
import { serveFolder } from './support/static-server.js';

const project = useProject();

let expected;
let browser;
let server;

beforeAll(async () => {
  expected = await prepareScenario(project.folder);
  await project.run('vite', 'build', '--base', './');
  server = await serveFolder(project.folder);
  browser = await launchChromium();
});

afterAll(async () => {
  server?.close();
  await browser?.close();
});

async function open(path, csp) {
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  await page.goto(`${server.url}${path}${csp ? `?${new URLSearchParams({ csp })}` : ''}`);
  return page;
}

describe.each([
  ['unbundled', '/unbundled.html'],
  ['through a Vite build', '/dist/index.html'],
])('%s', (_, path) => {
  test('the scenario runs on the main thread', async () => {
    const page = await open(path);
    expect(await page.evaluate(() => runOnMainThread())).toEqual(expected);
  });

  test('the scenario runs in a Web Worker', async () => {
    const page = await open(path);
    const report = await page.evaluate(
      () =>
        new Promise((resolve, reject) => {
          const worker = startWorker();
          worker.onmessage = ({ data }) => resolve(data);
          worker.onerror = ({ message }) => reject(new Error(message ?? 'the worker did not load'));
        }),
    );
    expect(report).toEqual(expected);
  });
});

describe('under a Content Security Policy', () => {
  test('that forbids Wasm, importing works and each use gets WASM_UNAVAILABLE, naming the directive', async () => {
    const page = await open('/unbundled.html', "script-src 'self'");
    const compressed = await (await open('/unbundled.html')).evaluate(() => [...entries.lzslice.compress('abab')]);
    const errors = await page.evaluate(async (bytes) => {
      const { lzslice, decoder } = entries;
      const uses = [
        async () => lzslice.buildIndex('abab'),
        async () => lzslice.factorize('abab'),
        async () => decoder.decompress(Uint8Array.from(bytes)),
      ];
      return Promise.all(uses.map((use) => use().catch(({ name, code, message }) => ({ name, code, message }))));
    }, compressed);
    const message = expect.stringContaining("'wasm-unsafe-eval' in script-src");
    expect(errors).toEqual(Array(3).fill({ name: 'LzsliceError', code: 'WASM_UNAVAILABLE', message }));
  });

  test("that allows only its own scripts and 'wasm-unsafe-eval', the scenario runs", async () => {
    const page = await open('/unbundled.html', "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'");
    expect(await page.evaluate(() => runOnMainThread())).toEqual(expected);
  });
});

test.each(['in sequence', 'with Promise.all'])('10,000 small indexes built %s live at once in a page', async (way) => {
  const texts = Array.from({ length: 10_000 }, (_, i) => `text ${i}, `.repeat(3 + (i % 5)));
  const page = await open('/unbundled.html');
  const answers = await page.evaluate(
    async ([texts, inSequence]) => {
      const backends = ['cdawg', 'rlbwt', 'suffix-tree', 'grammar'];
      const builds = [];
      for (const [i, text] of texts.entries()) {
        builds.push(entries.lzslice.buildIndex(text, { backend: backends[i % 4] }));
        if (inSequence) await builds[i];
      }
      const indexes = await Promise.all(builds);
      return indexes.map((index) => `${index.countFactors()} ${new TextDecoder().decode(index.extract())}`);
    },
    [texts, way === 'in sequence'],
  );
  expect(answers).toEqual(texts.map((text) => `${naiveFactorize(utf8(text), 'lz78').lengths.length} ${text}`));
});

test.each(['Blobs', 'streams'])('200 %s of 1.25 MiB are indexed at once', async (kind) => {
  const page = await open('/unbundled.html');
  const lengths = await page.evaluate(async (asStreams) => {
    const blob = new Blob(['abaabaabc '.repeat(131_072)]);
    const builds = Array.from({ length: 200 }, () => entries.lzslice.buildIndex(asStreams ? blob.stream() : blob));
    return (await Promise.allSettled(builds)).map(({ value, reason }) => value?.length ?? reason.code);
  }, kind === 'streams');
  expect(lengths).toEqual(Array(200).fill(1_310_720));
});

test.for([
  ['lzslice', 122_000],
  ['lzslice/decompress', 24_000],
])('all that a page fetches to use %s is at most %i bytes gzipped', async ([entry, limit], { annotate }) => {
  const compressed = await (await open('/unbundled.html')).evaluate(() => [
    ...entries.lzslice.compress('ab'.repeat(99)),
  ]);
  const resolved = await project.run(
    'node',
    '--input-type=module',
    '--eval',
    `console.log(import.meta.resolve('${entry}'))`,
  );
  const page = await open('/blank.html');
  const bodies = [];
  page.on('response', (response) => response.url().includes('/node_modules/') && bodies.push(response.body()));
  const length = await page.evaluate(
    // A string, since vitest rewrites import() in a function.
    `import('${resolved.slice(resolved.indexOf('/node_modules/')).trim()}').then(async (entry) => {
      await entry.buildIndex?.('abab');
      return entry.decompress(Uint8Array.of(${compressed})).length;
    })`,
  );
  expect(length).toBe(198);
  const size = (await Promise.all(bodies)).reduce((sum, body) => sum + gzipSync(body).length, 0);
  await annotate(`${size} bytes in ${bodies.length} files`);
  expect(size).toBeGreaterThan(limit / 4);
  expect(size).toBeLessThanOrEqual(limit);
});
