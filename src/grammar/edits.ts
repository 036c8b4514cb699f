// The edits. Each makes a new version beside the old one. Arguments are already checked, but for their lengths, and
// the blocks among them must stay alive until the edit ends.

import { checkLimit, GRAMMAR_LIMIT, type Limit } from '../base/limits.js';
import type { MeasureOptions, Range } from '../base/types.js';
import { SLICE } from '../task/steps.js';
import { runTask } from '../task/task.js';
import type { Work } from '../task/work.js';
import type { Block } from '../wasm/block.js';
import { grammarModule } from '../wasm/kernels.js';
import { transfer } from './transfer.js';
import { asVersion, making, Version } from './version.js';
import { type Excerpt, readInto, splice, Writer, whole } from './writer.js';

function* insertBytes(version: Version, head: Excerpt, bytes: Uint8Array, tail: Excerpt): Work<void> {
  const writer = new Writer(version, head);
  let from = 0;
  for (; bytes.length - from > SLICE; from += SLICE) yield* writer.write(bytes.subarray(from, from + SLICE));
  yield* writer.end(bytes.subarray(from), tail);
}

function* insertIndex(version: Version, head: Excerpt, other: Version, tail: Excerpt): Work<void> {
  let middle = other.twin ?? other;
  if (middle.store !== version.store) {
    yield* transfer(other, version);
    middle = version;
  }
  yield* splice(version, [head, whole(middle), tail]);
}

export function* replace(block: Block, { start, end }: Range, replacement: Uint8Array | Block): Work<Version> {
  const edited = asVersion(block, 'edited');
  const inserted = ArrayBuffer.isView(replacement) ? replacement : asVersion(replacement, 'inserted');
  checkLimit(block.length - (end - start) + inserted.length, GRAMMAR_LIMIT);
  const base = yield* edited.editable();
  const head = { version: base, start: 0, end: start };
  const tail = { version: base, start: end, end: base.length };
  base.removedBytes += end - start;
  const version = new Version(base.store, 0, 0);
  return yield* making(
    version,
    ArrayBuffer.isView(inserted)
      ? insertBytes(version, head, inserted, tail)
      : insertIndex(version, head, inserted, tail),
  );
}

export function* slice(block: Block, { start, end }: Range): Work<Version> {
  const base = yield* asVersion(block, 'edited').editable();
  base.removedBytes += base.length - (end - start);
  const version = new Version(base.store, 0, 0);
  return yield* making(version, splice(version, [{ version: base, start, end }]));
}

/** Appends a source, whose bytes in memory are copied before this returns. */
export function append(block: Block, source: unknown, options: MeasureOptions): Promise<Version> {
  const edited = asVersion(block, 'edited');
  const limit: Limit = {
    bytes: GRAMMAR_LIMIT.bytes - edited.length,
    scope: `for appending to ${edited.length} bytes, since the grammar backend holds ${GRAMMAR_LIMIT.bytes}`,
  };
  return runTask(source, limit, options, async (task) => {
    const version = (await task.runQuietly(edited.editable())).again();
    try {
      await readInto(version, task.in(grammarModule));
      return version;
    } catch (error) {
      version.free();
      throw error;
    }
  });
}
