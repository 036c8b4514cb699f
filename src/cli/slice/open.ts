// Decides what answers a query on an input: the saved index that it is, an index built of it, or a scan.

import { hasMagic, SAVED_INDEX } from '../../format/envelope.js';
import { buildFrom, loadFrom } from '../build.js';
import { EXIT, Failure } from '../failure.js';
import { closeRange, type Input } from '../io/input.js';
import type { QueryFlags } from '../options.js';
import { indexedSlice } from './indexed.js';
import { scannedSlice } from './scanned.js';
import type { Slice } from './slice.js';

export async function openSlice(input: Input, flags: Partial<QueryFlags>): Promise<Slice> {
  const { range = { start: 0 }, backend, strategy } = flags;
  const saved = flags.as ? flags.as === 'index' : hasMagic(SAVED_INDEX, await input.opening(SAVED_INDEX.magic.length));
  if (!saved && !backend && strategy !== 'index') return scannedSlice(input, range);
  if (!saved && input.size !== undefined) closeRange(range, input.size);

  const began = performance.now();
  const index = await (saved ? loadFrom(input) : buildFrom(input, { backend }));
  const milliseconds = performance.now() - began;
  if (backend && backend !== 'auto' && backend !== index.backend) {
    throw new Failure(`${input.name}: is a saved ${index.backend} index, and --backend is ${backend}`, EXIT.usage);
  }
  return indexedSlice({ index, action: saved ? 'load' : 'build', milliseconds }, closeRange(range, index.length));
}
