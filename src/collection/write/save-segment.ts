// Gives a segment its file: paged, unless the whole form is asked for, is quick to fetch anyway, or is far smaller.

import { savedBytesOf } from '../../backends/recipes.js';
import { checksumBytes } from '../../format/envelope.js';
import { type Pages, writePages } from '../../grammar/pages.js';
import type { Version } from '../../grammar/version.js';
import { concatenate } from '../../input/bytes.js';
import { runInSlices, type Work } from '../../task/work.js';
import { checksum } from '../../wasm/checksum.js';
import { FieldWriter, seal, withChecksum } from '../format/encode/fields.js';
import { MAX_ITEMS, MAX_LEAF_BYTES, PAGED_FORMAT } from '../format/paged.js';
import type { SegmentShape } from '../format/rows.js';
import { GrammarText } from '../read/text/grammar.js';

/** How a change lays out its segments. */
export interface Layout {
  segmentBytes: number;
  /** Unless it is false, segments are paged where that pays. */
  paged: boolean | undefined;
}

/** A segment that is not yet a file. */
export interface Saved extends SegmentShape {
  saved: Uint8Array;
}

/** A whole segment of up to this size stays so. It comes in one request, where a read of pages takes three in a row. */
export const SMALL_SEGMENT_BYTES = 224 * 1024;

/** Nor is a segment paged if that would take over this many times the space. */
const MOST_GROWTH = 2;

/** Or if its text has over this many leaves for each byte of its grammar, since a load takes time for each. */
const MOST_ITEMS = 2;

const sizeOf = (pages: { bytes: Uint8Array }[]): number => pages.reduce((sum, { bytes }) => sum + bytes.length, 0);

/** Gives nothing if the format does not allow so small a file for these pages. */
async function pagedFile({ leafBytes, items, leaves, spans }: Pages): Promise<Saved | undefined> {
  const pages = [...leaves, ...spans].map(({ bytes }) => bytes);
  const writer = new FieldWriter();
  const columns = [
    leaves.map(({ count }) => count),
    pages.map(({ length }) => length),
    spans.map(({ length }) => length),
    spans.map(({ lineEnds }) => lineEnds),
  ];
  for (const number of [leafBytes, leaves.length, spans.length, ...columns.flat()]) writer.number(number);
  const checksums = pages.map((page) => checksumBytes(checksum(page)));
  const directory = await seal(PAGED_FORMAT, concatenate([writer.finish(), ...checksums]));
  const saved = withChecksum([directory, ...pages]);
  if (leafBytes > MAX_LEAF_BYTES * saved.length || items > MAX_ITEMS * saved.length) return undefined;
  const total = (field: 'length' | 'lineEnds'): number => spans.reduce((sum, page) => sum + page[field], 0);
  return { saved, length: total('length'), lineEnds: total('lineEnds'), directoryBytes: directory.length };
}

/** Whether the whole form cannot be small or far smaller. It holds the same leaves, in little less space. */
function isSurelyPaged({ leaves, spans }: Pages): boolean {
  return sizeOf(leaves) > 1.25 * SMALL_SEGMENT_BYTES && sizeOf(spans) < sizeOf(leaves) / 2;
}

/** The version is not empty. `tidy` prepares it for the whole form. */
export async function saveSegment(
  version: Version,
  { paged = true }: Pick<Layout, 'paged'>,
  signal: AbortSignal | undefined,
  tidy?: () => Work<void>,
): Promise<Saved> {
  const { length, store } = version;
  const mayPay = paged && store.usedBytes > SMALL_SEGMENT_BYTES;
  const pages = mayPay && (await runInSlices(writePages(version, MOST_ITEMS * store.usedBytes), signal));
  const inPages = pages && (await pagedFile(pages));
  if (inPages && isSurelyPaged(pages)) return inPages;
  if (tidy) await runInSlices(tidy(), signal);
  const saved = await runInSlices(savedBytesOf(version), signal);
  if (inPages && saved.length > SMALL_SEGMENT_BYTES && inPages.saved.length <= MOST_GROWTH * saved.length)
    return inPages;
  const lineEnds = inPages ? inPages.lineEnds : await new GrammarText(version, length).countLineEnds(length, signal);
  return { saved, length, lineEnds, directoryBytes: 0 };
}
