// `lzslice region` and `lzslice locate`, on the records that `add --fasta` has stored.

import { type Command, InvalidArgumentError } from 'commander';
import { each, parseName, parsePath, parsePositiveCount } from '../arguments.js';
import type { LocateFlags } from '../fasta/locate.js';
import type { RegionFlags } from '../fasta/region.js';
import { addReader, withOutputOptions } from '../options.js';

function parseMismatches(text: string): number {
  if (/^[0-3]$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Expected 0, 1, 2 or 3.');
}

export function addRegion(program: Command): void {
  const command = addReader(program, {
    name: 'region',
    summary: 'print regions of FASTA records, as samtools faidx does',
    examples: ['lzslice region genomes chr1:1,001-2,000 chrM', 'lzslice region genomes -i -r exons.txt'],
  });
  withOutputOptions(command)
    .argument('[region...]', 'NAME, NAME:FIRST or NAME:FIRST-LAST; from 1, and both included', each(parseName))
    .option('-r, --region-file <file>', 'a file with a region on each line; - for standard input', parsePath)
    .option('-i, --reverse-complement', 'print the other strand')
    .option('-n, --length <bases>', 'the bases on a line', parsePositiveCount, 60)
    .action(async (where: string, regions: string[], flags: RegionFlags) =>
      (await import('../fasta/region.js')).printRegions(where, regions, flags),
    );
}

export function addLocate(program: Command): void {
  const command = addReader(program, {
    name: 'locate',
    summary: 'find a motif on both strands of FASTA records, and print BED',
    examples: ['lzslice locate genomes GACCCCAAAATCAGCGAAAT', 'lzslice locate genomes -m 2 GTGYCAGCMGCCGCGGTAA'],
  });
  withOutputOptions(command)
    .argument('<motif>', 'bases and IUPAC codes, in either case')
    .option('-m, --max-mismatch <count>', 'let up to so many bases differ, 3 at most', parseMismatches, 0)
    .action(async (where: string, motif: string, flags: LocateFlags) =>
      (await import('../fasta/locate.js')).printPlaces(where, motif, flags),
    );
}
