// Reads gzip with the runtime's own decoder. A web DecompressionStream takes only one member, so bgzip's blocks are
// handed over one by one. Other data goes to Node's zlib where there is one, which takes any number.

import { streamOf } from '../api/stream.js';
import { LzsliceError } from '../base/errors.js';
import { drain, type Queue } from './queue.js';

type Zlib = typeof import('node:zlib');
type Pieces = AsyncGenerator<Uint8Array<ArrayBuffer>>;

/** A block of bgzip has this header, but for the time and the system, and then its size less 1. */
const BLOCK_HEADER = [0x1f, 0x8b, 8, 4, ...Array(6), 6, 0, 0x42, 0x43, 2, 0];

export const isGzip = (opening: Uint8Array): boolean => opening[0] === 0x1f && opening[1] === 0x8b;

function damaged(problem: string, cause?: unknown): LzsliceError {
  return new LzsliceError('CORRUPT_DATA', `the gzip data is truncated or damaged: ${problem}`, { cause });
}

/** The size of the block of bgzip that comes next, or 0 if something else does. */
async function nextBlockSize(queue: Queue): Promise<number> {
  const bytes = await queue.peek(BLOCK_HEADER.length + 2);
  const [low, high] = bytes.subarray(BLOCK_HEADER.length);
  const isBlock = high !== undefined && BLOCK_HEADER.every((byte, i) => (byte ?? bytes[i]) === bytes[i]);
  return isBlock ? 1 + (low as number) + 256 * high : 0;
}

function byWebStream(pieces: Iterator<Uint8Array> | Pieces): AsyncGenerator<Uint8Array> {
  const stream = streamOf(pieces) as ReadableStream<Uint8Array<ArrayBuffer>>;
  return drain(stream.pipeThrough(new DecompressionStream('gzip')));
}

async function* byZlib(zlib: Zlib, pieces: Pieces): AsyncGenerator<Uint8Array> {
  const decoder = zlib.createGunzip({ chunkSize: 128 * 1024 });
  // zlib takes a zero after a member for padding, and would drop whatever follows that in silence.
  let [fed, meaningful] = [0, 0];
  async function feed(): Promise<void> {
    for await (const piece of pieces) {
      const last = piece.findLastIndex((byte) => byte !== 0);
      if (last >= 0) meaningful = fed + last + 1;
      fed += piece.length;
      await new Promise((resolve) => decoder.write(piece, resolve));
      if (decoder.destroyed && !decoder.readableEnded) return;
    }
    decoder.end();
  }
  const feeding = feed();
  feeding.catch((error) => decoder.destroy(error));
  yield* decoder;
  await feeding;
  if (meaningful > decoder.bytesWritten) throw new Error('other bytes follow the zeros after a member');
}

export async function* gunzip(queue: Queue): AsyncGenerator<Uint8Array> {
  /** An error of the source passes as it is. */
  const failures: unknown[] = [];
  async function* rest(): Pieces {
    try {
      yield* queue.rest();
    } catch (error) {
      failures.push(error);
      throw error;
    }
  }
  async function* decoded(pieces: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    try {
      yield* pieces;
    } catch (error) {
      throw failures[0] ?? damaged((error as Error).message || String((error as Error).cause), error);
    }
  }

  let isOpen = false;
  for (let size = await nextBlockSize(queue); size > 0; size = await nextBlockSize(queue)) {
    const block = (await queue.peek(size)).subarray(0, size);
    queue.skip(size);
    yield* decoded(byWebStream([block].values()));
    isOpen = block.subarray(-4).some((byte) => byte !== 0);
  }
  if ((await queue.peek(1)).length > 0) {
    const zlib: Zlib | undefined = globalThis.process?.getBuiltinModule?.('node:zlib');
    yield* decoded(zlib ? byZlib(zlib, rest()) : byWebStream(rest()));
  } else if (isOpen) throw damaged('it lacks the empty block with which bgzip ends a file');
}
