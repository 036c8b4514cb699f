// Unpacking by content, with Node's zlib and with only the web's streams.

import { gzipSync, zstdCompressSync } from 'node:zlib';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { unpacked } from '../../src/unpack/unpack.js';
import { bgzip, inChunks } from '../fasta/naive.js';
import { expectSameBytes, failure } from '../support/assertions.js';
import { join, prose, utf8 } from '../support/texts.js';

const TEXT = prose(700_000);
const SHORT = TEXT.subarray(0, 90);

const unpack = async (source) => Buffer.concat(await Array.fromAsync(unpacked(source)));

describe.each(['zlib', 'web streams'])('by %s', (decoder) => {
  function prepare() {
    if (decoder === 'zlib') return;
    const spy = vi.spyOn(process, 'getBuiltinModule').mockReturnValue(undefined);
    onTestFinished(() => spy.mockRestore());
  }

  describe.each([
    ['gzip', gzipSync],
    ['bgzip', (text) => bgzip(text, text.length > 100 ? undefined : 40)],
    ['zstd', zstdCompressSync],
  ])('%s', (_, pack) => {
    test('gives its text, however it is cut into chunks', async () => {
      prepare();
      expectSameBytes(await unpack(pack(TEXT)), TEXT);
      expectSameBytes(await unpack(inChunks(pack(TEXT), 10_001)), TEXT);
      expectSameBytes(await unpack(inChunks(pack(SHORT), 1)), SHORT);
      expect(await unpack(pack(Buffer.alloc(0)))).toHaveLength(0);
    });

    test('is refused wherever it is cut short, and with trailing text', async () => {
      prepare();
      const packed = pack(SHORT);
      for (let length = 4; length < packed.length; length++) {
        await expect(unpack(packed.subarray(0, length)), `${length}`).rejects.toEqual(failure('CORRUPT_DATA'));
      }
      await expect(unpack(join(packed, utf8('and more')))).rejects.toEqual(failure('CORRUPT_DATA'));
    });

    test("passes on its source's error, and reads nothing while nobody waits", async () => {
      prepare();
      const [packed, error] = [pack(TEXT), new Error('the disk has gone')];
      let [reads, isClosed] = [0, false];
      async function* source() {
        try {
          for await (const chunk of inChunks(packed.subarray(0, -100), 5000)) {
            reads++;
            yield chunk;
          }
          throw error;
        } finally {
          isClosed = true;
        }
      }
      const pieces = unpacked(source());
      await pieces.next();
      const before = reads;
      await new Promise((resolve) => setTimeout(resolve, 20));
      await pieces.return();
      await vi.waitFor(() => expect([reads, isClosed]).toEqual([before, true]));
      await expect(unpack(source())).rejects.toBe(error);
    });
  });
});

test('members and frames in a row give their texts in a row', async () => {
  for (const [first, second] of [
    [gzipSync, gzipSync],
    [bgzip, bgzip],
    [bgzip, gzipSync],
    [gzipSync, bgzip],
    [zstdCompressSync, zstdCompressSync],
  ]) {
    for (const size of [first(SHORT).length, 1e6]) {
      expectSameBytes(await unpack(inChunks(join(first(SHORT), second(TEXT)), size * 50)), join(SHORT, TEXT));
      expectSameBytes(await unpack(inChunks(join(first(SHORT), second(SHORT)), size)), join(SHORT, SHORT));
    }
  }
});

test.each([3, 1000])('zeros may follow gzip, but nothing may follow them, in chunks of %i', async (size) => {
  const padded = join(gzipSync(SHORT), new Uint8Array(20));
  expectSameBytes(await unpack(inChunks(padded, size)), SHORT);
  await expect(unpack(inChunks(join(padded, gzipSync(SHORT)), size))).rejects.toEqual(failure('CORRUPT_DATA'));
});

test.each(['', 'a', 'P', '(', '\x1f', 'P*M', 'plain text'])('%j passes as it is', async (text) => {
  expect(`${await unpack(text)}`).toBe(text);
});
