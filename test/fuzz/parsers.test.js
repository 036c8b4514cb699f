// Mutates saved indexes and compressed bytes, repairs the checksum, and allows only an answer or an LzsliceError.

import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { buildIndex, compress, decompress, loadIndex, SuffixIndex } from '../../src/index.ts';
import { costOf } from '../../src/inspect.ts';
import { workspaces } from '../../src/wasm/kernels.ts';
import { doubled, format1, format2, misshapen } from '../grammar/forge.js';
import { BACKENDS } from '../support/assertions.js';
import { withChecksum } from '../support/checksum.js';
import { SCHEMES } from '../support/reference.js';
import * as texts from '../support/texts.js';
import { answers, CASES, mutate, NO_TIMEOUT, SEED } from './mutate.js';

const TEXTS = [
  new Uint8Array(),
  texts.utf8('babac'),
  texts.periodic(300, 'a'),
  texts.padded(2000, 300),
  texts.fibonacci(20_000),
  texts.revisions(3000, 60),
  texts.randomBytes(200, 4),
];

/** What the neighbouring indexes repeat. */
const SECRET = Buffer.from('a5c3e197', 'hex');

function exercise(index, next) {
  const start = next(index.length + 1);
  const end = Math.min(index.length, start + 3000);
  const outputs = [index.extract(start, end), index.save()];
  for (const strategy of ['index', 'scan', 'auto']) {
    const options = { scheme: SCHEMES[next(SCHEMES.length)], strategy };
    const { scratchBytes } = costOf(index, () => outputs.push(index.factorize(start, end, options).decode()));
    expect(scratchBytes).toBeLessThan(2 ** 21);
    expect(outputs.at(-1).length).toBe(end - start);
  }
  if (index instanceof SuffixIndex) expect(index.suffixRange(start, end).end).toBeLessThanOrEqual(index.length);
  else {
    const part = index.slice(start, end);
    const edited = index.replace(start, end, part);
    part.dispose();
    outputs.push(edited.extract(start, end), edited.save());
    edited.dispose();
  }
  if (start < end) index.findMatches(outputs[0].subarray(0, 1 + next(400)), { start, end });
  expect(index.lineAt(start).number).toBeGreaterThan(0);
  return outputs;
}

async function savedFiles(backend) {
  const files = [];
  for (const text of TEXTS) {
    for (const keepText of [false, true]) files.push((await buildIndex(text, { backend, keepText })).save());
  }
  return files;
}

const fixture = (path) => readFileSync(new URL(`../fixtures/${path}`, import.meta.url));

/** The forged files have no compressed streams, so a mutation reaches the rules and is not stopped by zstd. */
const FILES = {
  ...Object.fromEntries(BACKENDS.map((backend) => [backend, () => savedFiles(backend)])),
  'tokenized or forged grammar': async () => [
    (await buildIndex(texts.prose(9000).map((byte) => byte & 7))).save(),
    fixture('format-2/grammar.lzi'),
    format2(misshapen(6)),
    format2([{ of: ['one', 'two', 'one'], copies: 700 }, 'three', doubled('two', 9)]),
  ],
  'format 1 grammar': () => [
    fixture('format-1/grammar.lzi'),
    fixture('format-1/grammar-with-text.lzi'),
    format1(misshapen(8)),
  ],
};

test.each(Object.keys(FILES))(
  'a mutated %s index never traps, hangs, balloons or reads its neighbours',
  NO_TIMEOUT,
  async (kind) => {
    const next = texts.randomInts(SEED);
    const files = await FILES[kind]();
    const secret = () => buildIndex(texts.periodic(5000, SECRET), { keepText: true });
    const below = await secret();
    let loaded = 0;
    for (let i = 0; i < CASES; i++) {
      const mutated = mutate(files[next(files.length)], next, 8);
      // Keep the declared size true half the time, so that resized structures get past the header.
      if (mutated.length > 24 && next(2)) {
        mutated.writeInt32LE((mutated.length - 24 - (mutated[10] ? mutated.readUInt32LE(12) : 0)) | 0, 16);
      }
      const file = withChecksum(mutated);
      loaded += await answers(async () => {
        const index = await loadIndex(file);
        const above = await secret();
        try {
          for (const output of exercise(index, next)) expect(Buffer.from(output).includes(SECRET)).toBe(false);
        } finally {
          index.dispose();
          above.dispose();
        }
      }, file);
      expect(workspaces.use(({ memory }) => memory.buffer.byteLength)).toBeLessThan(2 ** 23);
    }
    expect(below.extract()).toEqual(texts.periodic(5000, SECRET));
    expect(loaded).toBeGreaterThan(CASES / 20);
    expect(loaded).toBeLessThan(CASES);
  },
);

test('mutated compressed bytes never trap, hang, or yield bytes of an earlier call', NO_TIMEOUT, async () => {
  const next = texts.randomInts(SEED);
  const files = TEXTS.flatMap((text) => SCHEMES.map((scheme) => compress(text, { scheme })));
  const secret = compress(texts.periodic(30_000, SECRET));
  let decoded = 0;
  for (let i = 0; i < 5 * CASES; i++) {
    const file = withChecksum(mutate(files[next(files.length)], next, 5));
    decoded += await answers(() => {
      const first = decompress(file, { maxLength: 30_000 });
      // Stale bytes would make the answer depend on what was decoded before.
      decompress(secret);
      expect(Buffer.compare(decompress(file), first)).toBe(0);
      expect(first.length).toBeLessThanOrEqual(30_000);
    }, file);
  }
  expect(decoded).toBeGreaterThan(CASES / 10);
  expect(decoded).toBeLessThan(5 * CASES);
});
