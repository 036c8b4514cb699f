// Makes a conversion into a web TransformStream, with backpressure within a chunk too.
//
// A TransformStream's `transform` is not told when its reader wants more. It would have to queue all that a chunk turns
// into, which may be gigabytes, and an error would then discard that queue. So the stream here only passes chunks on,
// and gets another writable side, which writes each piece of output to the real one and waits until it has been read.

import { type Conversion, Feed, piecesOf } from '../input/feed.js';
import { pauseIfDue } from './pause.js';

/** A long chunk is fed in pieces of this size. */
const PIECE_BYTES = 131_072;

/** So many pieces, in or out, take at most about as long as a slice of a task. */
const PIECES_PER_SLICE = 16;

type Chunk = Uint8Array<ArrayBuffer>;

/** The conversion starts at the first write. However the stream ends, the conversion's `finally` blocks run. */
export function transformBy<Input>(
  bytesOf: (chunk: Input) => Iterable<Uint8Array>,
  convert: (feed: Feed) => Conversion,
): TransformStream<Input, Chunk> {
  const feed = new Feed();
  const conversion = convert(feed);
  let output: TransformStreamDefaultController<Chunk>;
  const stream = new TransformStream<Chunk, Chunk>({
    start(controller) {
      output = controller;
    },
  });
  const writer = stream.writable.getWriter();

  async function run(): Promise<void> {
    for (let step = conversion.next(); ; step = conversion.next()) {
      if (step.value) await writer.write(step.value);
      // Only a failure ends a conversion before its input.
      else if (step.done && !feed.hasEnded) await writer.closed;
      const paused = pauseIfDue(1 / PIECES_PER_SLICE);
      if (paused) await paused;
      if (step.value === undefined) return;
    }
  }

  async function guard(work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      output.error(error);
      throw error;
    }
  }

  async function write(chunk: Input): Promise<void> {
    for (const bytes of bytesOf(chunk)) {
      for (const piece of piecesOf(bytes, PIECE_BYTES)) {
        feed.push(piece);
        await run();
      }
    }
  }

  async function close(): Promise<void> {
    feed.hasEnded = true;
    await run();
    await writer.close();
  }

  const writable = new WritableStream<Input>({
    start(input) {
      // `abort` comes only after the current write, which may be waiting for a reader. Not all runtimes have a signal.
      input.signal?.addEventListener('abort', () => output.error(input.signal.reason));
      // The reader has cancelled, or the stream has failed.
      writer.closed.catch((reason: unknown) => {
        conversion.return();
        input.error(reason);
      });
    },
    write: (chunk) => guard(() => write(chunk)),
    close: () => guard(close),
    abort: (reason) => output.error(reason),
  });
  return Object.defineProperty(stream, 'writable', { value: writable }) as TransformStream<Input, Chunk>;
}
