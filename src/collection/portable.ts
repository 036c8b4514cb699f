// What takes the place of node.ts in browsers and edge runtimes.

import { LzsliceError } from '../base/errors.js';
import type { Storage } from './types.js';
import type { Threads } from './write/threads.js';

export const HAS_FILES: boolean = false;

export function fileStorage(_path: string | URL): Storage {
  throw new LzsliceError(
    'UNSUPPORTED',
    'this runtime has no file system: use a URL, memoryStorage or your own Storage',
  );
}

export function availableThreads(): number {
  return 1;
}

export function startThreads(_count: number): Threads | undefined {
  return undefined;
}
