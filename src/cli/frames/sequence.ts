// Decodes the frames of an input in turn, as gzip and zstd do with files that were joined. It holds one at a time.

import { COMPRESSED } from '../../format/envelope.js';
import { errorCode } from '../../node/system-errors.js';
import { isContentFrame, isSkippableFrame } from '../../zstd/magic.js';
import { causeOf, Failure } from '../failure.js';
import { formatOf, MAGIC_BYTES } from '../formats.js';
import type { Input } from '../io/input.js';
import { Lookahead, split } from '../io/pieces.js';
import { formatCount } from '../render/numbers.js';
import { Allowance } from './allowance.js';
import { decodeOwnFrame } from './own.js';
import { decodeZstdFrame, skipFrame } from './zstd.js';

/** Why the bytes from `offset` on cannot be decoded. */
function describeForeign(input: Input, offset: number, opening: Uint8Array): string {
  const format = formatOf(opening);
  if (offset === 0) {
    if (format) return `is ${format.what}; use ${format.unpack}`;
    return `${opening.length === 0 ? 'is empty' : 'has the wrong magic'}, expected the output of lzslice compress or of zstd`;
  }
  const trailing = input.size === undefined ? 'trailing bytes' : formatCount(input.size - offset, 'trailing byte');
  return `has ${trailing}${format ? ` (${format.what})` : ''} after ${offset} bytes of intact compressed data`;
}

/** Also true of a magic that is cut short. */
function opensOwnFrame(opening: Uint8Array): boolean {
  return opening.length > 0 && COMPRESSED.magic.every((byte, i) => byte === (opening[i] ?? byte));
}

/** Consumes one frame and returns its text, or `undefined` if none starts here. */
async function decodeFrame(
  stream: Lookahead,
  allowance: Allowance,
  base: Uint8Array | undefined,
): Promise<Uint8Array | undefined> {
  const opening = await stream.peek(COMPRESSED.magic.length);
  if (opensOwnFrame(opening)) return decodeOwnFrame(stream, allowance);
  if (isContentFrame(opening)) return decodeZstdFrame(stream, allowance, base);
  if (!isSkippableFrame(opening)) return undefined;
  await skipFrame(stream);
  return new Uint8Array(0);
}

/** `base` is for the zstd frames. */
export async function* decodeFrames(input: Input, maxLength: number, base?: Uint8Array): AsyncGenerator<Uint8Array> {
  const stream = new Lookahead(input.read());
  const allowance = new Allowance(maxLength);
  do {
    const offset = stream.position;
    const text = await decodeFrame(stream, allowance, base).catch((error: unknown) => {
      if (offset === 0 || errorCode(error) === undefined) throw error;
      // The library saw this frame alone.
      throw new Failure(`${input.name}: from byte ${offset} on, ${causeOf(error).replace(' at byte 0', '')}`);
    });
    if (!text) throw new Failure(`${input.name}: ${describeForeign(input, offset, await stream.peek(MAGIC_BYTES))}`);
    allowance.spend(text.length);
    yield* split(text);
  } while ((await stream.peek(1)).length > 0);
}
