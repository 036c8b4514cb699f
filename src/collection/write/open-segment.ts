// The segment that is being written. It drives the grammar's writer itself, rather than through `TextIndex.append`, so
// that it can watch its size after every slice, and so that a segment of text alone saves as quickly as a fresh build.
//
// Its methods pause and obey the signal. They take one call at a time, and after one has failed it can only be freed.

import { CountsField } from 'bridge:kernels';
import { blockOf, holding, type TextIndex } from '../../api/text-index.js';
import { replace } from '../../grammar/edits.js';
import { finish } from '../../grammar/seal.js';
import { copyLeaves } from '../../grammar/transfer.js';
import { asVersion, Version } from '../../grammar/version.js';
import { inWorkspace } from '../../grammar/workspace.js';
import { Writer } from '../../grammar/writer.js';
import { pauseIfDue } from '../../task/pause.js';
import { runInSlices, runNow, type Work } from '../../task/work.js';
import { workspaces } from '../../wasm/kernels.js';
import type { Layout, Saved } from './layout.js';
import { saveSegment } from './save-segment.js';

const SAMPLE = 256;

function countLeaves(version: Version): number {
  return version.run((machine, index) => machine.word(machine.exports.grammarCounts(index), CountsField.leaves));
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
    const base = index && runNow(asVersion(blockOf(index), 'a segment').editable());
    this.#version = base ? base.again() : workspaces.use(Version.empty);
    index?.dispose();
    this.length = this.#version.length;
    this.#writer = new Writer(this.#version);
    this.#inOrder = !base;
  }

  /** About the memory that it will take when it is loaded. */
  get bytes(): number {
    return this.#version.store.usedBytes;
  }

  /** Takes a slice of text or less, which must stay as it is until this resolves. */
  async write(text: Uint8Array): Promise<void> {
    await this.#run(this.#writer.write(text));
    this.length += text.length;
  }

  /** About what part of an index's leaves, from 0 to 1, is here already. It adds a sample of them, and counts. */
  async estimateShared(index: TextIndex): Promise<number> {
    const other = asVersion(blockOf(index), 'a segment');
    const leaves = countLeaves(other);
    const size = Math.min(SAMPLE, leaves);
    const ids = new Uint8Array(Uint32Array.from({ length: size }, (_, i) => (i * leaves) / size).buffer);
    const { store } = this.#version;
    const before = countLeaves(this.#version);
    this.#inOrder = false;
    await this.#run(store.keepingIds(copyLeaves(other, ids, store)));
    return 1 - (countLeaves(this.#version) - before) / size;
  }

  /** Appends the text of an index. */
  join(index: TextIndex): Promise<void> {
    return holding(index, async (other) => {
      this.#inOrder = false;
      await this.#run(this.#writer.end());
      const joined = await this.#run(replace(this.#version, { start: this.length, end: this.length }, other));
      this.#version.free();
      this.#version = joined;
      this.#writer = new Writer(joined);
      this.length = joined.length;
    });
  }

  /** Its file. Nothing may be written after this, and nothing is left to free. */
  async save(layout: Layout): Promise<Saved> {
    const version = this.#version;
    try {
      await this.#run(this.#writer.end());
      const tidy = (): Work<void> => inWorkspace((workspace) => finish(version, workspace, true));
      return await saveSegment(version, layout, this.signal, this.#inOrder ? tidy : undefined);
    } finally {
      version.free();
    }
  }

  free(): void {
    this.#version.free();
  }

  /** A work of one slice never pauses, and many may follow each other. */
  async #run<Result>(work: Work<Result>): Promise<Result> {
    await pauseIfDue();
    return runInSlices(work, this.signal);
  }
}
