// The pages of one segment as they are stored. It fetches those that are asked for, with neighbours in one request, and
// keeps all that arrives. Calls that want the same page share its request.

import { LzsliceError } from '../../../base/errors.js';
import type { Range } from '../../../base/types.js';
import { concatenate } from '../../../input/bytes.js';
import { abortable, throwIfAborted } from '../../../task/abort.js';

/** Gives the bytes of a range of the file, or all of the file. */
export type ReadRange = (range: Range, signal: AbortSignal) => Promise<Uint8Array>;

/** For the pages from `start` up to `end`. It is given up once nobody waits for it. */
interface Request extends Range {
  done: Promise<void>;
  controller: AbortController;
  users: number;
}

export class StoredPages {
  /** Of the pages that it holds. */
  bytes = 0;
  /** How many requests it has sent. */
  sent = 0;
  readonly #offsets: readonly number[];
  readonly #read: ReadRange;
  readonly #pages = new Map<number, Uint8Array>();
  readonly #requests = new Map<number, Request>();
  #isClosed = false;

  /** `offsets` are as in a directory. */
  constructor(offsets: readonly number[], read: ReadRange) {
    this.#offsets = offsets;
    this.#read = read;
  }

  get count(): number {
    return this.#offsets.length - 1;
  }

  /** Keeps a copy of the pages that lie wholly within bytes of the file, which start at page `first` or before. */
  keep(bytes: Uint8Array, offset: number, first = 0): void {
    for (let page = first; page < this.count && this.#offsetOf(page + 1) <= offset + bytes.length; page++) {
      if (this.#pages.has(page)) continue;
      this.#pages.set(page, bytes.slice(this.#offsetOf(page) - offset, this.#offsetOf(page + 1) - offset));
      this.bytes += this.#offsetOf(page + 1) - this.#offsetOf(page);
    }
  }

  has(pages: readonly number[]): boolean {
    return pages.every((page) => this.#pages.has(page));
  }

  /** For a page that is damaged. Its storage may do better the next time. */
  forget(page: number): void {
    this.bytes -= this.#pages.get(page)?.length ?? 0;
    this.#pages.delete(page);
  }

  async get(page: number, signal: AbortSignal | undefined): Promise<Uint8Array> {
    while (!this.#pages.has(page)) await this.fetch([page], 0, signal);
    return this.#pages.get(page) as Uint8Array;
  }

  /** Gives a promise if any are lacking. One request also takes the pages between two of them, up to `gapBytes`. */
  fetch(pages: readonly number[], gapBytes: number, signal: AbortSignal | undefined): Promise<unknown> | undefined {
    const lacking = pages.filter((page) => !this.#pages.has(page)).sort((a, b) => a - b);
    if (lacking.length === 0) return undefined;
    throwIfAborted(signal);
    if (this.#isClosed) throw new LzsliceError('DISPOSED', 'the segment has left the cache');
    const ranges: Range[] = [];
    for (const page of lacking.filter((page) => !this.#requests.has(page))) {
      const last = ranges.at(-1);
      if (last && this.#offsetOf(page) - this.#offsetOf(last.end) <= gapBytes) last.end = page + 1;
      else ranges.push({ start: page, end: page + 1 });
    }
    const requests = new Set(lacking.flatMap((page) => this.#requests.get(page) ?? []));
    for (const range of ranges) requests.add(this.#send(range));
    return Promise.all(Array.from(requests, (request) => this.#waitFor(request, signal)));
  }

  fetchAll(signal: AbortSignal | undefined): Promise<unknown> | undefined {
    const all = Array.from({ length: this.count }, (_, page) => page);
    return this.fetch(all, this.#offsetOf(this.count) / 16, signal);
  }

  /** All of them in a row, between two more parts. */
  async join(before: Uint8Array, after: Uint8Array, signal: AbortSignal | undefined): Promise<Uint8Array> {
    await this.fetchAll(signal);
    const parts = [before];
    for (let page = 0; page < this.count; page++) parts.push(await this.get(page, signal));
    return concatenate([...parts, after]);
  }

  /** Ends the requests that only a look ahead waits for. */
  close(): void {
    this.#isClosed = true;
    for (const { controller } of this.#requests.values()) controller.abort();
  }

  #offsetOf(page: number): number {
    return this.#offsets[page] as number;
  }

  #send(pages: Range): Request {
    this.sent++;
    const controller = new AbortController();
    const [start, end] = [this.#offsetOf(pages.start), this.#offsetOf(pages.end)];
    const done = this.#read({ start, end }, controller.signal).then((bytes) =>
      bytes.length === end - start ? this.keep(bytes, start, pages.start) : this.keep(bytes, 0),
    );
    const request = { ...pages, done, controller, users: 0 };
    for (let page = pages.start; page < pages.end; page++) this.#requests.set(page, request);
    return request;
  }

  async #waitFor(request: Request, signal: AbortSignal | undefined): Promise<void> {
    request.users++;
    try {
      await abortable(request.done, signal);
    } finally {
      if (--request.users === 0) this.#end(request, signal);
    }
  }

  #end(request: Request, signal: AbortSignal | undefined): void {
    if (signal?.aborted) request.controller.abort(signal.reason);
    for (let page = request.start; page < request.end; page++) {
      if (this.#requests.get(page) === request) this.#requests.delete(page);
    }
  }
}
