// Takes the bytes of removed and replaced documents out of the segments, and closes the gaps that they leave in the text.
// It packs the tails first, and on the way joins small segments and converts between their two forms.

import type { MeasureOptions, Range } from '../../base/types.js';
import { throwIfAborted } from '../../task/abort.js';
import { pauseIfDue } from '../../task/pause.js';
import { countLeading } from '../bisect.js';
import { randomWord } from '../format/encode/names.js';
import { DamagedFile } from '../format/files.js';
import { NOTHING } from '../format/manifest.js';
import { type Extent, endOf, type SegmentRow, type SegmentShape } from '../format/rows.js';
import { copyOfRanges, loadHolder } from '../read/indexes.js';
import type { Snapshot } from '../read/snapshot.js';
import { cutDown } from './cut-down.js';
import { type Draft, withDraft } from './draft.js';
import type { Layout } from './layout.js';
import type { Segment } from './packer.js';
import { SMALL_SEGMENT_BYTES } from './save-segment.js';
import { OVERHEAD } from './sources.js';
import type { Transaction } from './transaction.js';

/** With `converts`, even the segments that lose nothing get the layout's form. */
type Reclaiming = MeasureOptions & Layout & { converts: boolean };

/** A range of the text that documents use, and where it will start. */
interface Used extends Range {
  target: number;
}

/** In order, and as long as they can be. */
function usedRanges(extents: Extent[]): Used[] {
  const ranges: Used[] = [];
  let target = 0;
  for (const extent of extents.sort((a, b) => a.start - b.start)) {
    const last = ranges.at(-1);
    if (last?.end === extent.start) last.end = endOf(extent);
    else if (extent.length > 0) ranges.push({ start: extent.start, end: endOf(extent), target });
    target += extent.length;
  }
  return ranges;
}

function moved(used: Used[], { start, length }: Extent): Extent {
  const range = used[countLeading(used, (range) => range.start <= start) - 1];
  return { start: range ? range.target + Math.min(start, range.end) - range.start : 0, length };
}

const isPaged = ({ directoryBytes }: SegmentShape): boolean => directoryBytes > 0;

const isLargeAndWhole = (segment: SegmentRow): boolean => !isPaged(segment) && segment.file.size > SMALL_SEGMENT_BYTES;

/** What is left of a segment. One that loses nothing, and is not converted, keeps its file. */
async function restOf(draft: Draft, segment: SegmentRow, kept: Range[], options: Reclaiming): Promise<Segment> {
  const { files, signal } = draft.base;
  const losesNothing = kept[0]?.start === 0 && kept[0].end === segment.length;
  const converts = options.converts && (options.paged ? isLargeAndWhole(segment) : isPaged(segment));
  if (losesNothing && !converts) return draft.stored(segment);
  const rest = await cutDown(loadHolder(files, segment, signal), kept, options).catch((error) => {
    // The pages that are damaged may be just those that go.
    if (!(error instanceof DamagedFile) || !isPaged(segment)) throw error;
    return cutDown(copyOfRanges(files, segment, kept, signal), undefined, options);
  });
  return losesNothing && isPaged(rest) === isPaged(segment) ? draft.stored(segment) : rest;
}

/** Fills an empty draft with all that is in use. */
async function compact(state: Snapshot, draft: Draft, options: Reclaiming): Promise<void> {
  const { signal, onProgress } = options;
  const documents = await state.documents.rows();
  const layouts: Extent[][] = [];
  for (const row of documents) {
    layouts.push(await state.extentsOf(row));
    await pauseIfDue(OVERHEAD / 16);
  }
  const used = usedRanges(layouts.flat());
  let next = 0;
  function keptOf(segment: SegmentRow): Range[] {
    const kept: Range[] = [];
    for (let range = used[next]; range && range.start < endOf(segment); range = used[++next]) {
      kept.push({
        start: Math.max(0, range.start - segment.start),
        end: Math.min(segment.length, range.end - segment.start),
      });
      if (range.end > endOf(segment)) break;
    }
    return kept;
  }
  for (const segment of await state.segments.rows()) {
    throwIfAborted(signal);
    const kept = keptOf(segment);
    if (kept.length > 0) {
      const rest = await restOf(draft, segment, kept, options);
      await draft.packer.addSegment(rest, 'eagerly');
      draft.claim(rest.length);
    }
    onProgress?.({ phase: 'reclaiming', done: endOf(segment), total: state.manifest.textLength });
  }
  await draft.packer.close();
  for (const [i, row] of documents.entries()) {
    draft.place(
      row,
      (layouts[i] as Extent[]).map((extent) => moved(used, extent)),
    );
  }
}

export async function reclaim(transaction: Transaction, given: MeasureOptions & Layout): Promise<void> {
  const segments = await transaction.state.segments.rows();
  const isArchive = segments.some(isLargeAndWhole) && !segments.some(isPaged);
  const options = { ...given, paged: given.paged ?? !isArchive, converts: given.paged !== undefined };
  if (transaction.state.manifest.recent.rows.length > 0) {
    await withDraft(transaction, options, async (draft) => {
      await draft.fold(true);
      for (const error of draft.damaged.values()) throw error;
      await draft.install(transaction);
    });
  }
  const { state } = transaction;
  const empty = { ...NOTHING, lineage: [randomWord()] };
  async function rewrite(draft: Draft): Promise<void> {
    await compact(state, draft, options);
    if (draft.hasOnly(await state.segments.rows())) return;
    transaction.update(empty);
    await draft.install(transaction);
  }
  await withDraft(transaction, options, rewrite, state.with(empty));
}
