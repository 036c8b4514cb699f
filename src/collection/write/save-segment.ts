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
import { GrammarText } from '../read/text/grammar.js';
import type { Layout, Saved } from './layout.js';

/** A whole segment of up to this size stays so. It comes in one request, where a read of pages takes three in a row. */
export const SMALL_SEGMENT_BYTES = 224 * 1024;

/** Nor is a segment paged if that would take over this many times the space. */
const MOST_GROWTH = 2;

/** Or if its text has over this many leaves for each byte of its grammar, since a load takes time for each. */
const MOST_ITEMS = 2;

/** The grammar of a text that is so many times as long as it often shrinks so much, so its whole form is tried first. */
const REPETITIVE = 16;
const LIKELY_SHRINKING = 8;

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
  const { length } = version;
  const { usedBytes } = version.store;
  async function saveWhole(): Promise<Saved> {
    if (tidy) await runInSlices(tidy(), signal);
    const saved = await runInSlices(savedBytesOf(version), signal);
    const lineEnds = await new GrammarText(version, length).countLineEnds(length, signal);
    return { saved, length, lineEnds, directoryBytes: 0 };
  }
  const mayBeSmall = usedBytes <= SMALL_SEGMENT_BYTES * (length >= REPETITIVE * usedBytes ? LIKELY_SHRINKING : 1);
  let whole = !paged || mayBeSmall ? await saveWhole() : undefined;
  if (whole && (!paged || whole.saved.length <= SMALL_SEGMENT_BYTES)) return whole;
  const pages = await runInSlices(writePages(version, MOST_ITEMS * usedBytes), signal);
  const inPages = pages && (await pagedFile(pages));
  if (!whole && inPages && isSurelyPaged(pages)) return inPages;
  whole ??= await saveWhole();
  const size = whole.saved.length;
  return inPages && size > SMALL_SEGMENT_BYTES && inPages.saved.length <= MOST_GROWTH * size ? inPages : whole;
}
