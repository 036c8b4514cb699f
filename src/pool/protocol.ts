// What a pool and its threads say to each other. Everything here survives structured cloning.

import type { ErrorCode } from '../errors.js';
import type { Query } from '../input/options.js';

export type Method = 'factorize' | 'countFactors' | 'compress' | 'extract' | 'profile' | 'locate';

export interface Request {
  method: Method;
  /** Checked queries; for `profile`, each a ProfileQuery. */
  calls: Query[];
  /** The scratch space to use, which no other running request has. */
  region: number;
}

/** Cloning an error would lose its code. */
export type Response = { answers: unknown[] } | { code: ErrorCode; message: string };
