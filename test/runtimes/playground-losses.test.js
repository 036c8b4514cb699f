// The playground loses nothing that was typed, and an old answer never covers a new one. In Chromium.

import { appendFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { prose } from '../support/texts.js';
import {
  choose,
  download,
  drop,
  folderOpened,
  makeFolder,
  open,
  page,
  pick,
  pressAt,
  range,
  search,
  settled,
  textOf,
  textsOf,
  typeAt,
  typed,
  typeRange,
  usePlayground,
  visitor,
  wholeText,
} from './support/playground.js';
import { controlWorkers, holdReadings, pauseTyping } from './support/playground-delays.js';

usePlayground();

/** Opens a folder whose documents are named a to e, and start with their names. */
async function openLetters() {
  await drop(await makeFolder(Object.fromEntries([...'abcde'].map((name) => [name, `${name} fish`]))));
  await folderOpened();
  return controlWorkers();
}

async function chooseOnDisk(content) {
  const path = join(await makeFolder({ 'notes.txt': content }), 'notes.txt');
  await page.setInputFiles('#file', path);
  return path;
}

/** As `typeRange`, but it waits for no answer. */
async function enterStart(start) {
  await page.fill('#start', String(start));
  await page.keyboard.press('Enter');
}

describe('in a folder', () => {
  test('edits stay with their documents when others are opened faster than a save ends', async () => {
    const workers = await openLetters();
    await workers.stallAt('add');
    await typeAt(0, 0, 'first ');
    await page.press('#document', 'ArrowDown');
    await page.press('#document', 'ArrowDown');
    await workers.answerOne();
    await page.press('#document', 'ArrowDown');
    await workers.resume();
    await settled();
    expect([await textOf('#name'), await typed()]).toEqual(['d', 'd fish']);
    await typeAt(0, 0, 'second ');
    await pick('#document', 'a');
    expect(await typed()).toBe('first a fish');
    await pick('#document', 'd');
    expect(await typed()).toBe('second d fish');
    await search('fish');
    expect((await textsOf('.match code')).sort()).toEqual([
      'b fish',
      'c fish',
      'e fish',
      'first a fish',
      'second d fish',
    ]);
  });

  test('documents that were passed over are not read, and the failure of an older reading is not shown', async () => {
    const workers = await openLetters();
    await workers.stallAt('read');
    await workers.failNext('read');
    for (let i = 0; i < 4; i++) await page.press('#document', 'ArrowDown');
    await workers.answerOne();
    expect([await textOf('#error'), await page.getAttribute('body', 'data-state')]).toEqual(['', 'building']);
    await workers.resume();
    await settled();
    expect([await typed(), await workers.asked('read')]).toEqual(['e fish', ['b', 'e']]);
  });

  test.each(['answer', 'failure'])('the late %s of a reading leaves a newer document open', async (outcome) => {
    const workers = await openLetters();
    await typeAt(0, 0, 'red ');
    await workers.stallAt('read');
    if (outcome === 'failure') await workers.failNext('read');
    await page.selectOption('#document', 'b');
    await pick('#document', 'a');
    await workers.resume();
    expect([await textOf('#name'), await textOf('#error'), await typed()]).toEqual(['a', '', 'red a fish']);
  });

  test('the saves that wait are merged into one add, of all the documents that changed', async () => {
    const workers = await openLetters();
    await typeAt(0, 0, '1');
    await pick('#document', 'b');
    await search('fish');
    await workers.stallAt('add');
    for (const key of '2345') {
      await pressAt(0, 0, key);
      await pauseTyping();
    }
    await page.selectOption('#document', 'a');
    await page.waitForSelector('[data-state=ready] #editor[aria-busy=false]');
    await pressAt(0, 0, '6');
    await pauseTyping();
    await workers.resume();
    await settled();
    const added = (await workers.asked('add')).map((documents) => documents.map(({ name }) => name));
    expect(added).toEqual([['a'], ['b'], ['a', 'b']]);
    expect((await textsOf('.match code')).sort().slice(0, 2)).toEqual(['5432b fish', '61a fish']);
  });

  test('a save that fails is reported, loses nothing, and is tried again', async () => {
    const workers = await openLetters();
    await workers.failNext('add');
    await typeAt(0, 0, '+');
    await page.waitForSelector('#save-error');
    await workers.failNext('add');
    await pick('#document', 'b');
    expect([await typed(), await textOf('#save-error')]).toEqual([
      'b fish',
      expect.stringMatching(/^Your edits are kept/),
    ]);
    await search('+');
    expect([await textsOf('.match code'), await textOf('#save-error')]).toEqual([['+a fish'], '']);
  });

  test('a match whose search was slow does not take the place of a document picked since', async () => {
    const workers = await openLetters();
    await workers.stallAt('search');
    await page.fill('#pattern', 'e fish');
    await page.keyboard.press('Enter');
    await page.selectOption('#document', 'b');
    await workers.resume();
    await settled();
    expect([await textOf('#found'), await textOf('#name')]).toEqual(['1 match', 'b']);
  });
});

describe('a slow search', () => {
  test('does not take the place of a range picked since', async () => {
    await open('one\ntwo\nthree');
    const workers = await controlWorkers();
    await workers.stallAt('search');
    await page.fill('#pattern', 'two');
    await page.keyboard.press('Enter');
    await enterStart(8);
    await workers.resume();
    await settled();
    expect([await textOf('#found'), await range()]).toEqual(['1 match', [8, 13]]);
  });

  test('is followed only by the newest, and its failure is not shown', async () => {
    await open('one two three');
    const workers = await controlWorkers();
    await workers.stallAt('search');
    await workers.failNext('search');
    for (const pattern of ['one', 'two', 'e']) {
      await page.fill('#pattern', pattern);
      await pauseTyping();
    }
    await workers.resume();
    await settled();
    expect((await workers.asked('search')).map(({ pattern }) => pattern)).toEqual(['one', 'e']);
    expect([await textOf('#found'), await textOf('#error')]).toEqual(['3 matches', '']);
  });
});

describe('the text box', () => {
  test('holds a new range and takes keys while the factors are awaited, even if those fail', async () => {
    await open('one two three');
    const workers = await controlWorkers();
    await workers.stallAt('factors');
    await workers.failNext('factors');
    await enterStart(4);
    await page.waitForSelector('#editor:not([aria-busy=true])');
    expect(await typed()).toBe('two three');
    await pressAt(3, 3, ' and');
    await workers.resume();
    await settled();
    expect([await textOf('#text'), await textOf('#error')]).toEqual(['two and three', '']);
  });

  test('takes keys before its bytes have been read, and an older reading changes nothing', async () => {
    await open('one two three');
    const endReadings = await holdReadings();
    await enterStart(8);
    await enterStart(4);
    await page.focus('#editor');
    await page.keyboard.type('an');
    await endReadings();
    await page.keyboard.type('d ');
    expect(await typed()).toBe('and two three');
    for (let i = 0; i < 5; i++) await page.keyboard.press('ControlOrMeta+z');
    expect(await typed()).toBe('antwo three');
    await page.keyboard.type('d ');
    expect(String(await wholeText())).toBe('one and two three');
  });

  test('undoes and redoes what was typed since it was filled, and nothing from another document', async () => {
    async function press(key) {
      for (let i = 0; i < 3; i++) await page.press('#editor', key);
      await settled();
      return [await typed(), await textOf('#text')];
    }
    await openLetters();
    await page.focus('#editor');
    await page.keyboard.press('ControlOrMeta+a');
    await page.keyboard.press('Backspace');
    await pick('#document', 'b');
    expect(await press('ControlOrMeta+z')).toEqual(['b fish', 'b fish']);
    await typeAt(0, 6, 'cod');
    expect(await press('ControlOrMeta+z')).toEqual(['b fish', 'b fish']);
    expect(await press('ControlOrMeta+Shift+z')).toEqual(['cod', 'cod']);
    await press('ControlOrMeta+z');
    await pick('#document', 'c');
    expect(await press('ControlOrMeta+Shift+z')).toEqual(['c fish', 'c fish']);
  });

  test('keeps an edit that the index fails to make', async () => {
    await open('one two');
    const workers = await controlWorkers();
    await workers.stallAt('edit');
    await workers.failNext('edit');
    await pressAt(3, 3, ' and');
    await workers.answerOne();
    await settled();
    expect([await textOf('#error'), String(await wholeText())]).toEqual(['', 'one and two']);
  });
});

describe('a file that changes on the disk', () => {
  test('goes on as the page has it, through other backends and a failed build', async () => {
    const text = Buffer.from(prose(1_200_000));
    const path = await chooseOnDisk(text);
    await settled();
    await typeAt(0, 0, 'typed ');
    await appendFile(path, 'appended');
    const workers = await controlWorkers();
    await workers.failNext('build');
    await page.selectOption('#backend', 'cdawg');
    await page.waitForSelector('#error');
    const edited = Buffer.concat([Buffer.from('typed '), text]);
    expect((await download('#download-text')).bytes.equals(edited)).toBe(true);
    await pick('#backend', 'grammar');
    expect((await wholeText()).equals(edited)).toBe(true);
  });

  test('can be typed in after it has gone', async () => {
    const path = await chooseOnDisk('one two');
    await settled();
    await rm(path);
    await pick('#backend', 'rlbwt');
    await pick('#backend', 'grammar');
    await typeRange(4, 7);
    await typeAt(0, 0, 'and ');
    expect(String(await wholeText())).toBe('one and two');
  });

  test('before it has been read is said to be unreadable, or is left out of its folder', async () => {
    const workers = await controlWorkers();
    await workers.stallAt('build');
    const path = await chooseOnDisk('one');
    await workers.stalled();
    await rm(path);
    await workers.resume();
    expect(await textOf('#error')).toBe('This file cannot be read. If it has changed on the disk, choose it again.');

    const notes = await makeFolder({ a: 'one', b: 'two', c: 'three' });
    await workers.stallAt('add');
    await page.setInputFiles('#folder-files', notes);
    await workers.stalled();
    await rm(join(notes, 'b'));
    await workers.resume();
    await folderOpened();
    expect(await textsOf('#document option')).toEqual(['a', 'c']);
    expect(await textOf('#skipped')).toBe('Left out, as they could not be read: b');
  });
});

describe('the question before edits are discarded', () => {
  test('comes for every way of opening something else, and a no changes nothing', async () => {
    await pick('#sample', { label: 'Multilingual markup' });
    // A reload asks only while the browser has not kept the edits.
    await (await controlWorkers()).stallAt('add');
    await typeAt(0, 0, 'typed');
    const notes = await makeFolder({ a: 'one' });
    visitor.agrees = false;
    for (const leave of [
      () => page.selectOption('#sample', { label: 'Server log' }),
      () => choose('other'),
      () => page.setInputFiles('#folder-files', notes),
      () => drop(notes),
      () => drop(join(notes, 'a')),
    ]) {
      await Promise.all([page.waitForEvent('dialog'), leave()]);
      expect([await textOf('#name'), await textOf('#sample :checked')]).toEqual([
        'greetings.html',
        'Multilingual markup',
      ]);
      expect(visitor.asked.splice(0)).toEqual(['Discard what you typed in greetings.html?']);
    }
    await Promise.all([page.waitForEvent('dialog'), page.evaluate(() => location.reload())]);
    expect(await typed()).toMatch(/^typed<li>/);
    expect(visitor.asked).toEqual(['beforeunload']);
  });

  test('names the edited documents of a folder, and comes only while there are edits', async () => {
    await openLetters();
    await typeAt(0, 0, '1');
    await pick('#document', 'b');
    await pick('#backend', 'cdawg');
    await pick('#backend', 'grammar');
    await typeAt(0, 0, '2');
    await pick('#document', 'c');
    expect(visitor.asked).toEqual([]);
    await open('other');
    expect(await typed()).toBe('other');
    await open('third');
    await page.reload();
    expect(visitor.asked).toEqual(['Discard what you typed in a, b?']);
  });
});
