// Loaded files, within a budget of bytes. The least recently used go first, and the last one used always stays.

import { abortable, throwIfAborted } from '../../task/abort.js';
import { Limiter } from './limiter.js';

/** More loads at once would hold more memory outside the budget, and finish no sooner. */
const MAX_LOADS = 4;

export interface Loaded<T> {
  value: T;
  /** It is read again after each use. */
  readonly bytes: number;
  dispose?(): void;
}

/** Its signal aborts once nobody waits for the value. */
export type Load<T> = (signal: AbortSignal) => Promise<Loaded<T>>;

interface Entry<T> {
  loading?: { done: Promise<Loaded<T>>; controller: AbortController };
  loaded?: Loaded<T>;
  /** Calls that are waiting for it, or using it. */
  users: number;
  /** What it counts for in the budget. */
  bytes: number;
}

export class Cache<T> {
  readonly #budget: number;
  /** In the order of their last use. */
  readonly #entries = new Map<string, Entry<T>>();
  /** The last of them, if that is known. */
  #latest: Entry<T> | undefined;
  #bytes = 0;
  readonly #loads = new Limiter(MAX_LOADS);
  #closed: { reason: unknown } | undefined;

  constructor(budget: number) {
    this.#budget = budget;
  }

  /** Calls `use`, which must be done with the value when it settles. Calls for one key share one load. */
  async use<Result>(
    key: string,
    load: Load<T>,
    use: (value: T) => Result | Promise<Result>,
    signal?: AbortSignal,
  ): Promise<Result> {
    throwIfAborted(signal);
    if (this.#closed) throw this.#closed.reason;
    const entry = this.#entries.get(key) ?? this.#start(key, load);
    entry.users++;
    try {
      return await use((entry.loaded ?? (await abortable(entry.loading?.done as Promise<Loaded<T>>, signal))).value);
    } finally {
      if (--entry.users === 0) entry.loading?.controller.abort(signal?.reason);
      if (entry.loaded) this.#keep(key, entry);
      else if (entry.users === 0) this.#entries.delete(key);
    }
  }

  /** For a file that has just been written, and need not be read again. */
  put(key: string, loaded: Loaded<T>): void {
    this.#keep(key, { loaded, users: 0, bytes: 0 });
  }

  has(key: string): boolean {
    return this.#entries.get(key)?.loaded !== undefined;
  }

  /** For a value that has been superseded. One that is in use stays, and goes in its turn. */
  drop(key: string): void {
    const entry = this.#entries.get(key);
    if (!entry?.loaded || entry.users > 0) return;
    this.#entries.delete(key);
    this.#latest = undefined;
    this.#bytes -= entry.bytes;
    entry.loaded.dispose?.();
  }

  /** Ends the loads with `reason`, and drops everything, now or as soon as it is no longer in use. */
  close(reason?: unknown): void {
    this.#closed = { reason };
    for (const { loading } of this.#entries.values()) loading?.controller.abort(reason);
    this.#evict();
  }

  #start(key: string, load: Load<T>): Entry<T> {
    const controller = new AbortController();
    const entry: Entry<T> = { users: 0, bytes: 0 };
    const done = this.#loads
      .run(() => load(controller.signal), controller.signal)
      .then((loaded) => {
        if (controller.signal.aborted) loaded.dispose?.();
        throwIfAborted(controller.signal);
        entry.loaded = loaded;
        entry.loading = undefined;
        return loaded;
      });
    entry.loading = { done, controller };
    this.#entries.set(key, entry);
    this.#latest = undefined;
    return entry;
  }

  #keep(key: string, entry: Entry<T>): void {
    const { bytes } = entry.loaded as Loaded<T>;
    this.#bytes += bytes - entry.bytes;
    entry.bytes = bytes;
    if (this.#latest !== entry) {
      this.#entries.delete(key);
      this.#entries.set(key, entry);
      this.#latest = entry;
    }
    if (this.#closed || this.#bytes > this.#budget) this.#evict(entry);
  }

  #evict(latest?: Entry<T>): void {
    for (const [key, entry] of this.#entries) {
      if (!this.#closed && (this.#bytes <= this.#budget || entry === latest)) return;
      this.drop(key);
    }
  }
}
