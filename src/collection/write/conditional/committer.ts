// Runs transactions without a lock. A commit replaces the manifest only if it is still the one that the transaction began
// from, and the loser makes its change again. docs/internals/collections.md tells the whole protocol.
//
// No reply is trusted to mean that a commit has failed: a request may be repeated after it has landed, or land after it
// has timed out. Each commit leaves a receipt in the manifest instead, and a change is tried again only on a state that
// has none of its receipts. So at most one of its tries can land.
//
// Nor is a read trusted to give the latest manifest. A change that fails, or finds nothing to do, has no commit that an
// old state would have refused. So it writes the manifest over itself, and its outcome counts only if that is accepted.

import { LzsliceError } from '../../../base/errors.js';
import { isSameBytes } from '../../../input/bytes.js';
import { pause, throwIfAborted } from '../../../task/abort.js';
import { MANIFEST } from '../../format/files.js';
import type { Manifest, Receipt } from '../../format/manifest.js';
import type { Files } from '../../read/files.js';
import type { View } from '../../read/view.js';
import type { ConditionalWriter } from '../../types.js';
import { type Change, type Committer, isOfState, type Locking, Transaction } from '../transaction.js';
import { carryOver } from './carry-over.js';
import { Garbage } from './garbage.js';
import { currentHour, dueFence, isSweepOverdue, ledgerOf, newReceipt, withReceipt } from './ledger.js';
import { checkConditions, untrusted } from './probe.js';
import { LONGEST_RESERVATION, Race, type Try } from './race.js';

// A lone writer begins from the state that it knows, and so commits in one request. Such commits can follow each other
// faster than a second writer reads and writes. So it reads first every so often, and always while it has company.
const READ_EVERY = 8;
const COMPANY_LASTS = 32;

/** A writer that has built segments in vain so often reserves the next commit. */
const RESERVE_AFTER = 2;

/** The most commits in a row that may be refused while the manifest stays the same. */
const MAX_REFUSALS = 8;

/** In milliseconds. It doubles with each of those refusals, which gives a cache time to catch up. */
const REFUSAL_PAUSE = 10;

/** Beside a busy writer no state stays the latest. A failure that so many states share is believed all the same. */
const MAX_FAILED_STATES = 6;

export function neverAccepted(files: Files): LzsliceError {
  const fault = 'keeps refusing a commit, though it shows no newer manifest; a cache may be in the way';
  return new LzsliceError('UNAVAILABLE', `the store${files.at} ${fault}`);
}

/** One change, with what its tries have in common. */
interface Run<T> extends Locking {
  sweeps?: boolean;
  change: Change<T>;
  race: Race<T>;
  /** Of the latest try. */
  last?: Receipt;
  /** The last try with a large change, which later ones may carry over. */
  large?: Try<T> | undefined;
  /** How many milliseconds each costly try has taken. */
  costs: number[];
  /** By message, the generations on which a try has failed. */
  failures: Map<string, Set<number>>;
}

/** How a try has ended without a commit that is known to have landed. */
interface Unsettled {
  /** Why its commit got no answer. That ends the change, if the manifest turns out to be the same still. */
  error?: unknown;
}

export class ConditionalCommitter implements Committer {
  readonly #view: View;
  readonly #writer: ConditionalWriter;
  readonly #garbage: Garbage;
  /** The state that its last transaction left. */
  #own: Manifest | undefined;
  #receipt: Receipt | undefined;
  #changes = 0;
  /** The number of the last change that met another writer's commit. */
  #metAt = Number.NEGATIVE_INFINITY;

  constructor(view: View, writer: ConditionalWriter) {
    this.#view = view;
    this.#writer = writer;
    this.#garbage = new Garbage(view.files, writer);
  }

