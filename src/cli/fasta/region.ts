// `region`: what `samtools faidx` prints.

import { regionPieces } from '../../fasta/region.js';
import { utf16Of } from '../caveats.js';
import { withCollection } from '../collection/open.js';
import { EXIT, Failure } from '../failure.js';
import { formatOf } from '../formats.js';
import { type Input, withInput } from '../io/input.js';
import { note } from '../io/messages.js';
import { Output } from '../io/output.js';
import { collect } from '../io/pieces.js';
import type { OutputFlags } from '../options.js';
import { formatCount } from '../render/numbers.js';

export interface RegionFlags extends OutputFlags {
  regionFile?: string;
  reverseComplement?: boolean;
  length: number;
}

const REGION_FILE_LIMIT = { bytes: 256 * 1024 * 1024, scope: 'for a file of regions' };

/** No name has a blank in it, so blanks around a region and empty lines mean nothing. */
async function regionsIn(input: Input): Promise<string[]> {
  const bytes = await collect(input.read(), REGION_FILE_LIMIT);
  const format = formatOf(bytes);
  if (format) throw new Error(`is ${format.what}; pipe in ${format.unpack}, with -r -`);
  const encoding = utf16Of(bytes) && (bytes[0] === 0xfe || bytes[0] === 0 ? 'utf-16be' : 'utf-16le');
  const lines = new TextDecoder(encoding).decode(bytes).split(/\r\n|[\r\n]/);
  const regions = lines.map((line) => line.replace(/^[ \t]+|[ \t]+$/g, ''));
  const wrong = regions.findIndex((region) => /[\t\ufffd]/.test(region));
  if (wrong < 0) return regions.filter((region) => region !== '');
  const problem = regions[wrong]?.includes('\t') ? 'has columns, as BED has' : 'is not UTF-8';
  throw new Error(`line ${wrong + 1} ${problem}; expected NAME or NAME:FIRST-LAST, which counts from 1`);
}

export async function printRegions(where: string, given: string[], flags: RegionFlags): Promise<void> {
  const { regionFile, reverseComplement, length: width } = flags;
  if (regionFile === undefined && given.length === 0)
    throw new Failure("missing required argument 'region'", EXIT.usage);
  const [listed = [], ...inputs] =
    regionFile === undefined
      ? []
      : await withInput(regionFile, async (input) => [await regionsIn(input), input] as const);
  const outside = { count: 0, region: '', length: 0 };
  function onOutside(region: string, length: number): void {
    if (outside.count++ === 0) Object.assign(outside, { region, length });
  }
  await withCollection(where, {}, (collection, originals) =>
    new Output(flags, ...originals, ...inputs).write(
      regionPieces(collection, listed.concat(given), { reverseComplement, width, onOutside }),
    ),
  );
  if (outside.count === 0) return;
  const others =
    outside.count > 1
      ? `; so ${outside.count > 2 ? 'do' : 'does'} ${formatCount(outside.count - 1, 'other region')}`
      : '';
  await note(outside.region, `reaches outside its record, whose positions are 1 to ${outside.length}${others}`);
}
