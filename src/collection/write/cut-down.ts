// Makes a segment of some ranges of another.

import { buildIndex } from '../../api/build-index.js';
import { blockOf, type TextIndex } from '../../api/text-index.js';
import type { LoadOptions, Range } from '../../base/types.js';
import { replace } from '../../grammar/edits.js';
import { asVersion, type Version } from '../../grammar/version.js';
import { SLICE } from '../../task/steps.js';
import { runInSlices, type Work } from '../../task/work.js';
import { onCopy } from '../read/indexes.js';
import type { Layout, Saved } from './layout.js';
import { saveSegment } from './save-segment.js';

/** Each edit leaves garbage in its index. With more ranges to keep than this, they are built anew instead. */
const MAX_EDITS = 4096;

async function* textOf(index: TextIndex, ranges: Range[]): AsyncGenerator<Uint8Array> {
  for (const { start, end } of ranges) {
    for (let from = start; from < end; from += SLICE) yield index.extract(from, Math.min(end, from + SLICE));
  }
}

/** The text of an index without all but the ranges `kept`, by edits. */
function* withOnly(index: TextIndex, kept: Range[]): Work<Version> {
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
    return version.again();
  } finally {
    version.free();
  }
}

/** A segment of only the ranges `kept` of an index, or of all of it. It disposes of the index. */
export function cutDown(
  loading: Promise<TextIndex>,
  kept: Range[] | undefined,
  options: Layout & LoadOptions,
): Promise<Saved> {
  const { signal } = options;
  return onCopy(loading, async (whole) => {
    if (kept && kept.length > MAX_EDITS) {
      return cutDown(
        buildIndex(textOf(whole, kept), { backend: 'grammar', keepText: false, signal }),
        undefined,
        options,
      );
    }
    const version = await runInSlices(withOnly(whole, kept ?? [{ start: 0, end: whole.length }]), signal);
    return saveSegment(version, options, signal).finally(() => version.free());
  });
}
