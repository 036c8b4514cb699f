// How bytes flow through the two streams: backpressure, memory, and the ways to end early.

import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setImmediate as turn } from 'node:timers/promises';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { compress, compressStream, decompressStream } from '../../src/index.ts';
import { zstdReader } from '../../src/wasm/zstd-reader.ts';
import { zstdWriter } from '../../src/wasm/zstd-writer.ts';
import { expectSameBytes, failure } from '../support/assertions.js';
import { prose, randomBytes } from '../support/texts.js';
import { BLOCK, chunked, through, WINDOW, ZSTD } from './cases.js';

const MiB = 1024 * 1024;

/** 120 KB that stand for 3.7 GiB, in a frame with a window of 1 MiB. */
const BOMB = Buffer.from(`28b52ffd0050${'02001061'.repeat(30_000)}010000`, 'hex');

afterEach(() => vi.restoreAllMocks());

/** The workspaces that are taken from now on. They are new ones, so that their sizes tell what a stream used. */
function watch(module) {
  const taken = [];
  vi.spyOn(module.workspaces, 'take').mockImplementation(() => {
    taken.push(module.instantiate());
    taken.at(-1).reset();
    return taken.at(-1);
  });
  return { taken, giveBack: vi.spyOn(module.workspaces, 'giveBack') };
}

async function turns(count) {
  for (let i = 0; i < count; i++) await turn();
}

test("both are TransformStreams that work in Node's pipeline", async () => {
  const text = prose(3 * BLOCK);
  const streams = [compressStream(), decompressStream()];
  for (const stream of streams) expect(stream).toBeInstanceOf(TransformStream);
  const pieces = [];
  await pipeline(Readable.from(chunked(text)), ...streams, async (source) => {
    for await (const piece of source) pieces.push(piece);
  });
  expectSameBytes(Buffer.concat(pieces), text);
  const cut = Readable.from([compress(text, ZSTD).subarray(0, -1)]);
  await expect(pipeline(cut, decompressStream(), new WritableStream())).rejects.toEqual(failure('CORRUPT_DATA'));
});

test('output comes while the input is still open', async () => {
  const [packer, unpacker] = [compressStream(), decompressStream()];
  const text = randomBytes(BLOCK + 100);
  packer.writable.getWriter().write(text);
  const { value } = await packer.readable.pipeThrough(unpacker).getReader().read();
  expectSameBytes(value, text.subarray(0, BLOCK));
  for (const options of [{}, ZSTD]) {
    const { writable, readable } = decompressStream();
    writable.getWriter().write(compress(prose(1000), options));
    expectSameBytes((await readable.getReader().read()).value, prose(1000));
  }
});

test('a writer may reuse a chunk once its write has resolved', async () => {
  const text = prose(50_000);
  const frame = compress(text, ZSTD);
  for (const [stream, input, expected] of [
    [compressStream(), text, await through(compressStream(), [text])],
    [decompressStream(), frame, text],
  ]) {
    const output = new Response(stream.readable).arrayBuffer();
    const [writer, buffer] = [stream.writable.getWriter(), new Uint8Array(1000)];
    for (const chunk of chunked(input, 1000)) {
      buffer.set(chunk);
      await writer.write(buffer.subarray(0, chunk.length));
    }
    await writer.close();
    expectSameBytes(new Uint8Array(await output), expected);
  }
});

test('the memory of both follows the window, and not the input', async () => {
  const watched = [watch(zstdWriter), watch(zstdReader)];
  const piece = randomBytes(MiB + 1);
  const source = ReadableStream.from(Array(300).fill(piece));
  let length = 0;
  for await (const chunk of source.pipeThrough(compressStream()).pipeThrough(decompressStream()))
    length += chunk.length;
  expect(length).toBe(300 * piece.length);
  for (const { taken, giveBack } of watched) {
    expect([taken.length, giveBack.mock.calls.length]).toEqual([1, 1]);
    expect(taken[0].exports.arenaPeak()).toBeLessThan(3.5 * WINDOW);
  }
});

describe.each([
  ['compressStream', compressStream, zstdWriter, randomBytes(8 * MiB)],
  ['decompressStream', decompressStream, zstdReader, BOMB],
])('%s, in the middle of a chunk that gives far more than has been read', (_, open, module, chunk) => {
  async function start() {
    const { taken, giveBack } = watch(module);
    const { writable, readable } = open();
    const [writer, reader] = [writable.getWriter(), readable.getReader()];
    const written = writer.write(chunk).catch((reason) => reason);
    await reader.read();
    await turns(20);
    expect(giveBack).not.toHaveBeenCalled();
    return { writer, reader, written, giveBack, machine: taken[0] };
  }

  test('makes one more piece for each read', async () => {
    const { reader, written, machine } = await start();
    const copy = vi.spyOn(machine, 'copy');
    for (let i = 0; i < 3; i++) expect((await reader.read()).value.length).toBeLessThan(2 * BLOCK);
    await turns(20);
    expect(copy).toHaveBeenCalledTimes(3);
    expect(await Promise.race([written, 'waiting'])).toBe('waiting');
    await reader.cancel();
  });

  test('is freed by a cancel, which the writer learns of', async () => {
    const { writer, reader, written, giveBack } = await start();
    await reader.cancel('enough');
    expect(await written).toBe('enough');
    await expect(writer.closed).rejects.toBe('enough');
    expect(giveBack).toHaveBeenCalledOnce();
  });

  test('is freed by an abort, which the reader learns of', async () => {
    const { writer, reader, giveBack } = await start();
    await writer.abort('stop');
    await expect(reader.read()).rejects.toBe('stop');
    expect(giveBack).toHaveBeenCalledOnce();
  });
});

describe.each([
  ['compressStream', compressStream, zstdWriter],
  ['decompressStream', decompressStream, zstdReader],
])('%s, while it waits for input', (_, open, module) => {
  test.each([
    ['a cancel', ({ readable }) => readable.cancel('why')],
    ['an abort', (_, writer) => writer.abort('why')],
    ['a bad chunk', (_, writer) => writer.write(5).catch(() => {})],
  ])('is freed by %s', async (_, end) => {
    const { taken, giveBack } = watch(module);
    const stream = open();
    expect(taken).toHaveLength(0);
    const writer = stream.writable.getWriter();
    await writer.write(BOMB.subarray(0, 6));
    await end(stream, writer);
    await expect(writer.closed).rejects.toBeDefined();
    await turns(1);
    expect(giveBack.mock.calls).toEqual([[taken[0]]]);
  });
});

test('timers run while a source and a reader are always ready, so that a signal can end the pipe', async () => {
  const signal = AbortSignal.timeout(1);
  let length = 0;
  const sink = new WritableStream({
    write(chunk) {
      length += chunk.length;
    },
  });
  const unpacked = ReadableStream.from([BOMB]).pipeThrough(decompressStream());
  await expect(unpacked.pipeTo(sink, { signal })).rejects.toMatchObject({ name: 'TimeoutError' });
  expect(length).toBeLessThan(30_000 * BLOCK);
});
