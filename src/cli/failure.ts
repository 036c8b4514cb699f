// Errors that are ready to be shown as one line, and the exit status of each.

import { getSystemErrorMap } from 'node:util';
import { errorCode } from '../node/system-errors.js';

export const EXIT = { success: 0, failure: 1, usage: 2 };

/** Its message is complete: it already names the file, if there is one. */
export class Failure extends Error {
  readonly status: number;

  constructor(message: string, status = EXIT.failure) {
    super(message);
    this.status = status;
  }
}

export function isSystemError(error: unknown): error is Error & { errno: number } {
  return error instanceof Error && 'errno' in error && typeof error.errno === 'number';
}

/** For a system error, its description alone: Node's message adds the call, and may name a temporary file. */
export function causeOf(error: unknown): string {
  const description = isSystemError(error) ? getSystemErrorMap().get(error.errno)?.[1] : undefined;
  return description ?? (error instanceof Error ? error.message : String(error));
}

/** Puts a file's name to an error that has none yet. A closed pipe is nobody's fault. */
export function blame(name: string, error: unknown): unknown {
  if (error instanceof Failure || errorCode(error) === 'EPIPE') return error;
  return new Failure(`${name}: ${causeOf(error)}`);
}
