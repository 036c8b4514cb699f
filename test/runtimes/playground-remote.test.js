// A collection behind a URL in the playground, in Chromium.

import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { memoryStorage, openCollection } from '../../build/esm/collection.js';
import { prose } from '../support/texts.js';
import {
  count,
  download,
  folderOpened,
  open,
  PATIENCE,
  page,
  pick,
  servers,
  settled,
  textOf,
  textsOf,
  typeAt,
  usePlayground,
  visitor,
} from './support/playground.js';
import { pauseTyping } from './support/playground-delays.js';

usePlayground();

const PART = 32 * 1024;
const LONG = Array.from({ length: 60_000 }, (_, i) => `line ${i} is ${(i * 2_654_435_761) % 2 ** 32}\n`).join('');

/** Serves these documents as a collection, with ranges, from another origin than the page's. */
async function host(documents) {
  const files = new Map();
  const collection = await openCollection(memoryStorage(files), { create: true });
  const entries = Object.entries(documents).map(([name, source]) => ({ name, source }));
  await collection.add(entries, { segmentBytes: 256 * 1024, threads: 1 });
  const state = { files, ...(await collection.info()), sent: 0, held: undefined, allowsOthers: true };
  const server = createServer(({ url, headers }, response) => {
    if (state.held) return state.held.push(response);
    const file = files.get(url.match(/^\/archive\/([^?]+)/)?.[1]);
    const [, first = 0, last = Number.POSITIVE_INFINITY] = headers.range?.match(/(\d+)-(\d+)/) ?? [];
    const body = file?.subarray(Number(first), Number(last) + 1);
    state.sent += body?.length ?? 0;
    if (state.allowsOthers) response.setHeader('access-control-allow-origin', '*');
    response.writeHead(file ? (headers.range ? 206 : 200) : 404, { 'cache-control': 'no-store' }).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const origin = `http://127.0.0.1:${server.address().port}`;
  servers.push(origin);
  return Object.assign(state, { origin, url: `${origin}/archive/` });
}

async function enter(control, value) {
  await page.fill(control, value);
  await page.keyboard.press('Enter');
}

async function openUrl(url) {
  await enter('#url', url);
  await folderOpened();
}

async function click(selector) {
  await page.click(selector);
  await settled();
}

const shown = () => download('#download-text').then(({ bytes }) => String(bytes));

test('two documents behind a URL are compared', async () => {
  await openUrl((await host({ new: LONG.replace('line 50000 is', 'LINE'), old: LONG })).url);
  await pick('#base', 'old');
  expect(await textOf('#diff-status')).toBe('They differ in 1 place.');
  expect(await textsOf('#diff del')).toEqual([LONG.split('\n')[50_000]]);
});

test('a long document is fetched a part at a time, and the page counts the bytes that the server sent', async () => {
  const remote = await host({ long: LONG, short: 'abab' });
  await openUrl(remote.url);
  expect([await textOf('#name'), await shown()]).toEqual([`long, bytes 0-${PART}`, LONG.slice(0, PART)]);
  expect(await textOf('#fetched')).toBe(`${count(remote.sent)} bytes fetched`);
  expect(remote.sent).toBeLessThan(remote.storedBytes / 4);
  await click('#next-part');
  expect(await shown()).toBe(LONG.slice(PART, 2 * PART));
  await enter('#part-start', String(LONG.length - 10));
  await settled();
  expect([await shown(), await page.isDisabled('#next-part')]).toEqual([LONG.slice(-10), true]);
  await click('#previous-part');
  expect(await shown()).toBe(LONG.slice(-10 - PART, -10));
  expect(remote.sent).toBeLessThan(remote.storedBytes / 2);
  await click('#fetch-whole');
  expect([await textOf('#name'), (await shown()) === LONG, await page.isVisible('#parts')]).toEqual([
    'long',
    true,
    false,
  ]);
  expect(await textOf('#fetched')).toBe(`${count(remote.sent)} bytes fetched`);
  await pick('#document', 'short');
  await typeAt(0, 0, 'lost');
  expect([await shown(), await textOf('#editor-label')]).toEqual(['abab', expect.stringContaining('cannot be edited')]);
});

test('a search fetches nothing before Enter, and a match opens the part that holds its line', async () => {
  const remote = await host({ a: 'abab', long: LONG });
  await openUrl(remote.url);
  const { sent } = remote;
  const start = LONG.lastIndexOf('\n', 20 * PART) + 1;
  const line = LONG.slice(start, LONG.indexOf('\n', start));
  await page.fill('#pattern', line.slice(5));
  await pauseTyping();
  await settled();
  expect([remote.sent, await textOf('#found')]).toEqual([sent, '']);
  await page.press('#pattern', 'Enter');
  await page.waitForSelector('#parts');
  await settled();
  expect(await textsOf('.match > span')).toEqual([`long, at ${count(start + 5)}`]);
  const selected = ({ value, selectionStart, selectionEnd }) => [value, value.slice(selectionStart, selectionEnd)];
  expect(await page.$eval('#editor', selected)).toEqual([line, line.slice(5)]);
});

test('a slow search keeps no document from opening, and another pattern calls it off', async () => {
  const remote = await host({ a: 'one', b: 'two', long: LONG });
  await openUrl(remote.url);
  remote.held = [];
  await enter('#pattern', 'none');
  await expect.poll(() => remote.held.length, PATIENCE).toBeGreaterThan(0);
  await page.selectOption('#document', 'b');
  await page.waitForSelector('[data-state=ready] #editor[aria-busy=false]');
  expect([await page.inputValue('#editor'), await textOf('#found')]).toEqual(['two', 'Searching…']);
  await page.fill('#pattern', 'other');
  await expect.poll(() => remote.held.every(({ closed }) => closed), PATIENCE).toBe(true);
  expect([await textOf('#found'), await textOf('#error')]).toEqual(['', '']);
});

test('of many names the first are listed, and the others are found by their beginning', async () => {
  const names = Array.from({ length: 1500 }, (_, i) => `d${1000 + i}`);
  await openUrl((await host(Object.fromEntries(names.map((name) => [name, `text of ${name}`])))).url);
  expect(await textsOf('#document option')).toEqual(names.slice(0, 1000));
  await page.fill('#prefix', 'd249');
  await expect.poll(() => textsOf('#document option'), PATIENCE).toEqual(['d1000', ...names.slice(-10)]);
  await pick('#document', 'd2499');
  expect(await page.inputValue('#editor')).toBe('text of d2499');
});

test('a URL that fails is explained without its secrets, and what was typed stays', async () => {
  async function errorFor(url) {
    await enter('#url', url);
    await page.waitForSelector('#url-error');
    return textOf('#url-error');
  }
  const remote = await host({ a: 'one' });
  await open('mine');
  await typeAt(0, 0, 'all ');
  expect(await errorFor(`${remote.origin}/none?token=secret`)).toBe(
    `NOT_FOUND: there is no collection at ${remote.origin}/none/: found no manifest`,
  );
  expect(await errorFor((await host({})).url)).toBe('This collection has no documents.');
  remote.allowsOthers = false;
  expect(await errorFor(`${remote.url}?token=secret`)).toMatch(/^UNAVAILABLE: [^?]* CORS\.$/);
  expect(visitor.asked).toEqual([]);
  remote.allowsOthers = true;
  visitor.agrees = false;
  await Promise.all([page.waitForEvent('dialog'), enter('#url', remote.url)]);
  expect([visitor.asked, await shown()]).toEqual([['Discard what you typed in text.txt?'], 'all mine']);
});

test('a missing file is named, and another file ends the collection', async () => {
  const remote = await host({ long: LONG });
  await openUrl(remote.url);
  for (const name of remote.files.keys()) if (name.endsWith('.segment')) remote.files.delete(name);
  await enter('#part-start', String(LONG.length - 10));
  await page.waitForSelector('#error');
  expect(await textOf('#error')).toMatch(/^CORRUPT_DATA: the file \w+\.segment .* is missing/);
  await open('abab');
  expect([await page.isVisible('#folder'), await page.isEditable('#editor')]).toEqual([false, true]);
  await expect.poll(() => page.workers().length, PATIENCE).toBe(1);
});

test('markup in names stays text, the title has no secret, and a narrow screen does not scroll sideways', async () => {
  await page.setViewportSize({ width: 320, height: 640 });
  const remote = await host({ '<i>name': prose(100_000) });
  await openUrl(`${remote.url}?token=secret`);
  expect([await textOf('#folder-name'), await textOf('#document')]).toEqual([remote.url, '<i>name']);
  expect(await page.locator('i').count()).toBe(0);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(320);
});
