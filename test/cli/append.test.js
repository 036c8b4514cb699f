// What `append` takes and refuses. test/runtimes/command-append.test.js has its locks and kills.

import { describe, expect, test } from 'vitest';
import { buildIndex, loadIndex } from '../../src/index.js';
import { expectFailure, folder } from './run.js';

const saved = async (text, backend) => (await buildIndex(text, { backend })).save();

async function withLog(files) {
  const here = folder({ 'log.lzi': await saved('old '), ...files });
  const text = async () => Buffer.from((await loadIndex(here.read('log.lzi'))).extract()).toString();
  return { ...here, text };
}

test('append adds a file, or the text of another index', async () => {
  const { ok, text, list } = await withLog({
    more: 'plain ',
    'a.lzi': await saved('one '),
    'b.lzi': await saved('two', 'cdawg'),
  });
  for (const file of ['more', 'a.lzi', 'b.lzi']) await ok(`append log.lzi ${file}`);
  expect([await text(), list()]).toEqual(['old plain one two', ['a.lzi', 'b.lzi', 'log.lzi', 'more']]);
});

test.each([
  ['log.lzi log.lzi', /log.lzi: is the same file as the input/],
  ['gone more', /gone: no such file or directory; lzslice index makes a new index/],
  ['more log.lzi', /more: is not a saved index/],
  ['cdawg.lzi more', /is a cdawg index, and only a grammar index can be extended/],
])('append %s is refused', async (files, cause) => {
  const { run, text, read } = await withLog({ more: 'plain', 'cdawg.lzi': await saved('two', 'cdawg') });
  expectFailure(await run(`append ${files}`), 1, cause);
  expect([await text(), read('more').toString()]).toEqual(['old ', 'plain']);
});

describe.skipIf(process.platform === 'win32')('on Unix', () => {
  test('append takes the longest name that index does', async () => {
    const { ok, list } = folder();
    const name = `${'é'.repeat(127)}x`;
    await ok(`index -o ${name}`, 'old ');
    await ok(`append ${name}`, 'new');
    expect([(await ok(`extract ${name}`)).stdout, list()]).toEqual(['old new', [name]]);
  });

  test('append follows a link, and a private file makes the index private', async () => {
    const { shell, text, mode } = await withLog({ secret: 'secret' });
    const result = await shell('chmod 644 log.lzi; chmod 600 secret; ln -s log.lzi link; lzslice append link secret');
    const stderr = 'lzslice: note: link is now closed to those who may not read secret\n';
    expect([result, await text(), mode('log.lzi')]).toMatchObject([{ status: 0, stderr }, 'old secret', 0o600]);
  });
});
