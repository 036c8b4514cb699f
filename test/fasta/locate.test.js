// Motifs, against a loop over every position, in every form in which a collection keeps bases.

import { deepStrictEqual } from 'node:assert';
import { expect, test } from 'vitest';
import { addFasta, locate } from '../../src/fasta.js';
import { inMemory, SMALL_SEGMENTS, segmentsIn } from '../collection/support.js';
import { failure } from '../support/assertions.js';
import { randomInts, SEED } from '../support/texts.js';
import { naiveLocate, naiveRecords, randomBases, reverseComplement, softMasked, wrapped } from './naive.js';

const PRIMER = 'GACCCCAAAATCAGCGAAAT';

const places = (...args) => Array.fromAsync(locate(...args));

/** Variants of one genome, with the primer at their very ends, with gaps of N, and with runs. */
function genomes(count, length) {
  const next = randomInts(length + 1000 * (SEED - 1));
  let genome = `${PRIMER}${randomBases(length)}${'A'.repeat(900)}${'AT'.repeat(700)}${reverseComplement(PRIMER)}`;
  return Array.from({ length: count }, (_, i) => {
    for (const insert of [
      randomBases(1, i),
      'N'.repeat(next(30)),
      `${PRIMER.slice(0, 8)}${randomBases(3, i, 'ACGUN')}${PRIMER.slice(11)}`,
    ]) {
      const at = 20 + next(genome.length - 40);
      genome = genome.slice(0, at) + insert + genome.slice(at);
    }
    return `>g${i}\n${wrapped(softMasked(genome, 500, i))}`;
  }).join('');
}

const MOTIFS = [
  [PRIMER, 0],
  [PRIMER.toLowerCase(), 1],
  ['GAYCCCAANNNCAGCGAARU', 2],
  [PRIMER, 3],
  ['GAATTC', 0],
  ['ATATATATAT', 0],
  ['AAAAAAAAAAAA', 1],
  ['SWKMBDHVRYSWKM', 0],
];

test.each([
  ['a tail', genomes(4, 500), {}],
  ['a whole segment', genomes(30, 3000), {}],
  ['many segments', genomes(6, 8000), SMALL_SEGMENTS],
  ['a paged segment', genomes(2, 900_000), {}, [MOTIFS[3], MOTIFS[5]]],
])('the places are right in %s', async (form, source, options, motifs = MOTIFS) => {
  const { collection, files } = await inMemory();
  await addFasta(collection, [{ name: 'f', source }], { threads: 1, ...options });
  await collection.add([{ name: 'notes', source: PRIMER }]);
  const magics = segmentsIn(files.keys()).map((name) => String.fromCharCode(files.get(name)[3]));
  expect([Math.min(magics.length, 2), magics.includes('S')]).toEqual([
    { 'a tail': 0, 'many segments': 2 }[form] ?? 1,
    form === 'a paged segment',
  ]);
  const records = naiveRecords(source);
  for (const [motif, mismatches] of motifs) {
    deepStrictEqual(await places(collection, motif, { mismatches }), naiveLocate(records, motif, mismatches));
  }
});

test('an N or another code in a record matches nothing, and no match spans two records', async () => {
  const { collection } = await inMemory();
  await addFasta(collection, [{ name: 'f', source: '>a\nACNT\n>b\nGGA\n>e\n>c\nCCRT\n>d\nggu' }]);
  expect(await places(collection, 'ACNT')).toEqual([]);
  expect(await places(collection, 'GACC')).toEqual([]);
  expect(await places(collection, 'ACN', { mismatches: 1, prefix: 'a' })).toEqual([
    { name: 'a', start: 0, end: 3, strand: '+', mismatches: 1 },
    { name: 'a', start: 1, end: 4, strand: '-', mismatches: 1 },
  ]);
  expect(await places(collection, 'n', { names: ['d', 'c'] })).toEqual(
    naiveLocate(Object.entries({ c: 'CCRT', d: 'ggu' }), 'N'),
  );
});

test('bad arguments are named, and so are documents that are not FASTA', async () => {
  const { collection } = await inMemory({ 'plain.fa': '>a\nACGT\n' });
  for (const [motif, options, code, message] of [
    ['ACGT', {}, 'NOT_FOUND', /none of the documents was added as FASTA/],
    ['ACGT', { names: 'plain.fa' }, 'NOT_FOUND', /not a record/],
    ['', {}, 'INVALID_INPUT', /must be a string of bases/],
    ['AC-T', {}, 'INVALID_INPUT', /found "-"/],
    ['PEPTIDE', {}, 'INVALID_INPUT', /found "P"/],
    ['A'.repeat(10_001), {}, 'TOO_LARGE', /10000/],
    ['ACGTA', { mismatches: 4 }, 'INVALID_OPTION', /from 0 to 3/],
    ['AC', { mismatches: 2 }, 'INVALID_OPTION', /anywhere/],
    ['ACGT', { ignoreCase: false }, 'INVALID_OPTION', /ignoreCase/],
  ]) {
    await expect(places(collection, motif, options)).rejects.toEqual(failure(code, message));
  }
});

test('it heeds its signal, and with onError goes on after a lost segment', async () => {
  const source = genomes(6, 8000);
  const { collection, files, open } = await inMemory();
  await addFasta(collection, [{ name: 'f', source }], SMALL_SEGMENTS);
  const controller = new AbortController();
  const found = locate(collection, 'AC', { signal: controller.signal });
  await found.next();
  controller.abort('enough');
  await expect(found.next()).rejects.toBe('enough');

  files.delete(segmentsIn(files.keys())[0]);
  await expect(places(await open(), PRIMER)).rejects.toEqual(failure('CORRUPT_DATA'));
  const lost = [];
  const rest = await places(await open(), PRIMER, { onError: (_, name) => lost.push(name) });
  expect([lost, rest]).toEqual([['g0'], naiveLocate(naiveRecords(source), PRIMER).slice(1)]);
});
