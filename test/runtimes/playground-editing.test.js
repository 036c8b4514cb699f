// Typing in the playground's text, and searching it, in Chromium.

import { describe, expect, test } from 'vitest';
import { factorize } from '../../build/esm/index.js';
import { join, prose, utf8 } from '../support/texts.js';
import {
  choose,
  count,
  factorsOf,
  open,
  page,
  pick,
  range,
  search,
  selection,
  settled,
  textOf,
  textsOf,
  typeAt,
  typeRange,
  usePlayground,
  watchIndex,
  wholeText,
} from './support/playground.js';

usePlayground();

const splice = (text, start, end, typed) => Buffer.concat([text.subarray(0, start), utf8(typed), text.subarray(end)]);

describe('typing', () => {
  test('each key is one small replace on the same index, and the factors follow it', async () => {
    await open('abaabaabc');
    const calls = await watchIndex('replace');
    for (const [start, end, keys, text, edit] of [
      [9, 9, 'x', 'abaabaabcx', [9, 9, [120]]],
      [0, 0, 'c', 'cabaabaabcx', [0, 0, [99]]],
      [3, 7, 'z', 'cabzabcx', [3, 7, [122]]],
      [4, 4, '', 'cababcx', [3, 4, []]],
    ]) {
      await typeAt(start, end, keys);
      expect(await textsOf('.factor')).toEqual(factorsOf(utf8(text), 'lzd'));
      expect(await range()).toEqual([0, text.length]);
      expect(await calls()).toEqual([['replace', ...edit]]);
    }
    expect(await textOf('#status')).toMatch(/^7 B · grammar index of .*, edited in/);
    await page.keyboard.press('ControlOrMeta+z');
    await settled();
    expect(await textOf('#text')).toBe('cabzabcx');
  });

  test('fast typing in a range loses no key, turns to the factor at the caret, and redraws the plot', async () => {
    const text = prose(100_000);
    const typed = 'Typed as fast as the keys go,\nand on a new line.';
    await open(text);
    await typeRange(5000, 60_000);
    expect(await textOf('#editor-label')).toContain('The first 32 KiB of the range.');
    await typeAt(20_000, 20_010, typed);
    const edited = splice(text, 25_000, 25_010, typed);
    const end = 60_000 + typed.length - 10;
    expect(await range()).toEqual([5000, end]);
    const factors = factorize(edited.subarray(5000, end), { scheme: 'lzd' });
    const number = [...factors].findIndex(({ start, length }) => start + length >= 20_000 + typed.length) + 1;
    const first = number - 1 - ((number - 1) % 1000);
    expect(first).toBeGreaterThan(0);
    expect(await page.getAttribute('#text .inspected', 'data-number')).toBe(String(number));
    expect(await textsOf('.factor')).toEqual(factorsOf(edited.subarray(5000, end), 'lzd', first, first + 1000));
    expect(await page.getAttribute(':focus', 'id')).toBe('editor');

    const plotted = await page.getAttribute('#line', 'd');
    expect(await wholeText()).toEqual(edited);
    await open(edited);
    expect(await page.getAttribute('#line', 'd')).toBe(plotted);
  });

  test('bytes that a text box cannot hold survive an edit, and the undoing of their deletion', async () => {
    const odd = join(
      utf8('日\r\n\ufeff␍\uf7ff\ufffd\u0085😀'),
      Uint8Array.from({ length: 256 }, (_, byte) => byte),
    );
    const text = Buffer.from(join(utf8('é'), odd, utf8('é')));
    await open(text);
    await typeRange(1, text.length - 1);
    await typeAt(2, 2, 'ü😀');
    const edited = splice(text, 5, 5, 'ü😀');
    await typeAt(0, 1000, '');
    expect(await range()).toEqual([1, 1]);
    await page.keyboard.press('ControlOrMeta+z');
    await settled();
    expect(await wholeText()).toEqual(edited);
  });

  test('an empty file can be typed in, and emptied again', async () => {
    await choose('');
    await page.waitForSelector('[data-state=empty] #editor:not([readonly])');
    await typeAt(0, 0, '<i>abab');
    expect(await textsOf('.factor')).toEqual(['<', 'i', '>', 'a', 'b', 'ab']);
    await typeAt(0, 7, '');
    expect([await textOf('#count'), await textOf('#error'), await range()]).toEqual(['0', '', [0, 0]]);
    await typeAt(0, 0, 'x');
    expect(await textsOf('.factor')).toEqual(['x']);
  });

  test('another backend is built with the edits, takes no more, and leads back to the grammar', async () => {
    await open('one two three');
    await typeAt(0, 3, 'first');
    await typeRange(10, 15);
    await typeAt(0, 5, 'third');
    await typeRange(10, 12);
    await typeAt(2, 2, '-');
    await pick('#backend', 'cdawg');
    await typeAt(0, 0, 'lost');
    expect(await textOf('#editor-label')).toContain('This backend cannot be edited.');
    expect(String(await wholeText())).toBe('first two th-ird');
    await page.click('#use-grammar');
    await settled();
    await typeAt(6, 9, 'second');
    expect(String(await wholeText())).toBe('first second th-ird');
  });
});