  async transact<T>(locking: Locking & { sweeps?: boolean }, change: Change<T>): Promise<T> {
    const race = new Race<T>(this.#view.files, locking);
    try {
      return await this.#run({ ...locking, change, race, costs: [], failures: new Map() });
    } catch (error) {
      throw race.explain(error);
    } finally {
      if (race.open.length === 0) await this.#garbage.discard(race.written);
    }
  }

  close(): Promise<void> {
    return this.#garbage.close();
  }

  async #run<T>(run: Run<T>): Promise<T> {
    const { race, signal } = run;
    const view = this.#view;
    throwIfAborted(signal);
    const hasCompany = ++this.#changes - this.#metAt <= COMPANY_LASTS;
    const isGuess = Boolean(view.manifest.tag) && !run.sweeps && !hasCompany && this.#changes % READ_EVERY !== 0;
    let base = isGuess ? view.manifest : await view.refresh(signal);
    if (!base.tag) throw untrusted(view.files, 'gives no ETag; across origins, CORS must expose that header');
    await checkConditions(view.files, this.#writer, signal, base.tag);
    for (let refusals = 0; ;) {
      const isHeld = await race.holdsBack(base);
      const end = isHeld ? {} : await this.#try(run, base);
      if ('result' in end) return end.result;
      const hasFiles = isHeld || (await race.hasItsFiles());
      // While a commit may have landed, its fate is worth more than a quick abort.
      const ending = race.open.length === 0 ? signal : undefined;
      if (refusals > 0) await pause(REFUSAL_PAUSE * 2 ** refusals, ending);
      const latest = await view.refresh(ending);
      const landed = race.landedIn(latest);
      if (landed) return this.#finish(run, landed);
      const isSame = isSameBytes(latest.bytes, base.bytes);
      if (isSame && 'error' in end) throw end.error;
      refusals = isSame && !isHeld ? refusals + 1 : 0;
      if (refusals === MAX_REFUSALS) throw neverAccepted(view.files);
      if (!hasFiles)
        throw race.refusal(
          'the files of the change were deleted, by a backup that was put back or after a day as leftovers',
        );
      throwIfAborted(signal);
      race.throwIfSpent();
      base = latest;
    }
  }

  async #try<T>(run: Run<T>, base: Manifest): Promise<{ result: T } | Unsettled> {
    const { race, signal, failures, costs } = run;
    const isOwn = this.#own !== undefined && isSameBytes(base.bytes, this.#own.bytes);
    if (this.#own && !isOwn) this.#metAt = this.#changes;
    this.#own = base;
    const receipt = newReceipt(base);
    run.last = receipt;
    const transaction = this.#begin(run, base, { ledger: withReceipt(base, receipt, this.#receipt) });
    const began = Date.now();
    let ready: Try<T>;
    try {
      const carried = run.large && (await carryOver(run.large, transaction)) && run.large;
      const isReserved = ledgerOf(base).reservedUntil === race.reservedUntil;
      if (!carried && costs.length >= RESERVE_AFTER && !isReserved) return await this.#reserve(run, base);
      const result = carried ? carried.result : await run.change(transaction, isOwn);
      const isLarge = transaction.isLarge && transaction.isChanged;
      this.#moveFence(run, base, transaction);
      if (!transaction.isChanged) {
        if (!(await this.#isLatest(run, base))) return {};
        if (run.sweeps) await this.#garbage.sweep(base);
        return { result };
      }
      ready = { base, transaction, next: await transaction.finish(), receipt, result };
      if (isLarge) run.large = ready;
      if (!carried && ready.next.segments !== base.segments) costs.push(Date.now() - began);
    } catch (error) {
      if (!isOfState(error)) throw error;
      const states = (failures.get(String(error)) ?? new Set()).add(base.generation);
      failures.set(String(error), states);
      if (transaction.isLarge) costs.push(Date.now() - began);
      if (states.size === MAX_FAILED_STATES || (await this.#isLatest(run, base))) throw error;
      return {};
    }
    throwIfAborted(signal);
    return this.#send(run, ready);
  }

  /** Asks by a conditional write that changes nothing. A refusal counts as a race that was lost. */
  async #isLatest<T>({ race, signal }: Run<T>, base: Manifest): Promise<boolean> {
    throwIfAborted(signal);
    const began = Date.now();
    const tag = await this.#writer.replace(MANIFEST, base.bytes, base.tag, { signal });
    if (tag === undefined) await race.backOff(Date.now() - began);
    else base.tag = tag || base.tag;
    return tag !== undefined;
  }

  #begin<T>(run: Run<T>, base: Manifest, fields: Partial<Manifest>): Transaction {
    const { race, signal } = run;
    const { files } = this.#view;
    return new Transaction(
      files,
      { ...base, ...fields },
      {
        write: async (name, bytes) => {
          race.written.push(name);
          await this.#writer.write(name, bytes, { signal });
          if (name.endsWith('.segment')) race.firstSegment ??= name;
        },
        hour: () => Math.max(currentHour(), ledgerOf(base).fence),
        hasMovedOn: async () => !(await this.#isLatest(run, base)),
      },
      signal,
    );
  }

  /** A `reclaim` moves it, and so does one packing a day. A sweep follows the commit. */
  #moveFence<T>({ sweeps }: Run<T>, base: Manifest, transaction: Transaction): void {
    const { manifest } = transaction.state;
    const [ledger, fence] = [ledgerOf(manifest), dueFence()];
    const isDue = sweeps || (manifest.segments !== base.segments && isSweepOverdue(ledger));
    if (isDue && fence > (base.ledger?.fence ?? 0)) transaction.update({ ledger: { ...ledger, fence } });
  }

  async #send<T>(run: Run<T>, ready: Try<T>): Promise<{ result: T } | Unsettled> {
    const { race } = run;
    const { base, next } = ready;
    const began = Date.now();
    race.open.push(ready);
    try {
      next.tag = await this.#writer.replace(MANIFEST, next.bytes, base.tag, {});
    } catch (error) {
      return race.backOff(0).then(() => ({ error }));
    }
    if (next.tag === undefined) return race.backOff(Date.now() - began).then(() => ({}));
    this.#view.adopt(next);
    return { result: await this.#finish(run, ready) };
  }

  /** Asks the others to hold back, by a commit that changes nothing else. Whether that lands shows in the next read. */
  async #reserve<T>(run: Run<T>, base: Manifest): Promise<Unsettled> {
    const { race, costs } = run;
    const began = Date.now();
    race.reservedUntil = began + Math.min(500 + 3 * (costs.at(-1) as number), LONGEST_RESERVATION);
    const transaction = this.#begin(run, base, { ledger: { ...ledgerOf(base), reservedUntil: race.reservedUntil } });
    const tag = await this.#writer.replace(MANIFEST, (await transaction.seal()).bytes, base.tag, {});
    await race.backOff(tag === undefined ? Date.now() - began : 0);
    return {};
  }

  async #finish<T>({ race, sweeps, last }: Run<T>, { base, next, receipt, result }: Try<T>): Promise<T> {
    // The packing that a later try has asked for would begin from a state that was never committed.
    this.#own = receipt === last ? next : undefined;
    this.#receipt = receipt;
    await this.#garbage.afterCommit(base, next, race.written.splice(0));
    if (sweeps || ledgerOf(next).fence > ledgerOf(base).fence) await this.#garbage.sweep(next);
    return result;
  }
}
