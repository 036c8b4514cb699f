// Compressed input: several frames in a row, what may follow them, and the note on data that is read as a text.

import { once } from 'node:events';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { buildIndex, compress } from '../../src/index.js';
import { expectSameBytes } from '../support/assertions.js';
import { SCHEMES } from '../support/reference.js';
import { join, prose, randomBytes, utf8 } from '../support/texts.js';
import { expectFailure, folder, outcome, SUCCESS } from './run.js';

const TEXT = prose(3000);
const FRAME = compress(TEXT);

test('joined outputs of compress are decoded in turn', async () => {
  // The last text is stored as it is, with a whole frame inside.
  const texts = [prose(400_000), new Uint8Array(0), randomBytes(100), join(FRAME, randomBytes(9))];
  const frames = [...texts.map((text) => compress(text)), ...SCHEMES.map((scheme) => compress(TEXT, { scheme }))];
  const { bytes } = await folder().ok('decompress', join(...frames));
  expectSameBytes(bytes, join(...texts, ...SCHEMES.map(() => TEXT)));
});

test.each([
  ['a line end', utf8('\n'), `has 1 trailing byte after ${FRAME.length} bytes of intact compressed data`],
  ['gzip data', gzipSync(''), 'has 20 trailing bytes (compressed by gzip) after'],
  ['half a frame', FRAME.subarray(0, 500), `from byte ${FRAME.length} on, the compressed data is damaged or truncated`],
  ['half a magic', FRAME.subarray(0, 2), `from byte ${FRAME.length} on, the compressed data is truncated`],
])('%s after a frame is named, and the text before it is written', async (_, tail, cause) => {
  const { status, bytes, stderr } = await folder({ data: join(FRAME, tail) }).run('decompress data');
  expect([status, stderr]).toEqual([1, expect.stringContaining(`lzslice: data: ${cause}`)]);
  expectSameBytes(bytes, TEXT);
});

test('a damaged frame gives no bytes, whatever follows it', async () => {
  const damaged = FRAME.with(100, FRAME[100] ^ 1);
  expectFailure(await folder().run('decompress', join(damaged, FRAME)), 1, /input: the compressed data is damaged/);
});

test('--max-length is checked on the header, and counts all frames together', async () => {
  const { start, run } = folder();
  const child = start('decompress --max-length 1K');
  child.stdin.write(FRAME.subarray(0, 20));
  expectFailure(await outcome(child), 1, /declares 3000 bytes, and --max-length is 1024/);
  expectFailure(await run('decompress --max-length 5KB -o out', join(FRAME, FRAME)), 1, /declares 6000 bytes/);
});

test('compressed input is still read as a text, with a note on how to unpack it', async () => {
  const { run, ok } = folder({ 'x.gz': gzipSync(TEXT), 'x.lzc': FRAME });
  const [indexed, extracted] = await Promise.all([run('index x.gz -o x.lzi'), run('extract x.lzc')]);
  const note = (name, what, advice) =>
    `lzslice: note: ${name} is ${what}, and is read as it is; for its text, ${advice}\n`;
  expect(indexed).toMatchObject({ status: 0, stderr: note('x.gz', 'compressed by gzip', 'use -z') });
  expect(extracted).toMatchObject({
    status: 0,
    stderr: note('x.lzc', 'compressed by lzslice', 'pipe in lzslice decompress'),
  });
  expectSameBytes(extracted.bytes, FRAME);
  expectSameBytes((await ok('extract x.lzi')).bytes, gzipSync(TEXT));
  expect((await run('measure x.lzi')).stderr).toBe(note('x.lzi', 'a saved index', 'pipe in lzslice extract'));
  expectFailure(await run('decompress x.gz'), 1, /x.gz: is compressed by gzip; use gzip -dc/);
});

const SKIPPABLE = Uint8Array.of(0x5e, 0x2a, 0x4d, 0x18, 2, 0, 0, 0, 7, 7);

test('zstd frames, skippable frames and our own may follow each other', async () => {
  const { ok, run } = folder({ text: TEXT });
  const zstd = (await ok('compress text --format zstd')).bytes;
  expect(zstd.toString('hex', 0, 4)).toBe('28b52ffd');
  expectSameBytes(
    (await ok('decompress', join(SKIPPABLE, zstd, FRAME, zstd, SKIPPABLE))).bytes,
    join(TEXT, TEXT, TEXT),
  );
  expectFailure(await run('decompress --max-length 1K', zstd.subarray(0, 12)), 1, /declares 3000 bytes/);
  expectFailure(await run('decompress -o out', zstd.subarray(0, -1)), 1, /zstd frame at byte 0 is truncated/);
});

test('a range compressed against another comes back with --base', async () => {
  const old = randomBytes(20_000);
  const revised = old.with(10_000, old[10_000] ^ 1);
  const { ok, run } = folder({ both: join(old, revised), old });
  const command = 'compress -r 20KB: --format zstd --base :20KB';
  const deltas = await Promise.all([ok(`${command} both`), ok(command, join(old, revised))]);
  const delta = join(...deltas.map(({ bytes }) => bytes));
  expect(delta.length).toBeLessThan(400);
  expectSameBytes((await ok('decompress --base old', delta)).bytes, join(revised, revised));
  expectFailure(await run('decompress', delta), 1, /base/);
  expectFailure(await run('decompress --base old -fo old', delta), 1, /old: is the same file as the input/);
  expectFailure(await run('compress both --base :5'), 2, /--base needs --format zstd/);
});

test.each(['both', 'both.lzi', 'both -b cdawg'])(
  'a frame of %s has a checksum, unless that is declined',
  async (source) => {
    const [old, wrong] = [randomBytes(5000), randomBytes(5000, 256, 2)];
    const both = join(old, old);
    const { ok, run, list } = folder({ both, 'both.lzi': (await buildIndex(both)).save(), old, wrong });
    const command = `compress ${source} -r 5KB: --format zstd --base :5KB`;
    const [checked, bare] = [(await ok(command)).bytes, (await ok(`${command} --no-checksum`)).bytes];
    expect(checked.length - bare.length).toBe(4);
    expectFailure(await run('decompress --base wrong -o out', checked), 1, /fails its checksum.*the base is another/);
    expect(list()).not.toContain('out');
    expectSameBytes((await ok('decompress --base old', join(checked, bare))).bytes, both);
  },
);

test('zstd passes through compress and decompress before the input has ended', async () => {
  const { start } = folder();
  const [packer, unpacker] = [start('compress --format zstd'), start('decompress')];
  const text = prose(1_000_000);
  packer.stdout.pipe(unpacker.stdin);
  const result = outcome(unpacker);
  packer.stdin.write(text);
  await once(unpacker.stdout, 'data');
  packer.stdin.end();
  expect(await result).toMatchObject(SUCCESS);
  expectSameBytes((await result).bytes, text);
});
