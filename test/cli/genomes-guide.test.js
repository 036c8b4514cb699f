// The guide to genomes, on generated FASTA files that have what its examples look for.

import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { randomBases, reverseComplement, wrapped } from '../fasta/naive.js';
import { expectExamplesToWork } from './examples.js';
import { folder } from './run.js';

const PRIMER = 'GACCCCAAAATCAGCGAAAT';

const overwrite = (bases, at, others) => bases.slice(0, at) + others + bases.slice(at + others.length);

const GENOME = overwrite(randomBases(30_000), 28_000, PRIMER);
const CHANGED = overwrite(GENOME, 28_009, 'G');
const WITH_GAP = overwrite(GENOME, 12_000, 'N'.repeat(500));

test.skipIf(process.platform === 'win32')('every example of the guide prints what it says', async () => {
  const here = folder({
    'samples/run1.fa': [GENOME, CHANGED, WITH_GAP].map((bases, i) => `>s0${i + 1}\n${wrapped(bases)}`).join(''),
    'samples/run2.fa.gz': gzipSync(`>s04\r\n${wrapped(reverseComplement(GENOME).toLowerCase(), 71, '\r\n')}`),
  });
  await expectExamplesToWork('docs/guides/genomes-on-the-command-line.md', here);
  expect(here.read('s02.txt').toString()).toBe(CHANGED);
  expect(here.read('s02.zst').length).toBeLessThan(100);
});
