// The edits. Each makes a new version beside the old one. Arguments are already checked, but for their lengths.

import { LzsliceError } from '../base/errors.js';
import { checkLimit, GRAMMAR_LIMIT, type Limit } from '../base/limits.js';
import type { MeasureOptions, Range } from '../base/types.js';
import { SLICE } from '../task/steps.js';
import { runTask } from '../task/task.js';
import type { Block } from '../wasm/block.js';
import { grammarModule } from '../wasm/kernels.js';
import { sealFullChunksNow } from './seal.js';
import { transfer } from './transfer.js';
import { type GrammarBlock, Version } from './version.js';
import { type Excerpt, readInto, splice, Writer, whole } from './writer.js';

function asGrammar(block: Block, role: string): GrammarBlock {
  if (block.backend === 'grammar') return block as GrammarBlock;
  const advice = "build the index with backend 'grammar', the default, for example from this one's extract()";
  throw new LzsliceError('UNSUPPORTED', `an index with the ${block.backend} backend cannot be ${role}: ${advice}`);
}

/** Makes a version in the store of `base`, and frees it again if `make` fails. */
function derive(base: Version, make: (version: Version) => void): Version {
  const version = new Version(base.store, 0, 0);
  try {
    make(version);
    return version;
  } catch (error) {
    version.free();
    throw error;
  }
}

function insertBytes(version: Version, head: Excerpt, bytes: Uint8Array, tail: Excerpt): void {
  const writer = new Writer(version, head);
  let from = 0;
  for (; bytes.length - from > SLICE; from += SLICE) {
    writer.write(bytes.subarray(from, from + SLICE));
    sealFullChunksNow(version.store);
  }
  writer.end(bytes.subarray(from), tail);
  sealFullChunksNow(version.store);
}

function insertIndex(version: Version, head: Excerpt, other: GrammarBlock, tail: Excerpt): void {
  let middle = other.version;
  if (middle?.store !== version.store) {
    transfer(other, version);
    middle = version;
  }
  splice(version, [head, whole(middle), tail]);
}

export function replace(block: Block, { start, end }: Range, replacement: Uint8Array | Block): Version {
  const edited = asGrammar(block, 'edited');
  const inserted = ArrayBuffer.isView(replacement) ? replacement : asGrammar(replacement, 'inserted');
  checkLimit(block.length - (end - start) + inserted.length, GRAMMAR_LIMIT);
  const base = edited.editable();
  const head = { version: base, start: 0, end: start };
  const tail = { version: base, start: end, end: base.length };
  base.removedBytes += end - start;
  return derive(base, (version) => {
    if (ArrayBuffer.isView(inserted)) insertBytes(version, head, inserted, tail);
    else insertIndex(version, head, inserted, tail);
  });
}

export function slice(block: Block, { start, end }: Range): Version {
  const base = asGrammar(block, 'edited').editable();
  base.removedBytes += base.length - (end - start);
  return derive(base, (version) => splice(version, [{ version: base, start, end }]));
}

/** The old index may be disposed while this runs. */
export async function append(block: Block, source: unknown, options: MeasureOptions): Promise<Version> {
  const { store, root, length } = asGrammar(block, 'edited').editable();
  const version = new Version(store, root, length);
  const limit: Limit = {
    bytes: GRAMMAR_LIMIT.bytes - length,
    scope: `for appending to ${length} bytes, since the grammar backend holds ${GRAMMAR_LIMIT.bytes}`,
  };
  try {
    await runTask(source, limit, options, (task) => readInto(version, task.in(grammarModule)));
    return version;
  } catch (error) {
    version.free();
    throw error;
  }
}
