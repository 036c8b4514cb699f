// What the fuzzers of stored formats share.

import { LzsliceError } from '../../src/index.ts';
import { deadline } from './deadline.js';

export { SEED } from '../support/texts.js';

export const CASES = Number(process.env.FUZZ_CASES ?? 2000);
/** A run takes as long as it has cases. Each case has a `deadline` of its own. */
export const NO_TIMEOUT = { timeout: 0 };

export function mutate(file, next, firstMutable) {
  let bytes = Buffer.from(file);
  const anywhere = () => firstMutable + next(Math.max(1, (next(4) ? bytes.length : 48) - firstMutable - 4));
  for (let count = next(3) ? 1 : 2 + next(4); count > 0; count--) {
    const offset = Math.min(anywhere(), bytes.length - 1);
    const word = Math.min(offset, bytes.length - 4) & ~3;
    const kind = next(12);
    if (kind < 3) bytes[offset] ^= 1 << next(8);
    else if (kind < 5) bytes[offset] = next(256);
    else if (kind < 7)
      bytes.writeInt32LE((bytes.readInt32LE(word) + (next(2) ? 1 : -1) * [1, 4, 12, 20][next(4)]) | 0, word);
    else if (kind < 9) bytes.writeUInt32LE([0, 1, 2 ** 28 - 1, 2 ** 28, 2 ** 31, 2 ** 32 - 1][next(6)], word);
    else if (kind < 11) bytes.set(Buffer.from(bytes.subarray(anywhere() & ~3).subarray(0, 4)), word);
    else bytes = Buffer.concat([bytes.subarray(0, Math.max(offset, firstMutable + 4)), bytes.subarray(anywhere())]);
  }
  return bytes;
}

/** Whether the job gave an answer. */
export async function answers(job, file) {
  using _ = deadline(file);
  try {
    await job();
    return true;
  } catch (error) {
    if (error instanceof LzsliceError && error.code !== 'OUT_OF_MEMORY') return false;
    throw new Error(`on ${file.toString('base64')}`, { cause: error });
  }
}
