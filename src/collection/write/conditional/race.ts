// What one change remembers from try to try, where there is no lock: its files, the commits that it has sent, and how
// long it has been losing.

import { LzsliceError } from '../../../base/errors.js';
import { pause } from '../../../task/abort.js';
import { isSameCollection, type Manifest, type Receipt } from '../../format/manifest.js';
import type { Files } from '../../read/files.js';
import type { Locking, Transaction } from '../transaction.js';
import { fateOf } from './ledger.js';

/** A change is tried so often however short its `wait` is, since trying again is not waiting. */
const LEAST_TRIES = 8;

/** In milliseconds. A reservation is short, since its writer may have died. */
export const LONGEST_RESERVATION = 5000;
const LONGEST_PAUSE = 1000;
const POLL = 50;

/** A commit that is ready, or has been sent. */
export interface Try<T> {
  base: Manifest;
  transaction: Transaction;
  next: Manifest;
  receipt: Receipt;
  result: T;
}

export class Race<T> {
  /** By all its tries. */
  readonly written: string[] = [];
  firstSegment: string | undefined;
  /** The commits that have been sent, and are not known to have lost. */
  open: Try<T>[] = [];
  /** The end of the reservation that it has asked for. */
  reservedUntil: number | undefined;
  readonly #files: Files;
  readonly #locking: Locking;
  #losses = 0;
  /** When it first had to give way. */
  #since: number | undefined;
  #heldBack = 0;

  constructor(files: Files, locking: Locking) {
    this.#files = files;
    this.#locking = locking;
  }

  /** The commit that a state comes from, if it is one of this change's. Call it for every state that is read. */
  landedIn(latest: Manifest): Try<T> | undefined {
    const fates = this.open.map(({ base, receipt }) =>
      isSameCollection(base, latest) ? fateOf(receipt, latest) : 'lost',
    );
    if (fates.includes('landed')) return this.open[fates.indexOf('landed')];
    if (fates.includes('forgotten')) throw new Error('its reply was lost, and too many writers have committed since');
    this.open = this.open.filter((_, i) => fates[i] === 'open');
    return undefined;
  }

  /** Whether its first segment is still there. A backup that is put back may delete its files, and that one is oldest. */
  async hasItsFiles(): Promise<boolean> {
    const { storage } = this.#files;
    const name = this.firstSegment;
    if (name === undefined) return true;
    const bytes = storage.readRange ? storage.readRange(name, { start: 0, end: 1 }, {}) : storage.read(name, {});
    // S3 may answer with 403 for a missing key. Any other failure says nothing.
    return bytes.then(Boolean, (error) => error?.status !== 403);
  }

  refusal(cause: string): LzsliceError {
    return new LzsliceError('LOCKED', `cannot change the collection${this.#files.at}: ${cause}`);
  }

  /** What the caller is told of a failure. It must know if a commit that was sent may have landed, or may yet. */
  explain(cause: unknown): unknown {
    const { message = cause, code, status } = Object(cause) as Partial<LzsliceError>;
    if (this.open.length === 0 || code === 'NOT_FOUND' || code === 'UNSUPPORTED') return cause;
    const text = `cannot tell whether the change to the collection${this.#files.at} was committed: ${message}`;
    return Object.assign(new LzsliceError('UNAVAILABLE', text, { cause }), status === undefined ? {} : { status });
  }

  /** Pauses for a few times as long as the refused request took, at random, so that writers fall out of step. */
  async backOff(requestMs: number): Promise<void> {
    this.#since ??= Date.now();
    const share = Math.random() * Math.min(this.#losses++, 4);
    if (share * requestMs > 0) await pause(Math.min(share * requestMs, LONGEST_PAUSE), undefined);
  }

  /** Call before each try. */
  throwIfSpent(): void {
    if (this.#losses < LEAST_TRIES || Date.now() - (this.#since as number) < this.#locking.wait) return;
    throw this.refusal(`other writers committed first ${this.#losses} times`);
  }

  /** Pauses and returns true, if another writer has reserved the next commit and this one can still wait. */
  async holdsBack({ ledger }: Manifest): Promise<boolean> {
    const until = ledger?.reservedUntil ?? 0;
    const patience = Math.min(this.#locking.wait, LONGEST_RESERVATION) - this.#heldBack;
    const left = Math.min(until - Date.now(), patience, POLL + this.#heldBack / 4);
    if (left <= 0 || until === this.reservedUntil) return false;
    this.#heldBack += left;
    await pause(left, this.#locking.signal);
    return true;
  }
}
