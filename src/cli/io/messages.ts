// The lines that the command writes to standard error.

import { EXIT } from '../failure.js';
import { escapeString } from '../render/escape.js';
import { STDERR, writerTo } from './descriptors.js';
import { exactArguments } from './names.js';
import { eraseProgress } from './progress.js';
import { withoutSecrets } from './urls.js';

export function writeError(text: string): Promise<void> {
  eraseProgress();
  return writerTo(STDERR)(Buffer.from(text));
}

/** One line. If it cannot be written, there is nowhere left to say so. */
export function tell(message: string): Promise<void> {
  return writeError(`lzslice: ${escapeString(withoutSecrets(message, exactArguments()))}\n`).catch(() => {});
}

/** A fault of one file, after which the command goes on, and fails in the end. */
export function complain(name: string, message: string): Promise<void> {
  process.exitCode = EXIT.failure;
  return tell(`${name}: ${message}`);
}

/** Something to know about a file, which changes neither the result nor the exit status. */
export function note(name: string, message: string): Promise<void> {
  return tell(`note: ${name} ${message}`);
}
