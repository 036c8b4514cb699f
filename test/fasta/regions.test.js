// Regions, against strings. test/runtimes/command-fasta.test.js has the same spellings against samtools.

import { expect, test } from 'vitest';
import { addFasta, readRegion, streamRegions } from '../../src/fasta.js';
import { metered } from '../collection/paged-support.js';
import { inMemory, sizeOf } from '../collection/support.js';
import { failure } from '../support/assertions.js';
import { randomInts, SEED } from '../support/texts.js';
import { naiveRecords, randomBases, reverseComplement, softMasked, untidyFile, wrapped } from './naive.js';
import { REFUSED, SAMPLE, SPELLINGS } from './spellings.js';

const printed = async (...args) => `${Buffer.concat(await Array.fromAsync(streamRegions(...args)))}`;

async function withFile(source) {
  const made = await inMemory();
  await addFasta(made.collection, [{ name: 'f.fa', source }], { threads: 1 });
  return made;
}

test('every spelling of a region means what it does to samtools', async () => {
  const { collection } = await withFile(SAMPLE);
  const outside = [];
  const text = await printed(collection, Object.keys(SPELLINGS), { onOutside: (...args) => outside.push(args) });
  expect(text).toBe(
    Object.entries(SPELLINGS)
      .map(([region, bases]) => `>${region}\n${wrapped(bases)}`)
      .join(''),
  );
  expect(outside).toEqual(['a:20-100', 'a:26', 'a:30-40', 'a:0-5', 'a:-', 'a:1-1k'].map((region) => [region, 25]));
  for (const [region, [code, message]] of Object.entries(REFUSED)) {
    await expect(readRegion(collection, region), region).rejects.toEqual(failure(code, message));
  }
});

test('the regions before an error come out, and bad arguments are named', async () => {
  const { collection } = await withFile(SAMPLE);
  const reader = streamRegions(collection, ['b', 'gone']).getReader();
  expect(`${Buffer.from((await reader.read()).value)}`).toBe('>b\nGGGGCC\n');
  await expect(reader.read()).rejects.toEqual(failure('NOT_FOUND'));
  await expect(printed(collection, 5)).rejects.toEqual(failure('INVALID_INPUT'));
  await expect(printed(collection, 'f.fa')).rejects.toEqual(failure('NOT_FOUND', /is a FASTA file/));
  await expect(printed(collection, 'a', { width: 0 })).rejects.toEqual(failure('INVALID_OPTION'));
  await expect(readRegion(collection, 'a', { strand: '-' })).rejects.toEqual(failure('INVALID_OPTION'));
  await expect(readRegion(collection, 'a', { signal: AbortSignal.abort('no') })).rejects.toBe('no');
});

test('whole records of untidy files have their case, on either strand and at any width', async () => {
  for (let seed = 0; seed < 20; seed++) {
    const text = untidyFile(20 * SEED + seed);
    const [{ collection }, records] = [await withFile(text), [...naiveRecords(text)]];
    const names = records.map(([name]) => name);
    expect(await printed(collection, names)).toBe(
      records.map(([name, bases]) => `>${name}\n${wrapped(bases)}`).join(''),
    );
    expect(await printed(collection, names, { reverseComplement: true, width: seed + 1 })).toBe(
      records.map(([name, bases]) => `>${name}/rc\n${wrapped(reverseComplement(bases), seed + 1)}`).join(''),
    );
  }
});

test('any range of a soft-masked chromosome is right, and a short one reads few of its pages', async () => {
  const bases = softMasked(randomBases(2_500_000), 6);
  const { collection, files } = await withFile(`>first\nacgt\n>chr\n${wrapped(bases)}`);
  const next = randomInts(SEED);
  const edges = [0, 65_535, 65_536, 65_537, 131_072];
  const ranges = [
    ...edges.flatMap((start) => edges.filter((end) => end > start).map((end) => [start, end])),
    ...Array.from({ length: 30 }, () => next(2_400_000)).map((start) => [start, start + 1 + next(2 ** next(17))]),
    [1_300_000, 2_500_000],
  ];
  for (const [start, end] of ranges) {
    for (const isReversed of [false, true]) {
      const region = await readRegion(collection, `chr:${start + 1}-${end}`, { reverseComplement: isReversed });
      const wanted = isReversed ? reverseComplement(bases.slice(start, end)) : bases.slice(start, end);
      expect({ ...region, bases: `${Buffer.from(region.bases)}` === wanted }).toEqual({
        name: 'chr',
        start,
        end,
        bases: true,
      });
    }
  }
  const cold = await metered(files);
  await readRegion(cold.collection, 'chr:2,000,001-2,001,000');
  expect(cold.cost().bytes).toBeLessThan(sizeOf(files) / 4);
});
