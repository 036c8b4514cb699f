// Packs a collection as its small changes go. A packing is built beside them, with no lock and no writes, and a later
// commit installs it. So nothing touches the storage once the caller's last change has resolved.

import { isWorkerd } from '../../task/pause.js';
import type { FileReference } from '../format/files.js';
import { Snapshot } from '../read/snapshot.js';
import type { Draft } from './draft.js';
import type { Layout } from './layout.js';
import { packing as packingCode } from './on-demand.js';
import { scheduleOf } from './schedule.js';
import { closeTail, closeTailIfFull, mergeTails } from './tails.js';
import type { Transaction } from './transaction.js';

/** From this urgency on, changes wait for the packing. Writers that keep undoing each other's get here too. */
const OVERDUE = 2;

class BackgroundPacking {
  readonly generation: number;
  /** Never rejects. A failure is left for the packing of an overdue change to report. */
  readonly ended: Promise<void>;
  state: 'building' | 'built' | 'failed' = 'building';
  readonly #controller = new AbortController();
  readonly #draft: Draft;
  readonly #unwritten = new Map<FileReference, Uint8Array>();

  /** Of the state that a transaction has committed. */
  constructor(Drafted: typeof Draft, committed: Transaction, layout: Layout, reopens: boolean) {
    const { files, manifest } = committed.state;
    this.generation = manifest.generation;
    this.#draft = new Drafted(new Snapshot(files, manifest, this.#controller.signal), layout, async (segment) => {
      const file = committed.reference('segment', segment);
      this.#unwritten.set(file, segment);
      return file;
    });
    this.ended = this.#build(reopens);
  }

  cancel(): void {
    this.#controller.abort();
  }

  async install(transaction: Transaction): Promise<void> {
    for (const [file, bytes] of this.#unwritten) await transaction.put(file, bytes);
    await this.#draft.install(transaction);
  }

  async #build(reopens: boolean): Promise<void> {
    try {
      await this.#draft.fold(reopens);
      await this.#draft.packer.close();
      this.state = 'built';
    } catch {
      this.#draft.packer.dispose();
      this.state = 'failed';
    }
  }
}

export class Upkeep {
  #packing: BackgroundPacking | undefined;
  #isOverdue = false;
  /** Begins the packing that the transaction under way has found due. */
  #begin: (() => BackgroundPacking) | undefined;

  get isPacking(): boolean {
    return this.#packing !== undefined;
  }

  /** Resolves when a change may go ahead, or with `wholly`, when no packing is being built. */
  async wait(wholly = false): Promise<void> {
    if (wholly || this.#isOverdue) await this.#packing?.ended;
  }

  /** For when the state that the packing began from is not, or will not be, the one that the collection comes from. */
  cancel(): void {
    this.#packing?.cancel();
    this.#packing = undefined;
  }

  /** Call first in a transaction. */
  async install(transaction: Transaction): Promise<void> {
    const packing = this.#packing;
    this.#begin = undefined;
    if (!packing || packing.state === 'building') return;
    this.#packing = undefined;
    if (packing.state === 'built') await packing.install(transaction);
  }

  /** Call last in a transaction with small changes. */
  async tidy(transaction: Transaction, layout: Layout): Promise<void> {
    const hasNewTail = await closeTailIfFull(transaction);
    const { urgency, reopens } = await scheduleOf(transaction.state, layout.segmentBytes);
    this.#isOverdue = urgency >= OVERDUE;
    if (this.#packing || urgency < 1) {
      if (hasNewTail) await mergeTails(transaction, this.#packing?.generation ?? transaction.state.manifest.packedAt);
    } else if (this.#isOverdue || isWorkerd()) {
      // In workerd, work ends with the request that began it.
      await (await packingCode()).withDraft(transaction, layout, async (draft) => {
        await draft.fold(reopens(0));
        await draft.install(transaction);
      });
    } else {
      await closeTail(transaction);
      const code = await packingCode();
      this.#begin = () => new BackgroundPacking(code.Draft, transaction, layout, reopens(0));
    }
  }

  /** Call when a transaction has succeeded. */
  committed(): void {
    this.#packing ??= this.#begin?.();
    this.#begin = undefined;
  }
}
