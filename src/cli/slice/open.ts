// Decides what answers a query on a file: the saved index that it is, an index built of it, or a scan.

import { checkLimit, PLAIN_TEXT_LIMIT } from '../../base/limits.js';
import { type OpenRange, parseRange } from '../arguments.js';
import { buildFrom, headerOf, loadFrom } from '../build.js';
import { causeOf, EXIT, Failure } from '../failure.js';
import { isSavedIndex } from '../formats.js';
import { closeRange, type Input } from '../io/input.js';
import { collect } from '../io/pieces.js';
import { findLines, linesOfStream } from './lines.js';
import { scannedSlice } from './scanned.js';
import type { Origin, Slice, SliceFlags } from './slice.js';
import { tailOfFile, tailOfStream } from './tail.js';
import { textSlice } from './text.js';

const WHOLE: OpenRange = { start: 0 };

function parseBase(text: string): OpenRange {
  try {
    return parseRange(text);
  } catch (error) {
    throw new Failure(
      `--base ${text} is not a range, and the input is not a collection. ${causeOf(error)}`,
      EXIT.usage,
    );
  }
}

/** The text's length, once the header is found to suit the flags. */
async function savedLength(input: Input, { backend = 'auto' }: SliceFlags): Promise<number> {
  const header = await headerOf(input);
  if (backend === 'auto' || backend === header.backend) return header.length;
  throw new Failure(`${input.name}: is a saved ${header.backend} index, and --backend is ${backend}`, EXIT.usage);
}

async function scanFile(input: Input, size: number, flags: SliceFlags, base: OpenRange | undefined): Promise<Slice> {
  const { lines, tail } = flags;
  const { range = tail === undefined ? WHOLE : await tailOfFile(input, size, tail) } = flags;
  const closed = lines ? await findLines(input.read(), size, lines) : closeRange(range, size);
  // Only `compress` has a format, and only its output stores the text.
  const pieces = flags.format ? (await import('../io/steady.js')).readToStore(input, closed) : input.read(closed);
  if (!base) return scannedSlice(closed, pieces);
  checkLimit((base.end ?? size) - base.start, PLAIN_TEXT_LIMIT);
  return scannedSlice(closed, pieces, await collect(input.read(base), PLAIN_TEXT_LIMIT));
}

async function scanStream(input: Input, { range = WHOLE, lines, tail }: SliceFlags): Promise<Slice> {
  if (tail !== undefined) return scannedSlice(WHOLE, tailOfStream(input.read(), tail));
  if (!lines) return scannedSlice(range, input.read(range));
  const { start, pieces } = await linesOfStream(input.read(), lines);
  return scannedSlice({ start }, pieces);
}

export async function openSlice(input: Input, flags: SliceFlags): Promise<Slice> {
  const { range = WHOLE, backend, strategy = 'auto' } = flags;
  const base = typeof flags.base === 'string' ? parseBase(flags.base) : flags.base;
  const saved = await isSavedIndex(input, flags.as);
  const length = saved ? await savedLength(input, flags) : input.size;
  if (length !== undefined) for (const each of [range, base ?? WHOLE]) closeRange(each, length);
  if (!saved && !backend && (strategy === 'auto' || strategy === 'scan')) {
    if (length !== undefined) return scanFile(input, length, flags, base);
    // A stream cannot be read again for its base.
    if (!base) return scanStream(input, flags);
  }

  const began = performance.now();
  const index = await (saved ? loadFrom(input) : buildFrom(input, { backend }));
  const milliseconds = performance.now() - began;
  const origin: Origin = { index, action: saved ? 'load' : 'build', milliseconds };
  const closedBase = base && closeRange(base, index.length);
  return textSlice(index, flags, origin, ({ start, end }, options) =>
    index.compress(start, end, { ...options, base: closedBase }),
  );
}