describe('searching', () => {
  test('matches have their lines and surroundings on every backend, and a click shows the line of one', async () => {
    await open('one fish\ntwo fish, 日本 fish\nred');
    await search('fish');
    for (const backend of ['cdawg', 'rlbwt', 'suffix-tree', 'grammar']) {
      await pick('#backend', backend);
      expect(await textOf('#found')).toBe('3 matches');
      expect(await textsOf('.match > span')).toEqual(['Line 1, at 4', 'Line 2, at 13', 'Line 2, at 26']);
    }
    expect(await textsOf('.match code')).toEqual(['one fish', 'two fish, 日本 fish', 'two fish, 日本 fish']);
    await search('日本 f');
    await page.click('.match');
    await settled();
    expect([await textOf('#found'), await range(), await page.inputValue('#editor')]).toEqual([
      '1 match',
      [9, 30],
      'two fish, 日本 fish',
    ]);
    await search('cod');
    expect([await textOf('#found'), await textsOf('.match')]).toEqual(['0 matches', []]);
    await search('');
    expect([await textOf('#found'), await textOf('#error')]).toEqual(['', '']);
  });

  test('any case and regular expressions place their matches in bytes, also after invalid UTF-8', async () => {
    await open(Buffer.concat([utf8('École a.c abc\n\n'), Buffer.of(0xe6, 0x97, 0xff), utf8('😀 éCOLE 404')]));
    const found = async (pattern) => {
      await search(pattern);
      return [await textsOf('.match > span'), await textsOf('.match mark')];
    };
    expect(await found('école')).toEqual([[], []]);
    await page.check('#any-case');
    await settled();
    expect([await textsOf('.match > span'), await textsOf('.match mark')]).toEqual([
      ['Line 1, at 0', 'Line 3, at 24'],
      ['École', 'éCOLE'],
    ]);
    expect(await found('A.C')).toEqual([['Line 1, at 7'], ['a.c']]);
    await page.check('#regexp');
    expect((await found('A.C'))[1]).toEqual(['a.c', 'abc']);
    expect(await found('😀|\\d+$')).toEqual([
      ['Line 3, at 19', 'Line 3, at 31'],
      ['😀', '404'],
    ]);
    expect(await found('^$')).toEqual([['Line 2, at 15'], ['']]);
    expect(await found('(a')).toEqual([[], []]);
    expect([await textOf('#found'), await textOf('#error')]).toEqual([expect.stringMatching(/Unterminated group/), '']);
  });

  test('a picked match is selected in its line and marked among its factors, and a key replaces it', async () => {
    await open('one fish\nred fish, blue fish\nend');
    await search('fish');
    for (const [number, start, marked] of [
      [1, 13, 'f'],
      [2, 24, 'fi'],
    ]) {
      await page.locator('.match').nth(number).click();
      await settled();
      expect([await range(), await selection()]).toEqual([
        [9, 28],
        [start, start + 4],
      ]);
      expect(await textOf('#text .inspected')).toBe(marked);
    }
    await page.focus('#editor');
    await page.keyboard.type('cod');
    expect(String(await wholeText())).toBe('one fish\nred fish, blue cod\nend');
  });

  test('of a very long line, the part around the match is shown, and scrolled to', async () => {
    await open(`${'a'.repeat(50_000)}fish${'b'.repeat(50_000)}`);
    await search('fish');
    await page.click('.match');
    await settled();
    expect(await range()).toEqual([50_000 - 2048, 50_004 + 2048]);
    expect(await selection()).toEqual([50_000, 50_004]);
    expect(await textOf('.match code')).toBe(`${'a'.repeat(32)}fish${'b'.repeat(48)}`);
    const { top, bottom } = await page.$eval('#editor', ({ scrollTop, clientHeight, scrollHeight }) => ({
      top: scrollTop / scrollHeight,
      bottom: (scrollTop + clientHeight) / scrollHeight,
    }));
    expect([top < 0.5, bottom > 0.5]).toEqual([true, true]);
  });

  test('Enter and the arrows step through overlapping matches, across pages', async () => {
    async function press(key) {
      await page.keyboard.press(key);
      await settled();
      return selection();
    }
    await open('a'.repeat(2000));
    await page.fill('#pattern', 'aaa');
    expect(await press('Enter')).toEqual([0, 3]);
    expect(await textOf('#found')).toBe(`${count(1998)} matches`);
    expect(await press('Enter')).toEqual([1, 4]);
    expect(await press('Shift+Enter')).toEqual([0, 3]);
    await page.click('#later');
    await settled();
    expect(await textOf('#match-page')).toBe('51–100');
    await page.click('.match');
    await settled();
    expect(await selection()).toEqual([50, 53]);
    expect(await press('ArrowUp')).toEqual([49, 52]);
    expect(await press('ArrowUp')).toEqual([48, 51]);
    expect(await textOf(':focus[aria-selected=true] > span')).toBe('Line 1, at 48');
  });

  test('the matches follow an edit, and markup in them stays text', async () => {
    await open('<i>&amp;</i> <b>');
    await search('<i>&');
    await typeAt(13, 16, '<i>&');
    expect(await textsOf('.match > span')).toEqual(['Line 1, at 0', 'Line 1, at 13']);
    expect(await textsOf('.match mark')).toEqual(['<i>&', '<i>&']);
    expect(await page.locator('i').count()).toBe(0);
  });
});
