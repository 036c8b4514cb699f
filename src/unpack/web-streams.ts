// Web streams as generators. Not every browser can iterate one.

type Piece = Uint8Array<ArrayBuffer>;

/** The chunks that are not empty. */
export async function* drain(stream: ReadableStream<Uint8Array>): AsyncGenerator<Uint8Array> {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      if (next.value.length > 0) yield next.value;
    }
  } finally {
    reader.cancel().catch(() => {});
  }
}

/**
 * What a stream makes of some pieces. Unlike a pipe, it asks for a piece only while its own reader waits, so no read is
 * under way when that one stops and closes the source. `explain` turns an error of the stream into the one to throw.
 */
export async function* transformed(
  pieces: Iterable<Piece> | AsyncIterable<Piece>,
  { readable, writable }: { readable: ReadableStream<Uint8Array>; writable: WritableStream<Piece> },
  explain = (error: unknown): unknown => error,
): AsyncGenerator<Uint8Array> {
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  function read(): Promise<ReadableStreamReadResult<Uint8Array>> {
    const reading = reader.read().catch((error: unknown) => Promise.reject(explain(error)));
    reading.catch(() => {});
    return reading;
  }
  let next = read();
  try {
    for await (const piece of pieces) {
      // A failure to write reaches the reader too.
      const written = writer.write(piece).catch(() => next.then(() => {}));
      written.catch(() => {});
      for (
        let result = await Promise.race([next, written]);
        result?.value;
        result = await Promise.race([next, written])
      ) {
        next = read();
        if (result.value.length > 0) yield result.value;
      }
    }
    writer.close().catch(() => {});
    for (let result = await next; !result.done; result = await read()) if (result.value.length > 0) yield result.value;
  } finally {
    reader.cancel().catch(() => {});
  }
}
