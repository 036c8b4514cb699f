// The playground keeps its folder and edits across a reload, and forgets them. In Chromium.

import { describe, expect, test } from 'vitest';
import { randomBytes } from '../support/texts.js';
import {
  drop,
  folderOpened,
  kept,
  makeFolder,
  open,
  PATIENCE,
  page,
  pick,
  search,
  settled,
  textOf,
  textsOf,
  typeAt,
  typed,
  usePlayground,
  visitor,
  wholeText,
} from './support/playground.js';
import { controlWorkers } from './support/playground-delays.js';

usePlayground();

async function openFolder(files = { a: 'one fish', b: 'two fish' }, title) {
  await drop(await makeFolder(files, title));
  await folderOpened();
}

async function reload() {
  await page.reload();
  await settled();
}

/** The sizes of all the files that the browser has for the page, and the number of its notes. */
const stored = () =>
  page.evaluate(async () => {
    async function sizesIn(handle) {
      if (handle.kind === 'file') return [(await handle.getFile()).size];
      return (await Promise.all((await Array.fromAsync(handle.values())).map(sizesIn))).flat();
    }
    return { sizes: await sizesIn(await navigator.storage.getDirectory()), notes: localStorage.length };
  });

const expectNothingStored = () => expect.poll(stored, PATIENCE).toEqual({ sizes: [], notes: 0 });

async function setQuota(quotaSize) {
  const session = await page.context().newCDPSession(page);
  await session.send('Storage.overrideQuotaForOrigin', { origin: new URL(page.url()).origin, quotaSize });
}

describe('a reload', () => {
  test('brings back the folder, its edits and the open document, without a question', async () => {
    await openFolder({ a: 'one fish', '<i>b': 'two fish', c: 'red fish' }, '<i>notes');
    await pick('#document', 'c');
    await typeAt(0, 3, 'blue');
    await pick('#document', 'a');
    await typeAt(0, 0, '<i>');
    await kept();
    await reload();
    expect([await textOf('#folder-name'), await textOf('#name'), await typed()]).toEqual([
      '<i>notes',
      'a',
      '<i>one fish',
    ]);
    expect(await textOf('#folder-status')).toMatch(/^3 documents of 28 B/);
    await typeAt(0, 0, 'and ');
    await kept();
    await reload();
    await search('fish');
    expect((await textsOf('.match code')).sort()).toEqual(['and <i>one fish', 'blue fish', 'two fish']);
    expect([visitor.asked, await page.locator('i').count()]).toEqual([[], 0]);
  });

  test('brings back a single file once it has been typed in, and not before', async () => {
    await open('one two', 'mine.txt');
    await expectNothingStored();
    await typeAt(3, 3, ' and');
    await kept();
    await reload();
    expect([await textOf('#name'), await page.isVisible('#folder')]).toEqual(['mine.txt', false]);
    await typeAt(0, 0, 'just ');
    await kept();
    await reload();
    expect([String(await wholeText()), visitor.asked]).toEqual(['just one and two', []]);
  });

  test('in the middle of a save asks first, and brings back the edits before it', async () => {
    await openFolder();
    await typeAt(0, 0, 'kept ');
    await kept();
    const workers = await controlWorkers();
    await workers.stallAt('add');
    await typeAt(0, 0, 'late ');
    await workers.stalled();
    expect(await textOf('#keeping')).toBe('Saving…');
    await reload();
    expect([visitor.asked, await typed()]).toEqual([['beforeunload'], 'kept one fish']);
  });

  test('says so if the browser has lost the files, and they can be forgotten', async () => {
    await openFolder();
    await page.evaluate(async () =>
      (await navigator.storage.getDirectory()).removeEntry('lzslice-playground', { recursive: true }),
    );
    await page.reload();
    await page.waitForSelector('#error');
    expect(await textOf('#error')).toMatch(/^What this browser kept cannot be opened. NOT_FOUND/);
    await page.click('#forget');
    await settled();
    await expectNothingStored();
  });
});

describe('forgetting', () => {
  test('asks about the edits of an earlier visit, and then deletes everything', async () => {
    await openFolder();
    await typeAt(0, 0, 'red ');
    await kept();
    await reload();
    visitor.agrees = false;
    await page.click('#forget');
    await reload();
    expect([visitor.asked, await typed()]).toEqual([['Discard what you typed in a?'], 'red one fish']);
    visitor.agrees = true;
    await page.click('#forget');
    await settled();
    expect([await textOf('#name'), await textOf('#keeping'), await page.isVisible('#forget')]).toEqual([
      'mixture.txt',
      '',
      false,
    ]);
    await expectNothingStored();
    await reload();
    expect(await textOf('#name')).toBe('mixture.txt');
  });

  test('comes with opening another folder, also while the first is being built', async () => {
    await drop(await makeFolder({ large: randomBytes(24 * 1024 * 1024) }));
    await expect.poll(async () => (await stored().catch(() => {}))?.sizes.length, PATIENCE).toBeGreaterThan(1);
    await openFolder({ small: 'abab' });
    await reload();
    expect(await textsOf('#document option')).toEqual(['small']);
    expect((await stored()).sizes).toHaveLength(1);
  });
});

test('the old versions of an edited document do not pile up', async () => {
  await openFolder({ a: randomBytes(1_200_000) });
  for (const key of 'abcdefgh') {
    await typeAt(0, 0, key);
    await kept();
  }
  const removed = await page.evaluate(`import('/@id/lzslice/collection').then(async (entry) => {
    const { path } = JSON.parse(localStorage.getItem('lzslice-playground'));
    return (await (await entry.openCollection(entry.opfsStorage(path))).info()).removedLength;
  })`);
  expect(removed).toBeLessThan(2 * 1_200_000);
});

describe('what cannot be kept', () => {
  test('in a second tab is said to be, and leaves the first tab’s folder alone', async () => {
    await openFolder();
    const second = await page.context().newPage();
    await second.goto(page.url());
    await second.waitForSelector('body[data-state=ready]');
    await second.setInputFiles('#folder-files', await makeFolder({ other: 'abab' }));
    await second.waitForSelector('#folder');
    expect(await second.textContent('#keeping')).toBe(
      'Not kept across a reload: the playground was already open in another tab.',
    );
    await reload();
    expect(await textsOf('#document option')).toEqual(['a', 'b']);
  });

  test.each([
    ['quota for this site is full', () => setQuota(100_000)],
    [
      'gives this page no storage',
      () => page.addInitScript('delete StorageManager.prototype.getDirectory').then(reload),
    ],
  ])('opens all the same with the words %j, and a reload asks first', async (reason, prepare) => {
    await prepare();
    await openFolder({ a: 'one fish', b: randomBytes(300_000) });
    await typeAt(0, 0, 'red ');
    await search('red one');
    expect([await textOf('#found'), await textOf('#keeping')]).toEqual([
      '1 match',
      expect.stringMatching(`^Not kept across a reload: .*${reason}`),
    ]);
    await reload();
    expect([visitor.asked, await textOf('#name')]).toEqual([['beforeunload'], 'mixture.txt']);
  });

  test('for want of room stays in the page, and is saved once there is room', async () => {
    await openFolder();
    await setQuota(1);
    await typeAt(0, 0, 'red ');
    await page.waitForSelector('#save-error');
    expect([await textOf('#save-error'), await textOf('#keeping')]).toEqual([
      expect.stringContaining('quota for this site is full'),
      'Not saved.',
    ]);
    await setQuota(undefined);
    await typeAt(0, 0, 'a ');
    await kept();
    await reload();
    expect(await typed()).toBe('a red one fish');
  });
});
