// `-z`, and the notes on input whose exact bytes would mislead.

import { once } from 'node:events';
import { gzipSync, zstdCompressSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { caveatOf } from '../../src/cli/caveats.js';
import { loadIndex } from '../../src/index.js';
import { prose } from '../support/texts.js';
import { contents, withDocuments } from './collections.js';
import { expectFailure, folder } from './run.js';

const GZIP = Buffer.concat([gzipSync('an error\n'), gzipSync('fine\n')]);
const FILES = {
  'log.1.gz': GZIP,
  'log.2.zst': zstdCompressSync('error two\n'),
  'plain.gz': 'no error\n',
  cut: GZIP.subarray(0, -1),
};
const WRAPPED = '>a\nACGTACGT\nACGT\n';
const UTF16 = Buffer.from('\ufeffan error\r\n', 'utf16le');

test('-z unpacks by content for add, index and append, and truncated input changes nothing', async () => {
  const { ok, run, path, read, list } = folder(FILES);
  await Promise.all([ok('add -z c log.1.gz log.2.zst plain.gz'), ok('index -z log.1.gz -o x.lzi')]);
  await Promise.all([ok('append -z c --document log.2', GZIP), ok('append -z x.lzi log.2.zst')]);
  const cuts = ['add -z c cut', 'index -z cut -o y.lzi', 'append -z x.lzi cut', 'append -z c --document log.1 cut'];
  for (const outcome of await Promise.all(cuts.map((command) => run(command)))) {
    expectFailure(outcome, 1, /cut: .*the gzip data is truncated/);
  }
  expect(await contents(path('c'))).toEqual({
    'log.1': 'an error\nfine\n',
    'log.2': 'error two\nan error\nfine\n',
    'plain.gz': 'no error\n',
  });
  expect(`${Buffer.from((await loadIndex(read('x.lzi'))).extract())}`).toBe('an error\nfine\nerror two\n');
  expect(list()).not.toContain('y.lzi');
});

test('grep -z searches packed files and packed documents, also after it has left one early', async () => {
  const long = gzipSync(Buffer.concat([Buffer.from('error\n'), prose(3_000_000)]));
  const { ok, run } = await withDocuments({ old: 'error\n', 'kept.gz': GZIP }, { ...FILES, long });
  const [lines, names, cut] = await Promise.all([
    ok('grep -zh error log.1.gz log.2.zst plain.gz c -', GZIP),
    ok('grep -zl error long long plain.gz long log.1.gz'),
    run('grep -zc error cut'),
  ]);
  expect(lines.stdout).toBe('an error\nerror two\nno error\nerror\nan error\nan error\n');
  expect(names.stdout).toBe('long\nlong\nplain.gz\nlong\nlog.1.gz\n');
  expectFailure(cut, 2, /cut: the gzip data is truncated/);
});

test('with -z, a line that has come through a pipe is not held back', async () => {
  const child = folder().start('grep -z error');
  child.stdin.write(gzipSync('an error\nand so on\n'));
  expect(`${(await once(child.stdout, 'data'))[0]}`).toBe('an error\n');
});

test('each cause gets one note, when it is indexed, added or searched', async () => {
  const files = { 'a.fa': WRAPPED, 'b.fa': WRAPPED, 'a.gz': GZIP, 'b.gz': GZIP, utf16: UTF16 };
  const { run, ok } = folder(files);
  const notes = async (command) =>
    (await run(command)).stderr
      .replace(/^lzslice: note: |,.*/gm, '')
      .trimEnd()
      .split('\n');
  const names = Object.keys(files).join(' ');
  expect(await Promise.all([`add c ${names}`, `grep -c x ${names}`, 'index b.fa -o b.lzi'].map(notes))).toEqual([
    ['a.fa (like 1 other file) is wrapped FASTA', 'a.gz (like 1 other file) is compressed by gzip', 'utf16 is UTF-16'],
    ['a.fa is wrapped FASTA', 'a.gz is compressed by gzip', 'utf16 is UTF-16'],
    ['b.fa is wrapped FASTA'],
  ]);
  expect(await Promise.all(['grep x b.lzi', 'grep x c', 'append c --document d utf16'].map(notes))).toEqual([
    ['the text of b.lzi is wrapped FASTA'],
    ['a.fa is wrapped FASTA', 'a.gz is compressed by gzip'],
    ['utf16 is UTF-16'],
  ]);
  await ok('grep --as plain ACGT a.fa');
});

test.each([
  [`\ufeff\r\n${WRAPPED.toLowerCase().replaceAll('\n', '\r\n')}`, /^wrapped FASTA.*add --fasta/],
  [`>short\nAC\n${WRAPPED}`, /^wrapped FASTA/],
  [UTF16, /iconv -f UTF-16 -t/],
  [UTF16.subarray(2), /iconv -f UTF-16LE -t/],
  [Buffer.from(UTF16.subarray(2)).swap16(), /iconv -f UTF-16BE -t/],
  [zstdCompressSync('a'), /zstd, .* use -z$/],
  [Buffer.from('fd377a585a000004', 'hex'), /pipe in xz -dc$/],
  ['>a\nACGTACGT\n>b\nACGT\n', /^$/],
  ['> You wrote:\nthanks a lot\nbye\n', /^$/],
  [Buffer.alloc(100), /^$/],
])('opening %# gets the right caveat, or none', (opening, caveat) => {
  expect(caveatOf(Buffer.from(opening)) ?? '').toMatch(caveat);
});

test('a file of patterns is exact bytes, as in GNU grep, with a note where that would mislead', async () => {
  const forms = { CR: 'error\r\n', 'byte-order mark': '\ufefferror\n', 'UTF-16': UTF16, gzip: GZIP, blank: 'error \n' };
  const { run } = folder({ text: 'error\n' });
  const outcomes = await Promise.all([...Object.values(forms), 'x\n\n'].map((form) => run('grep -c -f - text', form)));
  for (const [i, cause] of [...Object.keys(forms), 'empty line'].entries()) {
    expect(outcomes[i].stderr).toMatch(new RegExp(`^lzslice: note: standard input .*${cause}.*\n$`));
  }
  expect(outcomes.map(({ stdout }) => stdout).join('')).toBe('0\n0\n0\n0\n0\n1\n');
});
