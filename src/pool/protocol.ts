// What a pool and its threads say to each other. Everything here survives structured cloning.

import type { ErrorCode } from '../errors.js';
import type { Query } from '../input/options.js';

export type Method = 'factorize' | 'countFactors' | 'compress' | 'extract' | 'profile' | 'locate';

export interface Request {
  method: Method;
  /** Checked; for `profile`, a ProfileQuery. */
  query: Query;
  /** The start and end of each range to ask it on. Cloning as many objects would keep the calling thread busy. */
  bounds: Uint32Array;
  /** The scratch space to use, which no other running request has. */
  region: number;
}

/** Cloning an error would lose its code. */
export type Response = { answers: unknown[] } | { code: ErrorCode; message: string };
