// Reads gzip with the runtime's own decoder. A web DecompressionStream takes only one member, so bgzip's blocks are
// handed over one by one. Other data goes to Node's zlib where there is one, which takes any number.

import { LzsliceError } from '../base/errors.js';
import type { Queue } from './queue.js';
import { transformed } from './web-streams.js';

type Zlib = typeof import('node:zlib');
type Pieces = Iterable<Uint8Array<ArrayBuffer>> | AsyncIterable<Uint8Array<ArrayBuffer>>;

/** A block of bgzip has this header, but for the time and the system, and then its size less 1. */
const BLOCK_HEADER = [0x1f, 0x8b, 8, 4, ...Array(6), 6, 0, 0x42, 0x43, 2, 0];

export const isGzip = (opening: Uint8Array): boolean => opening[0] === 0x1f && opening[1] === 0x8b;

function damaged(problem: string, cause?: unknown): LzsliceError {
  return new LzsliceError('CORRUPT_DATA', `the gzip data is truncated or damaged: ${problem}`, { cause });
}

const explain = (error: unknown): LzsliceError => damaged(Object(error).message || Object(error).cause?.message, error);

/** The size of the block of bgzip that comes next, or 0 if something else does. */
async function nextBlockSize(queue: Queue): Promise<number> {
  const bytes = await queue.peek(BLOCK_HEADER.length + 2);
  const [low, high] = bytes.subarray(BLOCK_HEADER.length);
  const isBlock = high !== undefined && BLOCK_HEADER.every((byte, i) => (byte ?? bytes[i]) === bytes[i]);
  return isBlock ? 1 + (low as number) + 256 * high : 0;
}

const byWebStream = (pieces: Pieces): AsyncGenerator<Uint8Array> =>
  transformed(pieces, new DecompressionStream('gzip'), explain);

/** As `transformed`, it reads nothing ahead. */
async function* byZlib(zlib: Zlib, pieces: Pieces): AsyncGenerator<Uint8Array> {
  const decoder = zlib.createGunzip({ chunkSize: 128 * 1024 });
  let wake = (): void => {};
  for (const event of ['readable', 'end', 'error']) decoder.on(event, () => wake());
  async function* outputUntil(isDone: () => boolean): AsyncGenerator<Uint8Array> {
    for (;;) {
      const chunk: Uint8Array | null = decoder.read();
      if (chunk) yield chunk;
      else if (decoder.errored) throw explain(decoder.errored);
      else if (isDone() || decoder.readableEnded) return;
      else {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
    }
  }
  try {
    let fed = 0;
    for await (const piece of pieces) {
      let isTaken = false;
      decoder.write(piece, () => {
        isTaken = true;
        wake();
      });
      yield* outputUntil(() => isTaken);
      // zlib takes a zero after a member for padding, and would drop whatever follows it in silence.
      const dropped = piece.subarray(Math.max(0, decoder.bytesWritten - fed));
      if (dropped.some((byte) => byte !== 0)) throw damaged('other bytes follow the zeros after a member');
      fed += piece.length;
    }
    decoder.end();
    yield* outputUntil(() => false);
  } finally {
    decoder.destroy();
  }
}

export async function* gunzip(queue: Queue): AsyncGenerator<Uint8Array> {
  let isOpen = false;
  for (let size = await nextBlockSize(queue); size > 0; size = await nextBlockSize(queue)) {
    const block = (await queue.peek(size)).subarray(0, size);
    queue.skip(size);
    yield* byWebStream([block]);
    isOpen = block.subarray(-4).some((byte) => byte !== 0);
  }
  if ((await queue.peek(1)).length > 0) {
    const zlib: Zlib | undefined = globalThis.process?.getBuiltinModule?.('node:zlib');
    yield* zlib ? byZlib(zlib, queue.rest()) : byWebStream(queue.rest());
  } else if (isOpen) throw damaged('it lacks the empty block with which bgzip ends a file');
}
