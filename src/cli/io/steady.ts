// Notices that a file was written to while it was read, so that what was made from it may be a mix of two texts.

import { crc32 } from 'node:zlib';
import type { OpenRange } from '../arguments.js';
import type { DecompressFlags } from '../options.js';
import { type Input, withInput } from './input.js';
import { complain } from './messages.js';

/** A file that has only grown, or got a new name or mode, has not changed. That takes a second reading to tell. */
async function hasChanged(input: Input, range: OpenRange | undefined, checksum: number): Promise<boolean> {
  const [before, now] = [input.stats, input.statsNow()];
  if (!before.isFile() || input.size === undefined || now.ctimeNs === before.ctimeNs) return false;
  if (now.mtimeNs !== before.mtimeNs && now.size <= before.size) return true;
  let again = 0;
  for await (const piece of input.read(range)) again = crc32(piece, again);
  return again !== checksum;
}

/** As `input.read`, for bytes that are to be stored. As in tar, a change gets a message and fails the command in the end. */
export async function* readToStore(input: Input, range?: OpenRange): AsyncGenerator<Uint8Array> {
  let checksum = 0;
  for await (const piece of input.read(range)) {
    checksum = crc32(piece, checksum);
    yield piece;
  }
  if (await hasChanged(input, range, checksum)) {
    await complain(input.name, 'changed while it was read, and may be stored as a mix of old and new');
  }
}

/** For a text that is to be stored, and that `-z` unpacks first. */
export async function unpackIfAsked(input: Input, { decompress }: DecompressFlags): Promise<Input> {
  return decompress ? (await import('./unpack.js')).unpackedInput(input, readToStore) : input;
}

/** As `withInput`, for such a text. */
export function withText<T>(path: string, flags: DecompressFlags, work: (input: Input) => Promise<T>): Promise<T> {
  return withInput(path, async (input) => work(await unpackIfAsked(input, flags)));
}
