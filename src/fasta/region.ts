// Reads regions of records, as bases or as `samtools faidx` prints them.

import { streamOf } from '../api/stream.js';
import { describe, LzsliceError } from '../base/errors.js';
import type { LoadOptions } from '../base/types.js';
import { utf8 } from '../base/utf8.js';
import type { Collection } from '../collection/collection.js';
import { concatenate } from '../input/bytes.js';
import { checkCallback, checkChoice, checkInteger, checkTaskOptions, refuseOptions } from '../input/options.js';
import { checkCollection } from './documents.js';
import { Joiner } from './joiner.js';
import { Records } from './records.js';
import type { Region, RegionOptions, StreamRegionsOptions } from './types.js';

function checkReading(collection: Collection, given: RegionOptions | undefined): [LoadOptions, reverses: boolean] {
  checkCollection(collection);
  refuseOptions(given, { start: undefined, end: undefined, strand: '+', reverse: false });
  const { signal } = checkTaskOptions(given);
  return [{ signal }, checkChoice('reverseComplement', given?.reverseComplement, [true, false], false)];
}

/** The end of a header, and then lines of this width. */
function wrappingOf(length: number, width: number): Uint8Array {
  const [lines, rest] = [Math.floor(length / width), length % width];
  return utf8(`0n${lines > 0 ? ` ${lines}x${width}n` : ''}${rest > 0 ? ` ${rest}n` : ''}`);
}

/** The bases of a region such as `chr1:1,001-2,000`, whose positions count from 1 and are both included. */
export async function readRegion(collection: Collection, region: string, options?: RegionOptions): Promise<Region> {
  const [loading, reverses] = checkReading(collection, options);
  const { record, start, end } = await new Records(collection, loading).locate(region);
  const joiner = new Joiner(loading);
  try {
    const pieces = [...joiner.begin(new Uint8Array(0), utf8(end > start ? `${end - start}` : ''))];
    for await (const piece of joiner.write(record, { start, end }, reverses)) pieces.push(piece);
    return { name: record.bases.name, start, end, bases: concatenate([...pieces, ...joiner.flush()]) };
  } finally {
    joiner.close();
  }
}

/** The same as `streamRegions`, without a web stream. */
export async function* regionPieces(
  collection: Collection,
  regions: string | Iterable<string>,
  options?: StreamRegionsOptions,
): AsyncGenerator<Uint8Array> {
  const [loading, reverses] = checkReading(collection, options);
  const width = checkInteger('width', options?.width ?? 60, 1, Number.MAX_SAFE_INTEGER);
  const onOutside = checkCallback('onOutside', options?.onOutside);
  if (!(Symbol.iterator in Object(regions))) {
    throw new LzsliceError('INVALID_INPUT', `the regions must be a string or several, found ${describe(regions)}`);
  }
  const [records, joiner] = [new Records(collection, loading), new Joiner(loading)];
  try {
    for (const region of typeof regions === 'string' ? [regions] : regions) {
      const { record, start, end, isOutside } = await records.locate(region);
      if (isOutside) onOutside?.(region, record.bases.length);
      yield* joiner.begin(utf8(`>${region}${reverses ? '/rc' : ''}`), wrappingOf(end - start, width));
      yield* joiner.write(record, { start, end }, reverses);
    }
    yield* joiner.flush();
  } catch (error) {
    yield* joiner.flush();
    throw error;
  } finally {
    joiner.close();
  }
}

/** What `samtools faidx` prints for these regions. Every error arrives through the stream, after the regions before it. */
export function streamRegions(
  collection: Collection,
  regions: string | Iterable<string>,
  options?: StreamRegionsOptions,
): ReadableStream<Uint8Array> {
  return streamOf(regionPieces(collection, regions, options));
}
