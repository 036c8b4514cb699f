// Work that gives no output for long still comes in slices, between which a stream pauses.

import { expect, test, vi } from 'vitest';
import { compress, compressStream, decompressStream } from '../../src/index.ts';
import { pauseIfDue } from '../../src/task/pause.ts';
import { periodic, prose } from '../support/texts.js';
import { dczHeader, ZSTD } from './cases.js';

vi.mock('../../src/task/pause.ts', { spy: true });

const MiB = 1024 * 1024;
const LONG = periodic(32 * MiB, 'abcdefg');

/** How often the stream could have paused before its first output, or before its first so many. */
async function slicesBeforeOutput(stream, chunk, outputs = 1) {
  pauseIfDue.mockClear();
  const reader = ReadableStream.from([chunk]).pipeThrough(stream).getReader();
  for (let i = 0; i < outputs; i++) await reader.read();
  const slices = pauseIfDue.mock.calls.length;
  await reader.cancel();
  return slices;
}

test.each(['lz78', 'lzd', 'lzmw'])('our own format in %s is decoded half a MiB at a time', async (scheme) => {
  // In two of the schemes, single factors are megabytes long.
  expect(await slicesBeforeOutput(decompressStream(), compress(LONG, { scheme }))).toBeGreaterThanOrEqual(63);
});

test('a base is copied, learned and hashed a MiB at a time or less', async () => {
  const frame = compress(prose(100), ZSTD);
  const body = Buffer.concat([dczHeader(LONG), frame]);
  // The header comes out between the copying and the learning.
  expect(await slicesBeforeOutput(compressStream({ base: LONG }), 'abc', 2)).toBeGreaterThanOrEqual(2 * 32 - 1);
  expect(await slicesBeforeOutput(decompressStream({ base: LONG }), frame)).toBeGreaterThanOrEqual(32);
  expect(await slicesBeforeOutput(decompressStream({ base: LONG }), body)).toBeGreaterThanOrEqual(5 * 32);
});

test('frames without content are no way around the pauses', async () => {
  const empty = [compress(''), compress('', ZSTD), Buffer.from('502a4d1800000000', 'hex')];
  for (const frame of empty) {
    const chunk = Buffer.concat([...Array(1000).fill(frame), compress('abc')]);
    expect(await slicesBeforeOutput(decompressStream(), chunk)).toBeGreaterThanOrEqual(1000);
  }
});
