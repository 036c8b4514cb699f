// `region` against samtools and `locate` against seqkit, on files that bgzip has packed.

import { expect, test } from 'vitest';
import { folder, SUCCESS } from '../cli/run.js';
import { randomBases, softMasked, wrapped } from '../fasta/naive.js';
import { REFUSED, SAMPLE, SPELLINGS } from '../fasta/spellings.js';
import { randomInts } from '../support/texts.js';

const LENGTHS = { chr1: 300_000, 'chr:2': 65_536, short: 7, 'gi|5|ref': 1234 };

const fileOf = (alphabet, lineEnd) =>
  Object.entries(LENGTHS)
    .map(([name, length], i) => {
      const bases = softMasked(randomBases(length, i, alphabet), 400, i);
      return `>${name} a description${lineEnd}${wrapped(bases, 50 + 11 * i, lineEnd)}`;
    })
    .join('');

async function added(files) {
  const here = folder(files);
  expect(await here.shell('bgzip f.fa && lzslice add --fasta c f.fa.gz')).toMatchObject(SUCCESS);
  return here;
}

async function expectSameOutput({ shell }, ours, theirs) {
  const [found, wanted] = await Promise.all([ours, theirs].map(shell));
  expect([found.status, wanted.status, wanted.stdout === '']).toEqual([0, 0, false]);
  expect(found.stdout, ours).toBe(wanted.stdout);
}

test('samtools takes and refuses the same spellings of a region', async () => {
  const here = await added({ 'f.fa': SAMPLE, list: Object.keys(SPELLINGS).join('\n') });
  for (const flags of ['-r list', '-i -r list b']) {
    await expectSameOutput(here, `lzslice region c ${flags}`, `samtools faidx f.fa.gz ${flags}`);
  }
  for (const region of Object.keys(REFUSED)) {
    const outcomes = await Promise.all(
      ['lzslice region c', 'samtools faidx f.fa.gz'].map((run) => here.shell(`${run} '${region}'`)),
    );
    expect(
      outcomes.map(({ status }) => status),
      region,
    ).toEqual([1, 1]);
  }
});

test.each(['\n', '\r\n'])('random regions are printed as by samtools, with the line end %j', async (lineEnd) => {
  const next = randomInts(1);
  const regions = Array.from({ length: 500 }, (_, i) => {
    const [name, length] = Object.entries(LENGTHS)[i % 4];
    const first = 1 + next(length + 5);
    return `${name}:${first.toLocaleString('en-US')}-${first + next(2 ** next(16))}`;
  });
  const list = [...Object.keys(LENGTHS), ...regions].join(lineEnd);
  const here = await added({ 'f.fa': fileOf('ACGTNRYKMSWBDHVU-*', lineEnd), list });
  for (const flags of ['-r list', '-i -n 71 -r list']) {
    await expectSameOutput(here, `lzslice region c ${flags}`, `samtools faidx f.fa.gz ${flags}`);
  }
});

test('locate gives the lines of seqkit', async () => {
  const here = await added({ 'f.fa': fileOf(`${'ACGT'.repeat(20)}NR`, '\n') });
  // seqkit takes either codes or mismatches.
  for (const [motif, mismatches] of [
    ['GAATTC'],
    ['AAAAA'],
    ['GRYNNSWKMBDHVT'],
    ['ACGTTGCA', 1],
    ['GGATCCATGA', 2],
    ['GACCCCAAAATC', 3],
  ]) {
    const ours = `lzslice locate c -m ${mismatches ?? 0} ${motif} | sort`;
    const theirs = `seqkit locate -i --bed ${mismatches ? `-m ${mismatches}` : '-d'} -p ${motif} f.fa.gz | sort`;
    await expectSameOutput(here, ours, theirs);
  }
});
