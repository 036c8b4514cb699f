// The Web Locks of a storage in the browser. The browser frees a lock when its tab or worker ends, however that comes.

import { LzsliceError } from '../../base/errors.js';
import { LONGEST_TIMER } from '../../base/timers.js';
import { onAbort, throwIfAborted } from '../../task/abort.js';

/** The milliseconds that a writer waits for the readers of a file. One that takes longer may be in a tab that hangs. */
const READERS_GRACE = 1000;

type Release = () => Promise<void>;

/** Gives `undefined` if the lock is to be taken only `ifAvailable`, and is not. */
function request(name: string, options: LockOptions): Promise<Release | undefined> {
  return new Promise((resolve, reject) => {
    const held: Promise<unknown> = navigator.locks.request(name, options, (lock) => {
      if (!lock) return resolve(undefined);
      return new Promise<void>((end) =>
        resolve(async () => {
          end();
          await held;
        }),
      );
    });
    held.catch(reject);
  });
}

/** Gives `undefined` if others still hold the lock after `wait` milliseconds. */
async function acquire(name: string, wait: number, signal?: AbortSignal): Promise<Release | undefined> {
  throwIfAborted(signal);
  // Even a free lock takes time to get, which must not count as waiting.
  const release = await request(name, { ifAvailable: true });
  if (release || wait <= 0) return release;
  const waiting = new AbortController();
  const stopWatching = onAbort(signal, () => waiting.abort());
  const timer = wait > LONGEST_TIMER ? undefined : setTimeout(() => waiting.abort(), wait);
  try {
    return await request(name, { signal: waiting.signal });
  } catch (error) {
    throwIfAborted(signal);
    if (waiting.signal.aborted) return undefined;
    throw error;
  } finally {
    clearTimeout(timer);
    stopWatching();
  }
}

/** Admits one writer at a time to the folder with this label, in the order of their asking. */
export async function lockFolder(label: string, wait: number, signal: AbortSignal | undefined): Promise<Release> {
  const release = await acquire(`lzslice folder ${label}`, wait, signal);
  if (release) return release;
  throw new LzsliceError('LOCKED', `${label} has another writer, in this tab or in another tab or worker`);
}

const lockOfFile = (path: string): string => `lzslice file ${path}`;

/**
 * Runs `read` while the file stays as it is. A browser's `File` is no snapshot: once the file is replaced, reading it
 * fails or gives other bytes. If a writer will wait no longer, `read` runs again.
 */
export async function whileUnchanged<T>(path: string, read: () => Promise<T>): Promise<T> {
  for (;;) {
    // This rejects only if the lock is taken away, or cannot be had at all.
    const settled = navigator.locks.request(lockOfFile(path), { mode: 'shared' }, () => Promise.allSettled([read()]));
    const [outcome] = await settled.catch((error: Error) => (error.name === 'AbortError' ? [] : Promise.reject(error)));
    if (outcome?.status === 'fulfilled') return outcome.value;
    if (outcome) throw outcome.reason;
  }
}

/** Runs `change` while nobody reads the file. Only the folder's writer may call it. */
export async function whileUnread(path: string, change: () => Promise<unknown>): Promise<void> {
  const name = lockOfFile(path);
  const release = (await acquire(name, READERS_GRACE)) ?? (await request(name, { steal: true }));
  await change().finally(release);
}
