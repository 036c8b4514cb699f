// Help, exit statuses, and the one line that names a cause.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectFailure, folder, ROOT } from './run.js';

test("--version is the package's", async () => {
  const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json')));
  for (const command of ['--version', '-V', 'add c --version', 'grep -V']) {
    expect((await folder().ok(command)).stdout).toBe(`${version}\n`);
  }
});

test("an option's value is never taken for a flag", async () => {
  const { ok, run } = folder({ text: '-Verbose\n--version\n--\n' });
  expect(await run('grep -q -e -Vague text')).toMatchObject({ status: 1, stdout: '' });
  expect((await ok('grep -e -Verbose -e --version -e --help text')).stdout).toBe('-Verbose\n--version\n');
  expect((await ok('grep -ce -- text')).stdout).toBe('2\n');
  await ok('add c --name -Vol1 text');
  expect((await ok('list c -- -V')).stdout).toBe('-Vol1\n');
});

test('help shows examples, and no command at all is a usage error', async () => {
  const { ok, run } = folder();
  expect((await ok('--help')).stdout).toMatch(/Examples:\n {2}lzslice index /);
  expect((await ok('profile --help')).stdout).toMatch(/Examples:\n {2}lzslice profile /);
  expect(await run([])).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(/^Usage: lzslice/) });
});

test.each([
  ['compres', 2, /unknown command 'compres' \(did you mean compress\?\)/],
  ['extract text --range 5', 2, /Expected START:END/],
  ['extract text --range 2:7', 1, /text: the range 2:7 goes past the end of the text, which has 6 bytes/],
  ['factorize --range 4:', 1, /standard input: the range 4: goes past the end of the text, which has 3 bytes/],
  ['profile text --window 7', 1, /shorter than one window of 7 bytes/],
  ['measure gone\x1b\n', 1, /gone\\x1b\\n: no such file or directory/],
  ['index .', 1, /\.: is a folder, .*lzslice add/],
  ['index text -o gone/out', 1, /gone\/out: no such file or directory/],
  ['info text', 1, /text: is not a saved index/],
  ['decompress text', 1, /text: has the wrong magic/],
])('%j exits with %i and one line', async (command, status, cause) => {
  expectFailure(await folder({ text: 'banana' }).run(command, 'abc'), status, cause);
});

test('a saved index that is damaged or misused is named as the cause', async () => {
  const { ok, run } = folder();
  const saved = (await ok('index', 'banana')).bytes;
  expectFailure(await run('info', saved.subarray(0, -1)), 1, /standard input: the saved index is truncated/);
  expectFailure(await run('decompress', saved), 1, /is a saved index; use lzslice extract/);
  expectFailure(await run('factorize -b cdawg', saved), 2, /is a saved grammar index, and --backend is cdawg/);
});

test('decompress stops at --max-length', async () => {
  const { ok, run } = folder();
  const compressed = (await ok('compress', 'a'.repeat(1024))).bytes;
  expectFailure(await run('decompress --max-length 1KB', compressed), 1, /1024 bytes, and --max-length is 1000/);
  expect((await ok('decompress --max-length 1K', compressed)).stdout).toBe('a'.repeat(1024));
});
