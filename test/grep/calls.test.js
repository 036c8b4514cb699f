// Arguments, limits, signals, and what may happen to a text while it is searched.

import { expect, test } from 'vitest';
import { grep, grepCount } from '../../src/grep.js';
import { buildIndex } from '../../src/index.js';
import { failure } from '../support/assertions.js';
import { periodic, randomBytes, utf8 } from '../support/texts.js';
import { collect } from './naive.js';

const index = await buildIndex('one\ntwo\nthree');

test.each([
  ['INVALID_INPUT', 'text', 'a'],
  ['INVALID_INPUT', null, 'a'],
  ['INVALID_INPUT', index, 5],
  ['INVALID_INPUT', index, [['a']]],
  ['INVALID_INPUT', index, '\ud800'],
  ['INVALID_OPTION', index, 'a', { limit: -1 }],
  ['INVALID_OPTION', index, 'a', { before: 0.5 }],
  ['INVALID_OPTION', index, 'a', { invert: 1 }],
  ['INVALID_OPTION', index, 'a', { context: 2 }],
  ['INVALID_OPTION', index, 'a', { prefix: 'a' }],
  ['INVALID_OPTION', index, 'a', { onError: true }],
  ['INVALID_OPTION', index, 'a', { signal: {} }],
  ['INVALID_RANGE', index, 'a', { end: 14 }],
  ['TOO_LARGE', index, /((a{1000}){1000}){1000}/],
  ['TOO_LARGE', index, /(?:){99999999999}/],
  ['TOO_LARGE', index, /[^a]{999999}/u],
  ['TOO_LARGE', index, new Uint8Array(2_000_000)],
  ['TOO_LARGE', index, new RegExp(`${'('.repeat(251)}${')'.repeat(251)}`)],
  ['TOO_LARGE', index, new RegExp(`${'('.repeat(9000)}${')'.repeat(9000)}`)],
  ['TOO_LARGE', index, Array(33).fill('a'), { all: true }],
])('%s, case %#', async (code, ...call) => {
  await expect(grepCount(...call)).rejects.toEqual(failure(code));
  await expect(grep(...call).next()).rejects.toEqual(failure(code));
});

test('what is just within the limits works', async () => {
  expect(await grepCount(index, [...Array(31).fill('t'), /e$/], { all: true })).toBe(1);
  expect(await grepCount(index, new RegExp(`${'('.repeat(250)}o${')'.repeat(250)}`))).toBe(2);
  expect([await grepCount(index, []), await grepCount(index, [], { all: true })]).toEqual([0, 3]);
  expect([await grepCount(index, '', { limit: 0 }), await grepCount(await buildIndex(''), '')]).toEqual([0, 0]);
});

test('the arguments are read at the call, and the lines are the caller’s own', async () => {
  const [pattern, options] = [utf8('o'), { limit: 2 }];
  const lines = grep(index, pattern, options);
  pattern.fill(0);
  options.limit = 1;
  const { value } = await lines.next();
  expect(value.bytes.buffer.byteLength).toBe(3);
  expect(await collect(lines)).toMatchObject([{ text: 'two' }]);
});

test('a timer can abort a search whose automaton never settles', async () => {
  const slow = await buildIndex(randomBytes(4_000_000, 2).map((bit) => 97 + bit));
  const search = grepCount(slow, /a[ab]{2000}c/, { signal: AbortSignal.timeout(50) });
  await expect(search).rejects.toMatchObject({ name: 'TimeoutError' });
  await expect(grepCount(index, 'o', { signal: AbortSignal.abort('no') })).rejects.toBe('no');
});

test('edits and other searches may come between the lines, and a disposed index ends them', async () => {
  const text = await buildIndex(periodic(60_000, 'ab\ncd\n'));
  const lines = grep(text, 'c');
  await lines.next();
  expect(await grepCount(await text.append(randomBytes(500_000, 9)), 'a')).toBe(10_000);
  expect(await collect(lines)).toHaveLength(9999);
  const others = grep(text, 'c');
  await others.next();
  text.dispose();
  await expect(collect(others)).rejects.toEqual(failure('DISPOSED'));
});

test('positions and counts pass 2 GiB', async () => {
  let text = await buildIndex(periodic(7 * 2 ** 16, 'a line\n'));
  for (let i = 0; i < 13; i++) text = await text.append(text);
  const { length } = text;
  text = await text.append('the end');
  expect(await grepCount(text, /e$/)).toBe(length / 7);
  expect(await collect(grep(text, /^t/, { before: 1 }))).toMatchObject([
    { number: length / 7, start: length - 7, text: 'a line' },
    { number: length / 7 + 1, start: length, text: 'the end' },
  ]);
});
