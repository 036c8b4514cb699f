// `lzslice diff`, on every kind of source. test/runtimes/command-diff.test.js gives its output to patch and git.

import { expect, test } from 'vitest';
import { AS_TERMINAL, expectFailure, folder } from './run.js';

const numbered = (count) => Array.from({ length: count }, (_, i) => `${i + 1}\n`).join('');
const OLD = numbered(20);
const NEW = OLD.replace('2\n', 'two\n').replace('9\n', '').replace('20\n', '20');
const HUNKS = `@@ -1,12 +1,11 @@
 1
-2
+two
 3
 4
 5
 6
 7
 8
-9
 10
 11
 12
@@ -17,4 +16,4 @@
 17
 18
 19
-20
+20
\\ No newline at end of file
`;

test('files, saved indexes and documents give one diff, and the status 1', async () => {
  const { ok, run } = folder({ old: OLD, new: NEW });
  await Promise.all([ok('index old -o saved'), ok('add c old new'), ok('add d new')]);
  const cases = [
    ['old new', 'old', 'new'],
    ['-u saved -', 'saved', '-'],
    ['c --document old --document new', 'old', 'new'],
    ['c d --document old --document new', 'old', 'new'],
    ['c new --document old', 'old', 'new'],
    ['old d --document new --label a/x --label b/x', 'a/x', 'b/x'],
  ];
  for (const [words, from, to] of cases) {
    const stdout = `--- ${from}\n+++ ${to}\n${HUNKS}`;
    expect(await run(`diff ${words}`, NEW)).toMatchObject({ status: 1, stdout, stderr: '' });
  }
  expect((await ok('diff c d --document new')).stdout).toBe('');
});

test('an empty range is named by the line before it', async () => {
  const { run } = folder({ empty: '', a: 'a\nc\n', b: 'a\nb\nc\n' });
  expect((await run('diff -U 0 a b')).stdout).toBe('--- a\n+++ b\n@@ -1,0 +2 @@\n+b\n');
  expect((await run('diff a empty')).stdout).toBe('--- a\n+++ empty\n@@ -1,2 +0,0 @@\n-a\n-c\n');
});

test('names and lines stay text on a terminal', async () => {
  const { stdout } = await folder({ 'a\n+b': '', c: '\x1b[2J\n' }).run(['diff', 'a\n+b', 'c'], '', AS_TERMINAL);
  expect(stdout).toBe('--- "a\\012+b"\n+++ c\n@@ -0,0 +1 @@\n+\\x1b[2J\n');
});

test('trouble has the status 2', async () => {
  const { ok, run } = folder({ a: 'a' });
  await ok('add c a');
  const cases = [
    ['a none', /none: no such file/],
    ['a', /expected two files/],
    ['c a', /--document/],
    ['a a --document a', /--document/],
    ['c --document a --document b', /no document named b/],
    ['- -', /only one/],
    ['-U -1 a a', /0 lines or more/],
  ];
  await Promise.all(cases.map(async ([words, cause]) => expectFailure(await run(`diff ${words}`), 2, cause)));
});
