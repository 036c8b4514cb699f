// The segment that is being written. It drives the grammar's writer itself, rather than through `TextIndex.append`, so
// that it can watch its size after every slice, and so that a segment of text alone saves as quickly as a fresh build.

import { CountsField } from 'bridge:kernels';
import { blockOf, newIndex, type TextIndex } from '../../api/text-index.js';
import { replace } from '../../grammar/edits.js';
import { finish, runNow, sealFullChunksNow } from '../../grammar/seal.js';
import { Store } from '../../grammar/store.js';
import { copyLeaves } from '../../grammar/transfer.js';
import { type GrammarBlock, Version } from '../../grammar/version.js';
import { Writer } from '../../grammar/writer.js';
import type { Block } from '../../wasm/block.js';
import { workspaces } from '../../wasm/kernels.js';

const SAMPLE = 256;

function countLeaves(block: Block): number {
  return block.run((machine, index) => machine.word(machine.exports.grammarCounts(index), CountsField.leaves));
}

export class OpenSegment {
  /** Of its text, of which the writer may hold back the last bytes. */
  length: number;
  #version: Version;
  #writer: Writer;
  /** Whether all its leaves were made in the order of the text. */
  #inOrder: boolean;
  readonly signal: AbortSignal | undefined;

  /** Empty, or with the text of an index, which it disposes of. */
  constructor(signal: AbortSignal | undefined, index?: TextIndex) {
    this.signal = signal;
    const base = index && (blockOf(index) as GrammarBlock).editable();
    this.#version = base ? new Version(base.store, base.root, base.length) : workspaces.use(Store.empty);
    index?.dispose();
    this.length = this.#version.length;
    this.#writer = new Writer(this.#version);
    this.#inOrder = !base;
  }

  /** About the memory that it will take when it is loaded. */
  get bytes(): number {
    return this.#version.store.usedBytes;
  }

  /** Takes a slice of text or less. */
  async write(text: Uint8Array): Promise<void> {
    this.#writer.write(text);
    this.length += text.length;
    sealFullChunksNow(this.#version.store);
  }

  /** About what part of an index's leaves, from 0 to 1, is here already. It adds a sample of them, and counts. */
  async estimateShared(index: TextIndex): Promise<number> {
    const block = blockOf(index);
    const leaves = countLeaves(block);
    const size = Math.min(SAMPLE, leaves);
    const ids = new Uint8Array(Uint32Array.from({ length: size }, (_, i) => (i * leaves) / size).buffer);
    const before = countLeaves(this.#version);
    copyLeaves(block, ids, this.#version.store);
    this.#inOrder = false;
    return 1 - (countLeaves(this.#version) - before) / size;
  }

  /** Appends the text of an index. */
  async join(index: TextIndex): Promise<void> {
    this.#writer.end();
    const joined = replace(this.#version, { start: this.length, end: this.length }, blockOf(index));
    this.#version.free();
    this.#version = joined;
    this.#writer = new Writer(joined);
    this.#inOrder = false;
    this.length = joined.length;
  }

  /** The saved index. Nothing may be written after this, and nothing is left to free. */
  async save(): Promise<Uint8Array> {
    const index = newIndex(this.#version);
    try {
      this.#writer.end();
      if (this.#inOrder) runNow((workspace) => finish(this.#version, workspace, true));
      return index.save();
    } finally {
      index.dispose();
    }
  }

  free(): void {
    this.#version.free();
  }
}
