// Gets one URL, or a range of it. A stall ends the request, and a failure that may pass is tried again after a pause.

import { LzsliceError } from '../../base/errors.js';
import type { Range } from '../../base/types.js';
import { concatenate } from '../../input/bytes.js';
import { abortable, onAbort, pause, throwIfAborted } from '../../task/abort.js';

const RETRIES = 4;
/** In milliseconds. Each pause doubles it, and takes a random share from a half up, so that clients drift apart. */
const FIRST_PAUSE = 200;
/** A caller is better served by an error than by a longer wait for Retry-After. */
const LONGEST_PAUSE = 30_000;

export interface Download {
  /** The URL for messages, without its secrets. */
  label: string;
  /** What a message calls the request, if not "fetch". */
  verb?: string;
  /** If the server does not serve it as asked, the whole file takes its place. */
  range?: Range | undefined;
  send(signal: AbortSignal, headers: Record<string, string>): Promise<Response>;
  /** The milliseconds that the headers, and then each piece of the body, may take. May be Infinity. */
  timeout: number;
  signal: AbortSignal | undefined;
}

interface Failure {
  reason: string;
  /** Of a response that refused the request. */
  status?: number;
  /** The milliseconds that the server asked for. */
  retryAfter?: number;
  cause?: Error;
}

/** Without a status there was no answer. */
export const mayPass = ({ status = 500 }: { status?: number }): boolean => status >= 500 || [408, 429].includes(status);

/** A date is measured from the server's own, since the clocks may differ. One that is past or not valid gives 0. */
function retryAfterOf(headers: Headers): number {
  const value = headers.get('retry-after') ?? '';
  if (/^\d+$/.test(value)) return Number(value) * 1000;
  // The form of C's asctime names no zone, and would be taken for local time.
  return (
    Math.max(0, Date.parse(value.replace(/\d$/, '$& GMT')) - (Date.parse(headers.get('date') ?? '') || Date.now())) || 0
  );
}

/**
 * A copy of an error and its causes, with only their names, codes and messages. Some runtimes quote the URL, in a
 * message or a field, so the messages lose every query, user and password.
 */
function withoutSecrets(error: unknown, depth = 0): Error {
  const { name = 'Error', message = error, code, cause } = Object(error) as Record<string, unknown>;
  const text = String(message)
    .replace(/\?\S+/g, '')
    .replace(/\/\/\S*@/g, '//');
  const copy = new Error(text, cause && depth < 3 ? { cause: withoutSecrets(cause, depth + 1) } : {});
  return Object.assign(copy, { name }, code === undefined ? {} : { code });
}

async function readPieces(response: Response, signal: AbortSignal, onPiece: () => void): Promise<Uint8Array[]> {
  const reader = response.body?.getReader?.();
  if (!reader) return [new Uint8Array(await response.arrayBuffer())];
  onAbort(signal, () => reader.cancel().catch(() => {}));
  const pieces: Uint8Array[] = [];
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    pieces.push(next.value);
    onPiece();
  }
  return pieces;
}

/** Whether a part is the one that was asked for. Across origins its headers may be hidden, and only its length tells. */
function isPartAsked({ headers }: Response, pieces: Uint8Array[], { start, end }: Range): boolean {
  const first = headers.get('content-range')?.match(/\d+/)?.[0] ?? start;
  return Number(first) === start && pieces.reduce((sum, { length }) => sum + length, 0) === end - start;
}

/** The pieces of the body, `undefined` if the server has no such file, or why the request failed. */
type Outcome = Uint8Array[] | undefined | Failure | 'wrong part';

async function attempt({ range, send, timeout, signal }: Download): Promise<Outcome> {
  throwIfAborted(signal);
  const request = new AbortController();
  const stopWatching = onAbort(signal, () => request.abort(signal?.reason));
  let timer: ReturnType<typeof setTimeout> | undefined;
  function restartTimer(): void {
    clearTimeout(timer);
    throwIfAborted(request.signal);
    if (timeout !== Number.POSITIVE_INFINITY) timer = setTimeout(() => request.abort(), timeout);
  }
  async function receive(): Promise<Outcome> {
    restartTimer();
    const response = await send(request.signal, range ? { range: `bytes=${range.start}-${range.end - 1}` } : {});
    restartTimer();
    const { status, headers } = response;
    // A 202 only tells of a request that may yet be served.
    if (response.ok && status !== 202) {
      const pieces = await readPieces(response, request.signal, restartTimer);
      return range && status === 206 && !isPartAsked(response, pieces, range) ? 'wrong part' : pieces;
    }
    // The status is the answer, whatever becomes of the body.
    response.body?.cancel().catch(() => {});
    if (status === 404 || status === 410) return undefined;
    if (range && (status === 416 || status === 501)) return 'wrong part';
    return { reason: `the server answered with status ${status}`, status, retryAfter: retryAfterOf(headers) };
  }
  try {
    // A `fetch` of the user's may ignore the signal.
    return await abortable(receive(), request.signal);
  } catch (error) {
    throwIfAborted(signal);
    if (request.signal.aborted) return { reason: `the server sent nothing for ${timeout} ms` };
    const cause = withoutSecrets(error);
    // Node's fetch says only that it failed, and gives the reason as a cause.
    return { reason: (cause.cause as Error | undefined)?.message || cause.message, cause };
  } finally {
    clearTimeout(timer);
    stopWatching();
  }
}

/** Resolves to the body, or to `undefined` if the server has no such file. Throws UNAVAILABLE when it gives up. */
export async function download(request: Download): Promise<Uint8Array | undefined> {
  let { range } = request;
  for (let retries = 0; ; retries++) {
    let outcome = await attempt({ ...request, range });
    while (outcome === 'wrong part') {
      range = undefined;
      outcome = await attempt({ ...request, range });
    }
    if (outcome === undefined) return undefined;
    if (Array.isArray(outcome)) return concatenate(outcome);
    const { reason, status, retryAfter = 0, cause } = outcome;
    if (!mayPass(outcome) || retries === RETRIES || retryAfter > LONGEST_PAUSE) {
      const error = new LzsliceError(
        'UNAVAILABLE',
        `cannot ${request.verb ?? 'fetch'} ${request.label}: ${reason}`,
        cause && { cause },
      );
      throw status === undefined ? error : Object.assign(error, { status });
    }
    // A range of a compressed response does not decode, and CORS may forbid the header. Both look like a broken network.
    if (cause && retries > 0) range = undefined;
    const backoff = (FIRST_PAUSE * 2 ** retries * (1 + Math.random())) / 2;
    await pause(Math.max(retryAfter, backoff), request.signal);
  }
}
