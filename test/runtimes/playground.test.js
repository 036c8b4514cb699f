// Uses the playground in Chromium as a visitor would, and checks what it shows against the library in Node.

import { truncate, writeFile } from 'node:fs/promises';
import { join as joinPath } from 'node:path';
import { expect, test } from 'vitest';
import { compress, decompress, factorize } from '../../build/esm/index.js';
import { join, periodic, prose, randomBytes, revisions, utf8 } from '../support/texts.js';
import {
  choose,
  count,
  download,
  dragOnPlot,
  factor,
  factorsOf,
  folder,
  open,
  PATIENCE,
  page,
  pick,
  range,
  settled,
  textOf,
  textsOf,
  typeRange,
  usePlayground,
  watchIndex,
} from './support/playground.js';

const MiB = 1024 * 1024;
const SCHEMES = ['lz78', 'lzd', 'lzd-classic', 'lzmw', 'lzw'];

usePlayground();

test('a sample is open at the start, and every sample shows the factors of what it downloads', async () => {
  expect(await textOf('#name')).toBe('mixture.txt');
  const titles = await textsOf('#sample option:not([hidden])');
  expect(titles).toHaveLength(6);
  for (const label of titles) {
    await pick('#sample', { label });
    const bytes = decompress((await download()).bytes);
    expect(await range()).toEqual([0, bytes.length]);
    expect(await textOf('#count')).toBe(count(factorize(bytes, { scheme: 'lzd' }).count));
  }
});

test('each scheme cuts a text by its own rules, with every backend', async () => {
  const expected = {
    lz78: 'a b aa ba ab c',
    lzd: 'a b aa baa bc',
    'lzd-classic': 'ab aab aabc',
    lzmw: 'a b a ab aab c',
    lzw: 'a b a ab aa b c',
  };
  await open('abaabaabc');
  for (const backend of ['cdawg', 'rlbwt', 'suffix-tree', 'grammar']) {
    await pick('#backend', backend);
    expect(await textOf('#status')).toContain(`9 B · ${backend} index`);
    for (const scheme of SCHEMES) {
      await pick('#scheme', scheme);
      expect((await textsOf('.factor')).join(' ')).toBe(expected[scheme]);
    }
  }
});

test('the chosen strategy reaches every query, and each gives the same factors', async () => {
  const text = revisions(3000, 200);
  await open(text);
  const calls = await watchIndex('factorize', 'compress', 'profile');
  for (const strategy of ['splay', 'index', 'scan', 'auto']) {
    await pick('#strategy', strategy);
    expect(await textsOf('.factor')).toEqual(factorsOf(text, 'lzd'));
    const used = new Set((await calls()).map((call) => `${call[0]} ${call.at(-1).strategy}`));
    expect([...used].sort()).toEqual([`compress ${strategy}`, `factorize ${strategy}`, `profile ${strategy}`]);
    expect(await textOf('#time')).toMatch(/^(under 1|[\d,]+) ms$/);
  }
});

test('the zstd download is a frame of the range, of the size that is shown', async () => {
  const text = revisions(50_000, 2000);
  await open(text);
  await typeRange(1234, 43_210);
  const shown = await textOf('#zstd');
  const { name, bytes } = await download('#download-zstd');
  expect(name).toBe('text.txt.1234-43210.zst');
  expect(bytes.toString('hex', 0, 4)).toBe('28b52ffd');
  expect(decompress(bytes)).toEqual(text.slice(1234, 43_210));
  expect(shown).toBe(`${count(bytes.length)} bytes (${((100 * bytes.length) / 41_976).toFixed(1)}%)`);
});

test('a dropped file is opened', async () => {
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(['abab'], 'dropped.txt'));
    return transfer;
  });
  await page.dispatchEvent('h1', 'drop', { dataTransfer });
  await settled();
  expect(await textOf('#name')).toBe('dropped.txt');
  expect(await textsOf('.factor')).toEqual(['a', 'b', 'ab']);
});

test('the plot has the factor count of each window, on labelled axes', async () => {
  const text = join(randomBytes(MiB), periodic(MiB, 'ab'));
  await open(text);
  const top = Number((await page.getAttribute('#chart', 'viewBox')).split(' ')[3]);
  const plotted = [...(await page.getAttribute('#line', 'd')).matchAll(/V(\d+)/g)].map(([, y]) => top - y);
  const windows = Array.from({ length: 256 }, (_, i) => text.subarray(8192 * i, 8192 * (i + 1)));
  expect(plotted).toEqual(windows.map((window) => factorize(window, { scheme: 'lzd' }).count));
  expect(await textOf('#y-title')).toBe('Factors per 8 KiB');
  expect((await textsOf('#y-ticks .tick')).at(-1)).toBe(`${top / 1000}K`);
  expect((await textsOf('#x-ticks .tick')).slice(-3)).toEqual(['1.5 MiB', '1.75 MiB', '2 MiB']);
});

