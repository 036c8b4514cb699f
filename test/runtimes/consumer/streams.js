// The two streams on any platform's own web streams. Like scenario.js, it reports values.

/** What comes out for these chunks, and the code of the error that follows it, if any. */
async function outcomeOf(chunks, ...streams) {
  const source = new ReadableStream({
    start(controller) {
      for (const chunk of chunks) controller.enqueue(chunk);
      controller.close();
    },
  });
  const reader = streams.reduce((readable, stream) => readable.pipeThrough(stream), source).getReader();
  const pieces = [];
  let code = 'none';
  try {
    for (let read = await reader.read(); !read.done; read = await reader.read()) pieces.push(read.value);
  } catch (error) {
    code = error.code;
  }
  return { bytes: new Uint8Array(await new Blob(pieces).arrayBuffer()), code };
}

/** The chunk has far more in it than is read, so its write waits until the other side ends the stream. */
async function endEarly({ writable, readable }, chunk) {
  const written = writable.getWriter().write(chunk);
  const reader = readable.getReader();
  await reader.read();
  await reader.cancel('enough');
  return written.then(
    () => 'written',
    () => 'refused',
  );
}

export async function reportStreams({ compress, compressStream }, { decompressStream }) {
  const text = Uint8Array.from({ length: 1_000_000 }, (_, i) => (i % 1000) ** 2 % 251);
  const frame = compress(text, { format: 'zstd' });
  const judge = ({ bytes, code }) => [bytes.length, bytes.every((byte, i) => byte === text[i % text.length]), code];
  const body = new Response(frame).body.pipeThrough(decompressStream());
  return {
    asBody: judge({ bytes: new Uint8Array(await new Response(body).arrayBuffer()), code: 'none' }),
    roundTrip: judge(await outcomeOf([text.subarray(0, 5), text.subarray(5)], compressStream(), decompressStream())),
    bothFormats: judge(await outcomeOf([compress(text), frame], decompressStream())),
    truncated: judge(await outcomeOf([frame.subarray(0, -1)], decompressStream())),
    cancelled: await endEarly(decompressStream(), frame),
  };
}
