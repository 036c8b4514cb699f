// `extract --tail`, on every kind of source.

import { expect, test } from 'vitest';
import { tailOfStream } from '../../src/cli/slice/tail.ts';
import { collect, text as latin1 } from '../collection/support.js';
import { randomBytes, randomInts } from '../support/texts.js';
import { expectFailure, folder } from './run.js';

const naiveTail = (text, count) => (count === 0 ? '' : (text.match(/[^\n]*\n|[^\n]+$/g) ?? []).slice(-count).join(''));

test.each([
  ['no bytes', '', [1]],
  ['a closed last line', '\none\n\nthree\n', [0, 2, 4, 9]],
  ['an open last line', 'one\r\ntwo\nthree', [1, 3]],
  ['lines longer than a piece', `${'a'.repeat(99)}\n${'b'.repeat(2 ** 20 - 1)}\n${'c'.repeat(2 ** 21)}\n`, [1, 2]],
])('the last lines of a text with %s are those of tail -n', async (_, text, counts) => {
  const { ok } = folder({ text });
  await ok('index text -o saved');
  await ok('add c text');
  for (const count of counts) {
    const sources = [['text'], ['saved'], ['c --document text'], ['-', text]];
    const results = await Promise.all(sources.map(([source, input]) => ok(`extract --tail ${count} ${source}`, input)));
    expect(results.map(({ stdout }) => stdout === naiveTail(text, count))).toEqual([true, true, true, true]);
  }
});

test('a stream has the same last lines however it is cut', async () => {
  const next = randomInts(1);
  for (let seed = 0; seed < 3000; seed++) {
    const bytes = randomBytes(next(20), 3, seed).map((byte) => byte + 10);
    const pieces = [];
    for (let at = 0; at < bytes.length; at += pieces.at(-1).length) pieces.push(bytes.subarray(at, at + 1 + next(5)));
    const count = next(8);
    expect(latin1(Buffer.concat(await collect(tailOfStream(pieces, count))))).toBe(naiveTail(latin1(bytes), count));
  }
});

test.each([
  ['--tail -1', /number of lines/],
  ['--tail 1 --lines 1:2', /cannot be used with/],
  ['--tail 1 --range 1:2', /cannot be used with/],
])('%s is a usage error', async (flags, cause) => {
  expectFailure(await folder({ text: 'a' }).run(`extract text ${flags}`), 2, cause);
});