test('dragging picks a range, a handle moves one edge of it, and a click picks one window', async () => {
  const text = prose(100_000);
  await open(text);
  await dragOnPlot(0.7, 0.4);
  const [start, end] = await range();
  expect([Math.round(start / 1000), Math.round(end / 1000)]).toEqual([40, 70]);
  expect(await textsOf('.factor')).toEqual(factorsOf(text.subarray(start, end), 'lzd'));
  await dragOnPlot(0.7, 1.02);
  expect(await range()).toEqual([start, 100_000]);
  await dragOnPlot(0.1, 0.1);
  expect(await range()).toEqual([9728, 10_240]);
});

test('keys move the handles by a window or a byte, and never past each other', async () => {
  await open(prose(100_000));
  await typeRange(1000, 5000);
  await page.press('#start-handle', 'ArrowRight');
  await page.press('#end-handle', 'Shift+ArrowLeft');
  expect(await range()).toEqual([1512, 4999]);
  await page.press('#start-handle', 'End');
  await settled();
  expect(await range()).toEqual([4999, 4999]);
  expect(await textOf('#count')).toBe('0');
  expect(await textsOf('.factor')).toEqual([]);
});

test('a reversed, fractional, negative, overlong or missing number is explained and changes nothing', async () => {
  await open('abaabaabc');
  for (const start of [10, 1.5, -1, '']) {
    await typeRange(start, 9);
    expect(await textOf('#range-error')).toBe('Expected whole numbers with 0 ≤ start ≤ end ≤ 9.');
    expect(await textOf('#length')).toBe('9 bytes');
  }
  await typeRange(2, 5);
  expect(await page.isVisible('#range-error')).toBe(false);
  await typeRange(6, 5);
  expect(await page.isVisible('#range-error')).toBe(true);
  expect(await textsOf('.factor')).toEqual(['a', 'ab']);
});

test('the downloads say what they save, and those of the range are off while it is invalid', async () => {
  const buttons = ['#download', '#download-zstd'];
  const enabled = () => Promise.all(buttons.map((button) => page.isEnabled(button)));
  await open('abaabaabc');
  const group = page.getByRole('group', { name: 'Download the range' });
  expect(await group.getByRole('button').allTextContents()).toEqual(['as .zst', 'as .lzs']);
  await typeRange(6, 5);
  expect(await enabled()).toEqual([false, false]);
  await typeRange(2, 5);
  expect(await enabled()).toEqual([true, true]);
  expect(await download('text=Download the whole text')).toEqual({ name: 'text.txt', bytes: Buffer.from('abaabaabc') });
  await typeRange('', 5);
  await open('abab');
  expect(await enabled()).toEqual([true, true]);
});

test('hover and keyboard focus both explain a factor and highlight its parts', async () => {
  const marked = () => Promise.all(['inspected', 'first-part', 'second-part'].map((mark) => textsOf(`#text .${mark}`)));
  await open('abaabaabc');
  await factor(4).hover();
  expect(await textsOf('#inspector .card p')).toEqual(['Factor 4 3 bytes at 4', 'Factor 2 1 byte', 'Factor 3 2 bytes']);
  expect(await marked()).toEqual([['baa'], ['b'], ['aa']]);
  await page.press('#download', 'Tab');
  for (let i = 0; i < 4; i++) await page.keyboard.press('ArrowRight');
  expect(await textsOf('#inspector code')).toEqual(['bc', 'b', 'c']);
  expect(await marked()).toEqual([['bc'], ['b'], []]);
});

test('pages turn by button and by key, and a link leads to a part on another page', async () => {
  const text = prose(20_000);
  await open(text);
  await typeRange(0, 20_000);
  await page.click('#next');
  await settled();
  expect(await textsOf('.factor')).toEqual(factorsOf(text, 'lzd', 1000, 2000));
  await factor(1001).focus();
  await page.keyboard.press('Tab');
  await page.keyboard.press('Enter');
  await settled();
  expect(await page.getAttribute(':focus', 'data-number')).toBe(String(factorize(text, { scheme: 'lzd' }).left[1000]));
  await page.keyboard.press('End');
  await settled();
  expect(await page.getAttribute(':focus', 'data-number')).toBe(String(factorize(text, { scheme: 'lzd' }).count));
  expect(await page.isDisabled('#next')).toBe(true);
});

