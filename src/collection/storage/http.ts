// A read-only storage behind a URL. It makes plain GET requests for files and their ranges, which any static host can answer.

import { describe, LzsliceError } from '../../base/errors.js';
import { LONGEST_TIMER } from '../../base/timers.js';
import type { LoadOptions, Range } from '../../base/types.js';
import { checkInteger, checkOptions } from '../../input/options.js';
import { MANIFEST } from '../format/files.js';
import type { HttpOptions, Storage } from '../types.js';
import { download } from './download.js';

const DEFAULT_TIMEOUT = 10_000;

function folderUrl(url: string | URL): URL {
  try {
    const folder = new URL(url, globalThis.location?.href);
    if (!folder.pathname.endsWith('/')) folder.pathname += '/';
    return folder;
  } catch {
    // Where a password or a query ends cannot be told in a URL that does not parse. The runtime's error quotes it whole.
    const found = typeof url === 'string' && /[@?]/.test(url) ? 'one that is not valid' : describe(url);
    throw new LzsliceError('INVALID_INPUT', `expected the URL of a collection, found ${found}`);
  }
}

/** Takes a user and a password out of a URL, as headers. `fetch` would refuse the URL, in a message that shows them. */
function takeCredentials(url: URL): Record<string, string> {
  if (!url.username && !url.password) return {};
  const byte = (_: string, digits: string): string => String.fromCharCode(Number.parseInt(digits, 16));
  const credentials = `${url.username}:${url.password}`.replace(/%([0-9a-f]{2})/gi, byte);
  url.username = '';
  url.password = '';
  return { authorization: `Basic ${btoa(credentials)}` };
}

/**
 * Passes caches by. One that only checked its copy might go by Last-Modified, which misses a second change within a
 * second, and a backup that is put back. Some edge runtimes refuse the option, and are asked by a header.
 */
export function uncached(url: URL, init: RequestInit): RequestInit {
  try {
    return { ...init, cache: new Request(url, { cache: 'no-store' }).cache };
  } catch {
    const headers = new Headers(init.headers);
    headers.set('cache-control', 'no-cache');
    return { ...init, headers };
  }
}

export function checkFetching(options: Omit<HttpOptions, 'headers'> | undefined) {
  const { fetch: request = fetch, timeout = DEFAULT_TIMEOUT } = checkOptions(options);
  if (timeout !== Number.POSITIVE_INFINITY) checkInteger('timeout', timeout, 1, LONGEST_TIMER);
  if (typeof request !== 'function') {
    throw new LzsliceError('INVALID_OPTION', `fetch must be a function, found ${describe(request)}`);
  }
  return { request, timeout };
}

/** A read-only storage for the folder at `url`. The URL's query, such as a token, goes with every request. */
export function httpStorage(url: string | URL, options?: HttpOptions): Storage {
  const folder = folderUrl(url);
  const { request, timeout } = checkFetching(options);
  const headers = { ...takeCredentials(folder), ...Object.fromEntries(new Headers(options?.headers)) };
  // A message leaves out the query, which may be secret.
  const label = `${folder.protocol}//${folder.host}${folder.pathname}`;
  function get(name: string, range: Range | undefined, { signal }: LoadOptions): Promise<Uint8Array | undefined> {
    const file = new URL(name + folder.search, folder);
    function send(ending: AbortSignal, more: Record<string, string>): Promise<Response> {
      const init = { headers: { ...headers, ...more }, signal: ending };
      return request(file.href, name === MANIFEST ? uncached(file, init) : init);
    }
    return download({ label: label + name, range, send, timeout, signal });
  }
  return { label, read: (name, options) => get(name, undefined, options), readRange: get };
}
