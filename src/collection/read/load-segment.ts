// Makes the index of a segment's file, in either form.

import { loadIndex } from '../../api/load-index.js';
import { newIndex, type TextIndex } from '../../api/text-index.js';
import { type LeafBytes, readPages } from '../../grammar/pages.js';
import { runInSlices } from '../../task/work.js';
import { malformed } from '../format/fields.js';
import { MAX_ITEMS, readDirectory, readLeafPage, readSpanPage } from '../format/paged.js';
import type { SegmentShape } from '../format/rows.js';
import { structureOf } from './text/grammar.js';

export async function loadSegment(file: Uint8Array, shape: SegmentShape, signal?: AbortSignal): Promise<TextIndex> {
  if (shape.directoryBytes === 0) {
    structureOf(file, shape.length);
    return loadIndex(file, { signal });
  }
  const directory = readDirectory(file, file.length, shape);
  const { leafCount, leafBytes, leafPages, offsets, checksums } = directory;
  const stored = (page: number): Uint8Array => file.subarray(offsets[page], offsets[page + 1]);
  function* leaves(): Generator<LeafBytes> {
    let left = leafBytes + leafCount;
    for (let page = 0; page < leafPages; page++) {
      const { bytes, starts } = readLeafPage(directory, page, stored(page));
      left -= bytes.length;
      if (page === leafPages - 1 ? left !== 0 : left < 0) throw malformed('its leaves are not as long as it says');
      yield { bytes, count: starts.length - 1 };
    }
  }
  function* spans(): Generator<Uint8Array> {
    for (let page = leafPages; page < checksums.length; page++) yield readSpanPage(directory, page, stored(page)).bytes;
  }
  function checkItems(items: number): void {
    if (items > MAX_ITEMS * file.length) throw malformed('its text has too many leaves for its size');
  }
  const work = readPages({ leafBytes, leaves: leaves(), spans: spans(), checkItems });
  return newIndex(await runInSlices(work, signal));
}