test('the download decompresses to the range, which a change of backend keeps', async () => {
  const text = revisions(50_000, 2000);
  await open(text);
  await typeRange(1234, 43_210);
  await pick('#backend', 'cdawg');
  for (const scheme of SCHEMES) {
    await pick('#scheme', scheme);
    const { name, bytes } = await download();
    expect(name).toBe(`text.txt.1234-43210.${scheme}.lzs`);
    expect(decompress(bytes)).toEqual(text.slice(1234, 43_210));
    expect(bytes.length).toBe(compress(text.slice(1234, 43_210), { scheme }).length);
  }
});

test('a character split by factors is drawn once, and one split by the range is drawn as bytes', async () => {
  await open('é日😀日');
  expect(await textsOf('.factor')).toEqual(['é', '·', '日', '·', '·', '😀', '·', '·', '·', '日', '·']);
  await factor(10).hover();
  expect(await textsOf('#inspector code')).toEqual(['E6 97', 'E6', '97']);
  await typeRange(1, 7);
  expect(await textsOf('.factor')).toEqual(['A9', '日', '·', '·', 'F0', '9F']);
});

test('controls, invalid UTF-8 and invisible characters are escaped', async () => {
  await open(join(Uint8Array.of(0, 0x1b, 0x0d, 0xff, 0xc0, 0x41), utf8('\u202e\ufeff\ufffd')));
  expect(await textsOf('#text .escape')).toEqual(['00', '1B', '0D', 'FF', 'C0', 'U+202E', 'U+FEFF']);
  expect(await textOf('#text')).toContain('\ufffd');
});

test('a long factor shows its ends and says how much is left out', async () => {
  await open(periodic(4095, 'a'));
  await pick('#scheme', 'lzd-classic');
  expect(await factor(10).textContent()).toBe(`${'a'.repeat(48)} … 928 bytes … ${'a'.repeat(48)}`);
});

test('markup in a text or a file name is shown as text', async () => {
  const markup = '<i>&amp;</i>'.repeat(16);
  await open(markup, '<i>name&amp;.html');
  await page.locator('.factor').last().hover();
  expect(await textOf('#name')).toBe('<i>name&amp;.html');
  expect(await textOf('#text')).toBe(markup);
  expect(await page.locator('i').count()).toBe(0);
});

test('an empty file is said to be empty, and one byte is one factor', async () => {
  await choose('');
  await page.waitForSelector('#empty');
  expect(await page.isVisible('#factors')).toBe(false);
  expect(await textOf('#error')).toBe('');
  await open('x');
  expect(await textsOf('.factor')).toEqual(['x']);
});

test('a file too large for a backend gets the library’s error, and the next file opens', async () => {
  const path = joinPath(folder, 'large');
  await writeFile(path, '');
  await truncate(path, 193 * MiB);
  await pick('#backend', 'cdawg');
  await page.setInputFiles('#file', path);
  await page.waitForSelector('#error');
  expect(await textOf('#error')).toMatch(/^TOO_LARGE: found at least 202375168 bytes, and the limit is 201326592/);
  await open('abab');
  expect(await page.isVisible('#error')).toBe(false);
});

test('a build shows its progress, and a newer build ends it', async () => {
  await choose(randomBytes(16 * MiB));
  await page.waitForFunction(() => document.querySelector('[data-state=building] progress')?.value > 0);
  await open('abab', 'newer.txt');
  await expect.poll(() => page.workers().length, PATIENCE).toBe(1);
  expect(await textOf('#status')).toMatch(/^4 B/);
  expect(await textsOf('.factor')).toEqual(['a', 'b', 'ab']);
});

test('all of a 32 MiB file lists its true first factors, downloads whole, and yields to a newer range', async () => {
  const text = revisions(32 * MiB, 64 * 1024);
  await open(text);
  await pick('#scheme', 'lz78');
  await page.click('#select-all');
  await settled();
  expect(await textOf('#count')).toBe('over 100,000');
  await factor(1).press('End');
  await settled();
  expect(await textsOf('.factor')).toEqual(factorsOf(text, 'lz78', 99_000, 100_000));
  const { bytes } = await download();
  expect(Buffer.compare(decompress(bytes), text)).toBe(0);
  expect(await textOf('#compressed')).toContain(`${count(bytes.length)} bytes`);

  await page.press('#start-handle', 'ArrowRight');
  await typeRange(500, 900);
  expect(await textsOf('.factor')).toEqual(factorsOf(text.subarray(500, 900), 'lz78'));
});

test('a narrow screen does not scroll sideways', async () => {
  await page.setViewportSize({ width: 320, height: 640 });
  await open(prose(100_000), `${'long'.repeat(30)}.txt`);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(320);
});
