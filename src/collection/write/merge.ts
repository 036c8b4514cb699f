// Copies other collections into a draft. Their segments are not built again, though the packer may merge some.

import type { MeasureOptions } from '../../base/types.js';
import { concatenate } from '../../input/bytes.js';
import { pauseIfDue } from '../../task/pause.js';
import { byAddition } from '../format/rows.js';
import { Files } from '../read/files.js';
import { EVERYTHING, Snapshot } from '../read/snapshot.js';
import { noCollection } from '../read/view.js';
import type { Added, Storage } from '../types.js';
import type { Draft } from './draft.js';
import { OVERHEAD } from './sources.js';
import { unpackedBytes } from './unpacked.js';

/** For the pages of a part's extents, which its documents look up in turn. */
const CACHE_BYTES = 32 * 1024 * 1024;

/** `stamp` is that of new documents. */
export async function mergeCollections(
  draft: Draft,
  parts: Storage[],
  stamp: number,
  { signal, onProgress }: MeasureOptions,
): Promise<Added> {
  const lengths = new Map<string, number>();
  let done = 0;
  function report(length: number): void {
    done += length;
    onProgress?.({ phase: 'merging', done });
  }
  async function copy(part: Snapshot): Promise<void> {
    const shift = draft.claim(part.manifest.textLength).start;
    const unpacked: Uint8Array[] = [];
    for (const row of (await part.select(EVERYTHING)).sort(byAddition)) {
      const extents = (await part.extentsOf(row)).map(({ start, length }) => ({ start: start + shift, length }));
      if (row.length > row.packed) extents.push(draft.claim(row.length - row.packed));
      unpacked.push(...(await unpackedBytes(part, row)));
      draft.place({ ...row, stamp }, extents);
      lengths.set(row.key, row.length);
      await pauseIfDue(OVERHEAD / 16);
    }
    for (const { length, directoryBytes, lineEnds, file } of await part.segments.rows()) {
      await draft.packer.addSegment({ length, directoryBytes, lineEnds, saved: await part.files.bytes(file, signal) });
      report(length);
    }
    const text = concatenate(unpacked);
    await draft.packer.addText(text);
    if (text.length > 0) report(text.length);
  }
  for (const storage of parts) {
    const files = new Files(storage, CACHE_BYTES);
    try {
      const manifest = await files.manifest(signal);
      if (!manifest) throw noCollection(files);
      await copy(new Snapshot(files, manifest, signal));
    } finally {
      files.close();
    }
  }
  return { documents: lengths.size, length: [...lengths.values()].reduce((sum, length) => sum + length, 0) };
}
