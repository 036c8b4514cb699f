// `factorize` with the schemes of `phrases`, on every kind of source.

import { expect, test } from 'vitest';
import { phrases } from '../../src/index.js';
import { revisions } from '../support/texts.js';
import { expectFailure, folder } from './run.js';

test('the table gives each phrase its source', async () => {
  const { stdout } = await folder().ok('factorize -s lz77', 'abaabaab\x1b');
  expect(stdout.split('\n').map((row) => row.trim().split(/ +/).join(' '))).toEqual([
    '# start length source text',
    '1 0 1 - "a"',
    '2 1 1 - "b"',
    '3 2 1 0 "a"',
    '4 3 5 0 "abaab"',
    '5 8 1 - "\\x1b"',
    '',
  ]);
});

test.each([
  ['lz77', undefined],
  ['lz76', { start: 100, end: 700 }],
  ['relative', { start: 4500, end: 6000 }],
])('%s counts positions from the start of the text, whatever holds it', async (scheme, base) => {
  const text = revisions(6000, 900);
  const { ok } = folder({ text });
  await Promise.all([ok('index text -o saved'), ok('add c text')]);
  const flags = `-s ${scheme} -r 1000:5000 --json${base ? ` --base ${base.start}:${base.end}` : ''}`;
  const { count, lengths, sources } = phrases(text, 1000, 5000, { scheme, base });
  let end = 1000;
  const expected = Array.from(lengths, (length, i) => {
    end += length;
    return { number: i + 1, start: end - length, length, source: sources[i] };
  });
  for (const [source, input] of [['text'], ['saved'], ['c --document text'], ['-', text]]) {
    const { stdout } = await ok(`factorize ${flags} ${source}`, input);
    expect(JSON.parse(stdout)).toEqual({ scheme, start: 1000, end: 5000, count, phrases: expected });
  }
});

test.for([
  ['-s relative', /needs --base/],
  ['-s lz78 --base 0:1', /--base does not apply/],
  ['-s lz77 --strategy splay', /--strategy does not apply/],
  ['-s lz77 --base 0:9', /9/, 1],
])('factorize %s is refused', async ([flags, message, status = 2]) => {
  expectFailure(await folder({ text: 'abab' }).run(`factorize text ${flags}`), status, message);
});
