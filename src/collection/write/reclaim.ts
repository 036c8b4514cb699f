// Takes the bytes of removed and replaced documents out of the segments, and closes the gaps that they leave in the text.
// It packs the tails first, and joins small segments on the way.

import { buildIndex } from '../../api/build-index.js';
import { blockOf, type TextIndex } from '../../api/text-index.js';
import { savedBytesOf } from '../../backends/recipes.js';
import type { MeasureOptions, Range } from '../../base/types.js';
import { replace } from '../../grammar/edits.js';
import { asVersion } from '../../grammar/version.js';
import { throwIfAborted } from '../../task/abort.js';
import { pauseIfDue } from '../../task/pause.js';
import { SLICE } from '../../task/steps.js';
import { runInSlices, type Work } from '../../task/work.js';
import { countLeading } from '../bisect.js';
import { randomWord } from '../format/files.js';
import { NOTHING } from '../format/manifest.js';
import { type Extent, endOf, type SegmentRow } from '../format/rows.js';
import type { Snapshot } from '../read/snapshot.js';
import { type Draft, withDraft } from './draft.js';
import type { Saved } from './packer.js';
import { OVERHEAD } from './sources.js';
import type { Transaction } from './transaction.js';

/** Each edit leaves garbage in its index. With more ranges to keep than this, they are built anew instead. */
const MAX_EDITS = 4096;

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

async function* textOf(index: TextIndex, ranges: Range[]): AsyncGenerator<Uint8Array> {
  for (const { start, end } of ranges) {
    for (let from = start; from < end; from += SLICE) yield index.extract(from, Math.min(end, from + SLICE));
  }
}

/** The text of an index without all but the ranges `kept`, by edits. */
function* withOnly(index: TextIndex, kept: Range[]): Work<Saved> {
  let version = asVersion(blockOf(index), 'a segment').again();
  try {
    // From the end, so that the positions still to come do not move.
    for (let i = kept.length; i >= 0; i--) {
      const [start, end] = [kept[i - 1]?.end ?? 0, kept[i]?.start ?? version.length];
      if (start === end) continue;
      const shorter = yield* replace(version, { start, end }, new Uint8Array());
      version.free();
      version = shorter;
      yield 0;
    }
    return { length: version.length, saved: yield* savedBytesOf(version) };
  } finally {
    version.free();
  }
}

/** A segment of only the ranges `kept` of an index. It disposes of the index. */
export async function cutDown(whole: TextIndex, kept: Range[], signal: AbortSignal | undefined): Promise<Saved> {
  try {
    if (kept.length <= MAX_EDITS) return await runInSlices(withOnly(whole, kept), signal);
    const built = await buildIndex(textOf(whole, kept), { backend: 'grammar', keepText: false, signal });
    return await cutDown(built, [{ start: 0, end: built.length }], signal);
  } finally {
    whole.dispose();
  }
}

/** Fills an empty draft with all that is in use. A segment that loses nothing keeps its file, unless another joins it. */
async function compact(state: Snapshot, draft: Draft, { signal, onProgress }: MeasureOptions): Promise<void> {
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
    const isWhole = kept[0]?.start === 0 && kept[0].end === segment.length;
    if (kept.length > 0) {
      const rest = isWhole
        ? draft.stored(segment)
        : await cutDown(await state.files.index(segment, signal), kept, signal);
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

export async function reclaim(
  transaction: Transaction,
  options: MeasureOptions & { segmentBytes: number },
): Promise<void> {
  const { segmentBytes } = options;
  if (transaction.state.manifest.recent.rows.length > 0) {
    await withDraft(transaction, segmentBytes, async (draft) => {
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
  await withDraft(transaction, segmentBytes, rewrite, state.with(empty));
}
