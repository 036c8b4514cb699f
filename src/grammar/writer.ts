// Writes a new version of a text from bytes and from ranges of other versions in the same store.

import { SpliceField } from 'bridge:kernels';
import type { Range } from '../base/types.js';
import { concatenate } from '../input/bytes.js';
import { SLICE } from '../task/steps.js';
import type { Task } from '../task/task.js';
import type { Work } from '../task/work.js';
import type { Machine } from '../wasm/kernels.js';
import { sealFullChunks } from './seal.js';
import type { Version } from './version.js';

export interface Excerpt extends Range {
  version: Version;
}

export type Part = Uint8Array | Excerpt;

/** With so many bytes there is surely a cut that the bytes after them cannot move. */
const MIN_PIECE = 1024;

export function whole(version: Version): Excerpt {
  return { version, start: 0, end: version.length };
}

function lengthOf(part: Part): number {
  return 'version' in part ? part.end - part.start : part.length;
}

/**
 * Makes `target`, which no index has yet, the join of the parts. If `goesOn`, the last bytes are left out, up to a cut
 * that no later bytes can move. Returns their number.
 */
export function splice(target: Version, allParts: readonly Part[], goesOn = false): Work<number> {
  const parts = allParts.filter((part) => lengthOf(part) > 0);
  const newBytes = parts.reduce((sum, part) => sum + ('version' in part ? 0 : part.length), 0);
  const length = parts.reduce((sum, part) => sum + lengthOf(part), 0);
  return target.store.write((machine, index) => {
    const kernels = machine.exports;
    const before = kernels.grammarBytesFor(index, 0);
    const record = kernels.spliceOpen(index);
    for (const [i, part] of parts.entries()) {
      if ('version' in part)
        kernels.spliceRange(record, part.version.root, part.start, part.end, i === parts.length - 1);
      else machine.bytes(kernels.spliceBytes(record, part.length), part.length).set(part);
    }
    kernels.spliceFinish(record, goesOn);
    target.addedBytes += kernels.grammarBytesFor(index, 0) - before;
    target.root = machine.word(record, SpliceField.root);
    target.length = machine.word(record, SpliceField.length);
    return length - target.length;
  }, newBytes);
}

/**
 * Extends a version piece by piece. Leaves are made in the order of the text, none is made in vain, and they are
 * compressed as they fill a chunk. The bytes of a call must stay as they are until its work ends.
 */
export class Writer {
  readonly #version: Version;
  readonly #workspace: Machine | undefined;
  /** What comes before the bytes that are held back. */
  #head: Excerpt;
  #held: Uint8Array = new Uint8Array();

  /** `version` becomes `head` followed by what is written. `workspace` is as for `sealFullChunks`. */
  constructor(version: Version, head: Excerpt = whole(version), workspace?: Machine) {
    this.#version = version;
    this.#head = head;
    this.#workspace = workspace;
  }

  *write(piece: Uint8Array): Work<void> {
    if (piece.length < MIN_PIECE) {
      this.#held = concatenate([this.#held, piece]);
      return;
    }
    const left = yield* splice(this.#version, [this.#head, this.#held, piece], true);
    yield* this.#goOn(piece.slice(piece.length - left));
  }

  /** Ends the text with these parts. More may be written after them. */
  *end(...parts: Part[]): Work<void> {
    yield* splice(this.#version, [this.#head, this.#held, ...parts]);
    yield* this.#goOn(new Uint8Array());
  }

  #goOn(held: Uint8Array): Work<void> {
    this.#head = whole(this.#version);
    this.#held = held;
    return sealFullChunks(this.#version.store, this.#workspace);
  }
}

/** Appends the rest of a task's source to a version that no index has yet. */
export async function readInto(version: Version, task: Task): Promise<void> {
  const writer = new Writer(version, whole(version), task.machine);
  for (let count = SLICE; count === SLICE;) {
    // A slice comes as one piece, which is good until the next read. One that is not full is the last.
    let piece: Uint8Array = new Uint8Array();
    count = await task.read((read) => {
      piece = read;
    }, SLICE);
    await task.runWhileReading(count === SLICE ? writer.write(piece) : writer.end(piece));
  }
}
