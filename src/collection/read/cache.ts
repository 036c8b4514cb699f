// Loaded files, within a budget of bytes. The least recently used go first, and the last one used always stays.

import { abortable, throwIfAborted } from '../../task/abort.js';

/** More loads at once would hold more memory outside the budget, and finish no sooner. */
const MAX_LOADS = 4;

export interface Loaded<T> {
  value: T;
  bytes: number;
  dispose?(): void;
}

/** Its signal aborts once nobody waits for the value. */
export type Load<T> = (signal: AbortSignal) => Promise<Loaded<T>>;

interface Entry<T> {
  loading?: { done: Promise<Loaded<T>>; controller: AbortController };
  loaded?: Loaded<T>;
  /** Calls that are waiting for it, or using it. */
  users: number;
}

export class Cache<T> {
  readonly #budget: number;
  /** In the order of their last use. */
  readonly #entries = new Map<string, Entry<T>>();
  #bytes = 0;
  #loads = 0;
  readonly #waiting: (() => void)[] = [];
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
    const entry = this.#entries.get(key) ?? this.#start(load);
    this.#entries.set(key, entry);
    entry.users++;
    try {
      return await use((entry.loaded ?? (await abortable(entry.loading?.done as Promise<Loaded<T>>, signal))).value);
    } finally {
      if (--entry.users === 0) entry.loading?.controller.abort(signal?.reason);
      if (entry.users === 0 || entry.loaded) this.#entries.delete(key);
      if (entry.loaded) this.#keep(key, entry);
    }
  }

  /** For a file that has just been written, and need not be read again. */
  put(key: string, loaded: Loaded<T>): void {
    this.#bytes += loaded.bytes;
    this.#keep(key, { loaded, users: 0 });
  }

  /** Ends the loads with `reason`, and drops everything, now or as soon as it is no longer in use. */
  close(reason?: unknown): void {
    this.#closed = { reason };
    for (const { loading } of this.#entries.values()) loading?.controller.abort(reason);
    this.#evict();
  }

  #start(load: Load<T>): Entry<T> {
    const controller = new AbortController();
    const entry: Entry<T> = { users: 0 };
    const done = this.#inTurn(load, controller.signal).then((loaded) => {
      if (controller.signal.aborted) loaded.dispose?.();
      throwIfAborted(controller.signal);
      this.#bytes += loaded.bytes;
      entry.loaded = loaded;
      entry.loading = undefined;
      return loaded;
    });
    entry.loading = { done, controller };
    return entry;
  }

  async #inTurn(load: Load<T>, signal: AbortSignal): Promise<Loaded<T>> {
    if (this.#loads++ >= MAX_LOADS) await new Promise<void>((start) => this.#waiting.push(start));
    try {
      throwIfAborted(signal);
      return await load(signal);
    } finally {
      this.#loads--;
      this.#waiting.shift()?.();
    }
  }

  #keep(key: string, entry: Entry<T>): void {
    this.#entries.set(key, entry);
    this.#evict(entry);
  }

  #evict(latest?: Entry<T>): void {
    for (const [key, entry] of this.#entries) {
      if (!this.#closed && (this.#bytes <= this.#budget || entry === latest)) return;
      if (entry.users > 0 || !entry.loaded) continue;
      this.#entries.delete(key);
      this.#bytes -= entry.loaded.bytes;
      entry.loaded.dispose?.();
    }
  }
}
