// Every kind of text gives the same lines. These run the built package, since a pool's threads cannot load TypeScript.

import { deepStrictEqual } from 'node:assert';
import { createRequire } from 'node:module';
import { expect, onTestFinished, test } from 'vitest';
import { memoryStorage, openCollection } from '../../build/esm/collection.js';
import * as portable from '../../build/esm/collection-portable.js';
import { grep, grepCount } from '../../build/esm/grep.js';
import { buildIndex, loadIndex } from '../../build/esm/index.js';
import { createPool } from '../../build/esm/pool.js';
import { join, randomBytes, SEED, utf8 } from '../support/texts.js';
import { collect, naiveGrep, unlessSlow } from './naive.js';
import { randomGrep } from './random.js';

const require = createRequire(import.meta.url);
const CASES = Number(process.env.FUZZ_CASES ?? 12);
const TEXT = randomGrep(SEED).repetitive(150_000);

/** These keep a state for long, so that symbols are entered in many. */
const STATEFUL = [/a.*b.*k$/s, /^(..)*$/su, /^[^a]*$/, /k.{9}s/i, /^$/, ''];

async function documentOf(write, library = { memoryStorage, openCollection }) {
  const storage = library.memoryStorage();
  const writer = await library.openCollection(storage, { create: true });
  await write(writer);
  return (await library.openCollection(storage)).document('text');
}

const between = (before, options) => (collection) =>
  collection.add(
    Object.entries({ before, text: TEXT, after: TEXT.subarray(9, 5000) }).map(([name, source]) => ({ name, source })),
    { threads: 1, ...options },
  );

async function appended(collection) {
  for (let start = 0, size = 1; start < TEXT.length; start += size, size = 1 + ((size * 7919) % 30_011)) {
    await collection.append('text', TEXT.subarray(start, start + size), { segmentBytes: 32_768, threads: 1 });
    await collection.append('other', 'ab\n');
  }
}

const FORMS = {
  ...Object.fromEntries(
    ['grammar', 'cdawg', 'rlbwt', 'suffix-tree'].map((backend) => [backend, () => buildIndex(TEXT, { backend })]),
  ),
  'a loaded grammar': async () => loadIndex((await buildIndex(TEXT)).save()),
  'an edited grammar': async () =>
    (await buildIndex(join(TEXT.subarray(0, 999), utf8('?'), TEXT.subarray(9999)))).replace(
      999,
      1000,
      TEXT.subarray(999, 9999),
    ),
  'an index of the CommonJS build': () => require('../../build/cjs/index.js').buildIndex(TEXT),
  'a pool': async () => {
    const pool = await createPool(await buildIndex(TEXT), { threads: 1 });
    onTestFinished(() => pool.close());
    return pool;
  },
  'a document in whole segments': () => documentOf(between(utf8('ab'), { segmentBytes: 32_768 })),
  'a document in pages': () => documentOf(between(randomBytes(900_000))),
  'a document in pages, of the portable build': () => documentOf(between(randomBytes(900_000)), portable),
  'an appended document, of the CommonJS build': () => documentOf(appended, require('../../build/cjs/collection.js')),
};

test.each(Object.keys(FORMS))('%s', async (form) => {
  const where = await FORMS[form]();
  const { next, pick, pattern } = randomGrep(SEED + form.length);
  for (let i = 0; i < CASES; i++) {
    const patterns = i < STATEFUL.length ? STATEFUL[i] : Array.from({ length: 1 + next(2) }, pattern);
    const start = next(3) ? 0 : next(TEXT.length);
    const options = {
      invert: next(4) === 0,
      all: next(2) === 0,
      start,
      end: next(3) ? undefined : start + next(TEXT.length - start),
      limit: pick([undefined, undefined, undefined, 1, 70]),
      ...(next(2) && { before: pick([0, 1, 40]), after: pick([0, 2, 40]) }),
    };
    const expected = unlessSlow(() => naiveGrep(TEXT, patterns, options));
    if (!expected) continue;
    const what = `${patterns} ${JSON.stringify(options)}`;
    expect(await grepCount(where, patterns, options), what).toBe(expected.filter(({ matches }) => matches).length);
    deepStrictEqual(await collect(grep(where, patterns, options)), expected, what);
  }
});
