// Texts and ranges for the tests of zstd frames, here and against the real zstd, and a reader of a frame's outline.

import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import * as texts from '../support/texts.js';

export const BLOCK = 128 * 1024;
export const WINDOW = 8 * 1024 * 1024;

export const ZSTD = { format: 'zstd' };
export const CHECKED = { ...ZSTD, checksum: true };
export const UNCHECKED = { ...ZSTD, checksum: false };

/** Bytes whose frequencies fall by half from one to the next, so that Huffman's own codes would be too long. */
export function skewed(length, seed = 1) {
  const next = texts.randomInts(seed);
  return new Uint8Array(length).map(() => 255 - Math.clz32(next(2 ** 32)));
}

/** Revisions that insert, delete and move text. `ranges` says where each one lies. */
export function history(count, documentLength, seed = 1) {
  const next = texts.randomInts(seed);
  const words = texts.prose(documentLength + 100 * count, seed);
  const documents = [words.subarray(0, documentLength)];
  for (let i = 1; i < count; i++) {
    const old = documents.at(-1);
    const [at, from] = [next(old.length), next(old.length)];
    const fresh = words.subarray(documentLength + 100 * i).subarray(0, next(100));
    const inserted = next(4) ? fresh : old.subarray(from, from + next(2000));
    documents.push(texts.join(old.subarray(0, at), inserted, old.subarray(at + next(2) * next(200))));
  }
  let end = 0;
  const ranges = documents.map(({ length }) => {
    end += length;
    return { start: end - length, end };
  });
  return { text: texts.join(...documents), ranges };
}

/** A random base of 7 MiB, and the same after `shift` new bytes. Its copies then lie about a window from their source. */
export function shifted(shift) {
  const base = texts.randomBytes(7 * 2 ** 20);
  return { base, text: texts.join(texts.randomBytes(shift, 256, 2), base) };
}

export const TEXTS = {
  prose: () => texts.prose(3 * BLOCK),
  'random bytes': () => texts.randomBytes(3 * BLOCK),
  'four letters': () => texts.randomBytes(3 * BLOCK, 4),
  'skewed bytes': () => skewed(3 * BLOCK),
  'one letter': () => texts.periodic(3 * BLOCK, 'a'),
  'a period': () => texts.periodic(3 * BLOCK, 'abcdefg'),
  'runs of zeros': () => texts.padded(3 * BLOCK, 3000),
  'the Fibonacci word': () => texts.fibonacci(3 * BLOCK),
  revisions: () => history(100, 4000).text,
  'revisions of random bytes between prose': () => {
    const noise = texts.randomBytes(BLOCK + 5000);
    return texts.join(texts.prose(9000), noise, texts.prose(9000, 2), noise.subarray(77), texts.prose(BLOCK));
  },
};

/** The lengths at which a header changes its form, or a block ends. */
export const LENGTHS = [0, 1, 2, 3, 31, 32, 255, 256, 1023, 1024, 4095, 4096, 16_383, 16_384, 65_791, 65_792].concat(
  [-1, 0, 1, 2, 3].map((more) => BLOCK + more),
  2 * BLOCK,
);

/** A range whose length is of any magnitude. */
export function randomRange(next, length) {
  const start = next(length + 1);
  return { start, end: start + next(Math.min(length - start, 2 ** (6 + next(14))) + 1) };
}

/** What a frame's headers say, by RFC 8878. It must be one of ours, which name no dictionary. */
export function outline(frame) {
  const bytes = Buffer.from(frame);
  const flags = bytes[4];
  const isSingleSegment = (flags & 0x20) !== 0;
  let offset = isSingleSegment ? 5 : 6;
  const sizeBytes = flags >> 5 === 0 ? 0 : 1 << (flags >> 6);
  const contentSize = sizeBytes ? bytes.readUIntLE(offset, sizeBytes) + (sizeBytes === 2 ? 256 : 0) : undefined;
  const hasChecksum = (flags & 4) !== 0;
  const window = isSingleSegment ? contentSize : 2 ** (7 + (bytes[5] >> 3)) * (8 + (bytes[5] & 7));
  const blocks = [];
  for (offset += sizeBytes; offset < bytes.length - (hasChecksum ? 4 : 0);) {
    const header = bytes.readUIntLE(offset, 3);
    const type = ['raw', 'run', 'compressed'][(header >> 1) & 3];
    blocks.push(type);
    offset += 3 + (type === 'run' ? 1 : header >> 3);
  }
  return { contentSize, window, hasChecksum, blocks };
}

/** The content of each frame in test/fixtures/zstd, and the flags with which zstd 1.5.4 wrote it from a pipe. */
export const FIXTURES = {
  'fast.zst': { flags: ['--fast=3'], content: texts.prose(1500) },
  'skewed.zst': { flags: ['-1'], content: skewed(3000) },
  'small-blocks.zst': {
    flags: ['-19', '--zstd=wlog=10'],
    content: texts.join(texts.prose(5000), texts.padded(3000, 40)),
  },
  'unchecked.zst': { flags: ['-7', '--no-check'], content: history(30, 3000).text },
};

export const readFixture = (name) => readFileSync(new URL(`../fixtures/zstd/${name}`, import.meta.url));

/** The 40 bytes that open a `dcz` body (RFC 9842). */
export const dczHeader = (base) =>
  Buffer.concat([Buffer.from('5e2a4d1820000000', 'hex'), createHash('sha256').update(base).digest()]);

/** The bytes in chunks of one size, or of the sizes that a function gives. */
export function* chunked(bytes, size = 65_536) {
  for (let from = 0, to = 0; from < bytes.length; from = to) {
    to += typeof size === 'function' ? size() : size;
    yield bytes.subarray(from, to);
  }
}

/** All that a transform stream gives for these chunks, and the error that it then fails with, if any. */
export async function outcomeOf(stream, chunks) {
  const pieces = [];
  try {
    for await (const piece of ReadableStream.from(chunks).pipeThrough(stream)) pieces.push(piece);
    return { bytes: Buffer.concat(pieces) };
  } catch (error) {
    return { bytes: Buffer.concat(pieces), error };
  }
}

export async function through(stream, chunks) {
  const { bytes, error } = await outcomeOf(stream, chunks);
  if (error) throw error;
  return bytes;
}

/** Damages a frame after its magic, most often near its start, where the codes are described. */
export function mutateFrame(frame, next) {
  let bytes = Buffer.from(frame);
  const anywhere = () => 4 + next(Math.min(bytes.length - 4, next(2) ? 80 : bytes.length));
  for (let count = next(3) ? 1 : 2 + next(4); count > 0; count--) {
    const [offset, kind] = [anywhere(), next(10)];
    if (kind < 5) bytes[offset] ^= 1 << next(8);
    else if (kind < 7) bytes[offset] = next(256);
    else if (kind < 8) bytes.fill(255 * next(2), offset, Math.min(bytes.length, offset + 1 + next(8)));
    else if (kind < 9) bytes.copy(bytes, offset, anywhere());
    else bytes = Buffer.concat([bytes.subarray(0, offset), bytes.subarray(anywhere())]);
  }
  return bytes;
}
