// `grep` and `--lines`, on plain files, streams and saved indexes. test/runtimes compares with the real grep.

import { once } from 'node:events';
import { expect, test } from 'vitest';
import { buildIndex } from '../../src/index.js';
import { AS_TERMINAL, expectFailure, folder, IS_LINUX, outcome, SUCCESS } from './run.js';

const FILLER = `${'-'.repeat(99_999)}\n`;
const TEXT = `banana\r\n${FILLER}nan\x1b an\n\nlast nan`;

async function texts() {
  return folder({ text: TEXT, 'text.lzi': (await buildIndex(TEXT)).save() });
}

test.each([
  ['-nb nan', ['1:0:banana\r', '3:100008:nan\x1b an', '5:100017:last nan']],
  ['-ob -m2 -e an -e ana', ['1:ana', '100009:an', '100013:an']],
  ['-c an', ['3']],
])('grep %s gives the same from an index and from its text', async (flags, lines) => {
  const { stdout } = await (await texts()).ok(`grep ${flags} text text.lzi`);
  expect(stdout).toBe(['text', 'text.lzi'].flatMap((name) => lines.map((line) => `${name}:${line}\n`)).join(''));
});

test('grep exits with 1 for no match, and with 2 for trouble, which does not stop the other files', async () => {
  const { run } = await texts();
  expect(await run('grep a.*n text.lzi')).toMatchObject({ status: 1, stdout: '', stderr: '' });
  const stderr = 'lzslice: gone: no such file or directory\n';
  expect(await run('grep -l nan gone text.lzi')).toMatchObject({ status: 2, stdout: 'text.lzi\n', stderr });
});

test('whoever tries a regular expression without -E is told of it', async () => {
  const { run } = await texts();
  expect(await run('grep -cE a.*n text', '', AS_TERMINAL)).toMatchObject({ status: 0, stdout: '3\n', stderr: '' });
  expect((await run('grep a.*n text', '', AS_TERMINAL)).stderr).toMatch(/'a\.\*n' .*use -E/);
});

test('grep prints a line as soon as it arrives, escaped on a terminal, and stops at -m', async () => {
  const child = folder().start('grep -m 2 x', AS_TERMINAL);
  const result = outcome(child);
  child.stdin.write('none\nx\x1b[2J\n');
  await once(child.stdout, 'data');
  child.stdin.write('x2\nx3\n');
  expect(await result).toMatchObject({ status: 0, stdout: 'x\\x1b[2J\nx2\n' });
});

test('grep -q ends at a match in a line that never does', async () => {
  const child = folder().start('grep -q x');
  child.stdin.write('a line with an x, and more');
  expect(await outcome(child)).toMatchObject(SUCCESS);
});

test.runIf(IS_LINUX).each([
  ['-vcm1 ban', '1\n', 100_008],
  ['-m1 nan', 'banana\r\n', 8],
  ['-cm2 nan', '2\n', 100_016],
  ['-om2 nan', 'nan\nnan\n', 100_016],
  ['-cm1 -e -', '1\n', 100_008],
  ['-cm3 nan', '3\n', TEXT.length],
  ['-cm9 nan', '3\n', TEXT.length],
])('grep %s leaves the rest of a file to the next reader', async (flags, printed, rest) => {
  const { shell } = folder({ text: `skipped\n${TEXT}` });
  const { stdout } = await shell(`{ read line; lzslice grep ${flags}; cat; } < text`);
  expect(stdout).toBe(printed + TEXT.slice(rest));
});

test.skipIf(process.platform === 'win32')('grep may write to its input, unless it would find that again', async () => {
  const { shell, read } = folder({ text: 'a\n' });
  expect(await shell('for f in -c -q -l -m1; do lzslice grep $f a text >> text || exit; done')).toMatchObject(SUCCESS);
  expectFailure(await shell('lzslice grep a text >> text'), 2, /is the same file as the input/);
  expect(read('text').toString()).toBe('a\n1\ntext\na\n');
});

test.each([
  ['-c missing text text.lzi', 1],
  ['-c nan - text', 0],
  ['nan text', 0],
  ['nan gone text', 2],
])('grep %s into a closed pipe exits with %i', async (flags, status) => {
  const child = (await texts()).start(`grep ${flags}`);
  child.stdout.destroy();
  child.stdin.end();
  expect(await outcome(child)).toMatchObject({ status, stderr: status === 2 ? expect.stringMatching(/gone/) : '' });
});

test('--lines takes whole lines from a file, a stream and an index', async () => {
  const { ok, run } = await texts();
  expect((await ok('extract text --lines :3')).stdout).toBe(`banana\r\n${FILLER}nan\x1b an\n`);
  expect((await ok('extract text.lzi --lines 3:5')).stdout).toBe('nan\x1b an\n\nlast nan');
  const { stdout } = await ok('factorize --lines 3:4 --json', TEXT);
  expect(JSON.parse(stdout)).toMatchObject({ start: 100_008, end: 100_017 });
  for (const file of ['text', 'text.lzi']) {
    expectFailure(
      await run(`extract ${file} --lines 2:6`),
      1,
      /lines 2:6 go past the end of the text, which has 5 lines/,
    );
  }
});
