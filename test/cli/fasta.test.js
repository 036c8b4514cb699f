// FASTA by the command: `add --fasta`, `region`, `locate`, and what the other commands make of records.

import { utimesSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { openCollection } from '../../src/collection.js';
import { addFasta } from '../../src/fasta.js';
import { bgzip } from '../fasta/naive.js';
import { contents } from './collections.js';
import { expectFailure, folder } from './run.js';

const ONE = '\ufeff>a first\r\nACGTac\r\ngtGGAT\r\nCC\r\n\r\n>e\r\n>x/y:1\r\nttNN';
const TWO = '>b\nGGATCC\n';

/** A folder with the collection `c` of both. */
async function withRecords(files) {
  const here = folder(files);
  await using collection = await openCollection(here.path('c'), { create: true });
  await addFasta(collection, [
    { name: 'one.fa', source: ONE },
    { name: 'two.fa', source: TWO },
  ]);
  return here;
}

test('files are added plain or packed, and restored unpacked with their times', async () => {
  const here = folder({ 'in/one.fa.gz': bgzip(ONE, 16), 'in/two.fa': TWO, notes: 'text' });
  utimesSync(here.path('in/two.fa'), 1e9, 1e9);
  await here.ok('add --fasta c in');
  await Promise.all([here.ok('add c notes'), here.ok('add --fasta c --name piped.fa', gzipSync('>p\nac'))]);
  await here.ok('restore c -o out');
  expect([here.list('out'), here.list('out/in')]).toEqual([
    ['in', 'notes', 'piped.fa'],
    ['one.fa', 'two.fa'],
  ]);
  expect(['in/one.fa', 'in/two.fa', 'piped.fa'].map((name) => `${here.read(`out/${name}`)}`)).toEqual([
    ONE,
    TWO,
    '>p\nac',
  ]);
  expect((await here.shell('date -r out/in/two.fa +%s')).stdout).toBe('1000000000\n');
});

test('a bad file is named with its line, and nothing is added', async () => {
  const xz = Buffer.from('fd377a585a000004', 'hex');
  const { run, path } = await withRecords({ good: '>g\nA\n', 'reads.fq': '@r\nAC\n+\nII\n', again: '\n>b\nT\n', xz });
  const before = await contents(path('c'));
  expectFailure(await run('add --fasta c good reads.fq'), 1, /reads.fq, line 1: found FASTQ/);
  expectFailure(await run('add --fasta c good again'), 1, /again, line 2: the name "b" comes twice: .* from two.fa/);
  expectFailure(await run('add --fasta c good xz'), 1, /xz: is compressed by xz; pipe in xz -dc/);
  expect(await contents(path('c'))).toEqual(before);
});

test('region prints as samtools does, from a file of regions in any ordinary form', async () => {
  const list = 'a:5-1,0\nx/y:1\n';
  const windows = `\ufeff${list.replaceAll('\n', ' \r\n')}\r\n`;
  const files = { windows, utf16: Buffer.from(windows, 'utf16le'), bed: 'a:1\na\t0\t4\n' };
  const { ok, run } = await withRecords(files);
  const [reversed, outside, missing, bed, ...listed] = await Promise.all([
    ok('region c -i -n 4 a:3-8'),
    run('region c b:5-9 b:7 e'),
    run('region c b gone:1-2 a'),
    run('region c -r bed'),
    ok('region c b:1-2 -r -', list),
    ...['windows', 'utf16'].map((name) => ok(`region c b:1-2 -r ${name}`)),
  ]);
  expect(reversed.stdout).toBe('>a:3-8/rc\nacgt\nAC\n');
  expect(outside).toMatchObject({ status: 0, stdout: '>b:5-9\nCC\n>b:7\n>e\n' });
  expect(outside.stderr).toMatch(/^lzslice: note: b:5-9 reaches outside .* 1 to 6; so does 1 other region\n$/);
  expect(missing).toMatchObject({ status: 1, stdout: TWO, stderr: expect.stringMatching(/no record named "gone"/) });
  expectFailure(bed, 1, /bed: line 2 has columns, as BED has/);
  for (const { stdout } of listed) expect(stdout).toBe('>a:5-1,0\nacgtGG\n>x/y:1\nttNN\n>b:1-2\nGG\n');
});

test('locate prints BED, and the other commands take a record as their document', async () => {
  const { ok, run } = await withRecords();
  const [exact, near, none, wrong, factors, profile, delta, whole, diff] = await Promise.all([
    ok('locate c gRATCC'),
    ok('locate c TACGTGA -m 1'),
    ok('locate c AAAAAA'),
    run('locate c ACXT'),
    ok('factorize c --document b --json'),
    ok('profile c --document a --window 14 --csv'),
    ok('compress c --document a --format zstd --base b'),
    run('extract c --document one.fa'),
    run('diff c --document a --document b'),
  ]);
  const bed = (...rows) => rows.map((row) => `${row.replaceAll(' ', '\t')}\n`).join('');
  expect(exact.stdout).toBe(bed('a 8 14 gRATCC 0 +', 'a 8 14 gRATCC 0 -', 'b 0 6 gRATCC 0 +', 'b 0 6 gRATCC 0 -'));
  expect([near.stdout, none.stdout]).toEqual([bed('a 3 10 TACGTGA 0 +'), '']);
  expectFailure(wrong, 2, /found "X"/);
  expect([JSON.parse(factors.stdout).end, profile.stdout]).toEqual([6, 'start,end,factors\n0,14,9\n']);
  expect(delta.bytes.toString('hex', 0, 4)).toBe('28b52ffd');
  expect(diff).toMatchObject({ status: 1, stdout: expect.stringMatching(/^-ACGTACGTGGATCC\n.*\n\+GGATCC$/m) });
  expectFailure(whole, 1, /one.fa is a FASTA file; name one of its records/);
});

test('plain bytes do not break a FASTA file, and a removal takes a record or a whole file', async () => {
  const { ok, run, path, read, list } = await withRecords({ 'two.fa': TWO });
  expectFailure(await run('add c two.fa'), 1, /two.fa was added as FASTA; to change it, use add --fasta/);
  expectFailure(await run('append c --document a', 'AC\n'), 1, /a is a record of one.fa/);
  await ok('remove c two.fa e');
  expect(Object.keys(await contents(path('c')))).toEqual(['a', 'one.fa', 'x/y:1']);
  const stderr = 'lzslice: note: one.fa lacks its record e, which has been removed or changed\n';
  for (const outcome of await Promise.all([run('verify c'), run('restore c -o out')])) {
    expect(outcome).toMatchObject({ status: 0, stderr });
  }
  expect([list('out'), `${read('out/one.fa')}`]).toEqual([['one.fa'], ONE.replace('>e\r\n', '')]);
});
