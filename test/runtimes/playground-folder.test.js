// A folder as a collection in the playground, in Chromium.

import { join } from 'node:path';
import { expect, test } from 'vitest';
import { revisions } from '../support/texts.js';
import {
  drop,
  folderOpened,
  makeFolder,
  open,
  PATIENCE,
  page,
  pick,
  range,
  search,
  selection,
  settled,
  textOf,
  textsOf,
  typeAt,
  usePlayground,
  wholeText,
} from './support/playground.js';

usePlayground();

async function chooseMatch(number) {
  await page.locator('.match').nth(number).click();
  await settled();
}

test('a dropped folder lists all its files, stores their repeats once, and gives each back', async () => {
  const shared = revisions(20_000, 20_000);
  const files = Object.fromEntries(
    Array.from({ length: 130 }, (_, i) => [`deep/er/${1000 + i}.txt`, Buffer.concat([shared, Buffer.from(`${i}`)])]),
  );
  await drop(await makeFolder({ 'a.txt': 'abab', ...files, empty: '' }));
  await folderOpened();
  expect(await textOf('#folder-name')).toBe('notes');
  expect(await textsOf('#document option')).toEqual(['a.txt', ...Object.keys(files), 'empty']);
  const [, kibibytes] = (await textOf('#folder-status')).match(
    /^132 documents of 2.48 MiB · collection of ([\d.]+) KiB$/,
  );
  expect(Number(kibibytes)).toBeLessThan(40);
  expect(await textsOf('.factor')).toEqual(['a', 'b', 'ab']);
  await pick('#backend', 'rlbwt');
  await pick('#document', 'deep/er/1129.txt');
  expect(await textOf('#status')).toContain('rlbwt index');
  expect(await wholeText()).toEqual(files['deep/er/1129.txt']);
  await page.selectOption('#document', 'empty');
  await page.waitForSelector('#empty');
});

test('a search covers every document and spans none, and a match opens its own at its line', async () => {
  await page.setInputFiles(
    '#folder-files',
    await makeFolder({ a: 'one fi', b: 'sh, two fish', 'sub/c': 'fish and fish' }),
  );
  await folderOpened();
  await search('fish');
  expect(await textsOf('.match > span')).toEqual(['b, at 8', 'sub/c, at 0', 'sub/c, at 9']);
  await chooseMatch(2);
  expect([await textOf('#name'), await page.inputValue('#document'), await selection()]).toEqual([
    'sub/c',
    'sub/c',
    [9, 13],
  ]);
  await page.keyboard.press('ArrowUp');
  await page.keyboard.press('ArrowUp');
  await settled();
  expect([await textOf('#name'), await range(), await textOf('#text')]).toEqual(['b', [0, 12], 'sh, two fish']);
  expect(await selection()).toEqual([8, 12]);
});

test('what is typed into a document stays in the collection, and is found', async () => {
  await drop(await makeFolder({ a: 'one fish', b: 'two fish' }));
  await folderOpened();
  await typeAt(0, 3, 'a red');
  await pick('#document', 'b');
  await search('red');
  await typeAt(4, 4, 'red ');
  expect((await textsOf('.match code')).sort()).toEqual(['a red fish', 'two red fish']);
  expect(await textOf('#folder-status')).toMatch(/^2 documents of 22 B/);
  await pick('#document', 'a');
  expect(String(await wholeText())).toBe('a red fish');
});

test('a regular expression is found in every document, and never across two', async () => {
  await drop(await makeFolder({ a: 'one fi', b: 'sh, two Fish', c: 'fash' }));
  await folderOpened();
  await page.check('#any-case');
  await page.check('#regexp');
  await search('f[ai]sh');
  expect((await textsOf('.match > span')).sort()).toEqual(['b, at 8', 'c, at 0']);
});

test('too many matches are capped, and said to be', async () => {
  await drop(await makeFolder({ a: 'a'.repeat(6000), b: 'a'.repeat(6000) }));
  await folderOpened();
  await search('a');
  expect(await textOf('#found')).toBe('over 10,000 matches');
});

test('markup in names stays text, and long names do not widen a narrow screen', async () => {
  const name = `<i>&amp;  ${'long'.repeat(40)}`;
  await page.setViewportSize({ width: 320, height: 640 });
  await drop(await makeFolder({ [name]: 'fish'.repeat(100) }, '<i>title'));
  await folderOpened();
  await search('fish');
  expect([await textOf('#folder-name'), await textOf('#name'), await textOf('#document')]).toEqual([
    '<i>title',
    name,
    name,
  ]);
  expect(await textOf('.match > span')).toBe(`${name}, at 0`);
  expect(await page.locator('i').count()).toBe(0);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(320);
});

test('several dropped items are one collection, which the next file ends', async () => {
  const path = await makeFolder({ 'loose.txt': 'x', 'sub/inner.txt': 'y' });
  await drop(join(path, 'loose.txt'), join(path, 'sub'));
  await folderOpened();
  expect(await textsOf('#document option')).toEqual(['loose.txt', 'sub/inner.txt']);
  await search('y');
  await open('y y');
  expect(await page.isVisible('#folder')).toBe(false);
  expect(await textsOf('.match > span')).toEqual(['Line 1, at 0', 'Line 1, at 2']);
  await expect.poll(() => page.workers().length, PATIENCE).toBe(1);
});

test('a file that cannot be read is named and left out', async () => {
  const path = await makeFolder({ good: 'abab', '<i>bad': 'x' });
  // Permissions do not stop root, so the browser's refusal is staged. Chromium has no global for the entries' classes.
  await page.evaluate(() => {
    const refuse = (entry) => (entry.name === 'good' ? entry : Object.assign(entry, { file: (_, fail) => fail() }));
    const { webkitGetAsEntry } = DataTransferItem.prototype;
    DataTransferItem.prototype.webkitGetAsEntry = function () {
      const entry = webkitGetAsEntry.call(this);
      const reader = entry.createReader();
      const readEntries = (take) => reader.readEntries((entries) => take(entries.map(refuse)));
      return Object.assign(entry, { createReader: () => ({ readEntries }) });
    };
  });
  await drop(path);
  await folderOpened();
  expect(await textsOf('#document option')).toEqual(['good']);
  expect(await textOf('#skipped')).toBe('Left out, as they could not be read: <i>bad');
});

test('an empty folder is said to be empty', async () => {
  await drop(await makeFolder({}));
  await page.waitForSelector('#error');
  expect([await textOf('#name'), await textOf('#error')]).toEqual([
    'notes',
    'This folder has no files that can be read.',
  ]);
});
