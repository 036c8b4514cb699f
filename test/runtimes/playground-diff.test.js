// Comparing two documents in the playground, in Chromium.

import { expect, test } from 'vitest';
import { folderOpened, makeFolder, page, pick, textOf, typeAt, usePlayground } from './support/playground.js';

usePlayground();

async function openFolder(files) {
  await page.setInputFiles('#folder-files', await makeFolder(files));
  await folderOpened();
}

/** Each as its kind, its two numbers and its text. */
const shownLines = () =>
  page.$$eval('.diff-line', (lines) =>
    lines.map((line) => [line.classList[1], ...[...line.children].map((cell) => cell.textContent)].join('|')),
  );

const numbered = (count, word = 'line') => Array.from({ length: count }, (_, i) => `${word} ${i + 1}\n`).join('');

test('the changes since another document are shown with their line numbers, and markup stays text', async () => {
  const old = numbered(20);
  await openFolder({ new: `${old.replace('line 5\n', '<b>five</b>\n\x07\n').replace('line 14\n', '')}end`, old });
  expect(await page.isHidden('#comparison')).toBe(true);
  await pick('#base', 'old');
  expect(await textOf('#diff-status')).toBe('They differ in 3 places.');
  expect(await shownLines()).toEqual([
    ...['skipped|||', 'same|3|3|line 3', 'same|4|4|line 4', 'removed|5||line 5', 'added||5|<b>five</b>', 'added||6|07'],
    ...['same|6|7|line 6', 'same|7|8|line 7', 'skipped|||', 'same|12|13|line 12', 'same|13|14|line 13'],
    ...['removed|14||line 14', 'same|15|15|line 15', 'same|16|16|line 16', 'skipped|||'],
    ...['same|19|19|line 19', 'same|20|20|line 20', 'added||21|end (no line end)'],
  ]);
  expect(await page.locator('#diff b').count()).toBe(0);
  await pick('#base', '');
  expect(await page.isHidden('#comparison')).toBe(true);
});

test('the comparison follows typing and the open document, and ends with its folder', async () => {
  await openFolder({ a: 'one\ntwo\n', b: 'one\ntwo\n', c: 'two\n' });
  await pick('#base', 'b');
  expect(await textOf('#diff-status')).toBe('The two documents are the same.');
  await typeAt(3, 3, '!');
  expect(await shownLines()).toEqual(['removed|1||one', 'added||1|one!', 'same|2|2|two']);
  await pick('#document', 'c');
  expect(await shownLines()).toEqual(['removed|1||one', 'same|2|1|two']);
  await page.setInputFiles('#folder-files', await makeFolder({ b: 'other', d: 'more' }));
  await page.waitForSelector('#base option[value=d]', { state: 'attached' });
  expect([await page.inputValue('#base'), await page.isHidden('#comparison')]).toEqual(['', true]);
});

test('a long diff and a long line are cut short', async () => {
  await openFolder({ a: numbered(3000), b: `${'x'.repeat(100_000)}\n${numbered(3000, 'row')}` });
  await pick('#base', 'b');
  expect(await textOf('#diff-status')).toBe('They differ in 1 place. The first 1,000 lines are shown.');
  const lines = await shownLines();
  expect([lines.length, lines[0]]).toEqual([1000, `removed|1||${'x'.repeat(500)} …`]);
});
