import { Readable } from 'node:stream';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { buildIndex, loadIndex } from '../../src/index.ts';
import { deadline } from '../fuzz/deadline.js';
import { expectSameBytes, expectSameFactors, failure } from '../support/assertions.js';
import { naiveFactorize, SCHEMES } from '../support/reference.js';
import { join, prose, randomBytes, randomInts, revisions, SEED, utf8 } from '../support/texts.js';
import { KINDS } from './texts.js';

const EDITS = Number(process.env.FUZZ_CASES ?? 2000) / 50;

const textOf = (index) => Buffer.from(index.extract()).toString();

/** Saving copies an edited grammar symbol by symbol, so equal bytes mean the same parse. */
async function expectAsBuilt(index, text) {
  expectSameBytes(index.extract(), text);
  const fresh = await buildIndex(text);
  expectSameBytes(index.save(), fresh.save());
}

function randomRange(length, next) {
  const start = [0, length, next(length + 1), next(length + 1), Math.max(0, length - next(400))][next(5)];
  return [start, Math.min(length, start + next([1, 20, 2000, length + 1][next(4)]))];
}

/** One random edit of `from`, on its index and on its bytes. Insertions come from any of `versions`. */
async function randomEdit(from, versions, next) {
  const { index, text } = from;
  const [start, end] = randomRange(text.length, next);
  const other = versions[next(versions.length)];
  const [otherStart, otherEnd] = randomRange(other.text.length, next);
  const bytes = next(3) ? other.text.subarray(otherStart, otherEnd) : randomBytes(next(12), 3, next(99));
  const replaced = (middle) => join(text.subarray(0, start), middle, text.subarray(end));
  const kind = text.length > 300_000 ? 0 : next(8);
  if (kind === 0) return { index: index.slice(start, end), text: text.slice(start, end) };
  if (kind === 1) return { index: await index.append(bytes), text: join(text, bytes) };
  if (kind > 4) return { index: index.replace(start, end, bytes), text: replaced(bytes) };
  const part = kind === 2 ? await buildIndex(bytes) : other.index.slice(otherStart, otherEnd);
  return { index: index.replace(start, end, part), text: replaced(part.extract()) };
}

describe.each(Object.entries(KINDS))('on %s', (_, make) => {
  test('seeded edits give the bytes, the factors and the very parse of a fresh build', { timeout: 0 }, async () => {
    const next = randomInts(SEED);
    const text = make(60_000, SEED);
    const versions = [{ text, index: await buildIndex(text) }];
    for (let i = 0; i < EDITS; i++) {
      using _ = deadline(`edit ${i} of seed ${SEED}`);
      const edited = await randomEdit(versions[next(versions.length)], versions, next);
      await expectAsBuilt(edited.index, edited.text);
      const [start, end] = [next(edited.text.length + 1), edited.text.length];
      const options = { scheme: SCHEMES[next(SCHEMES.length)], strategy: ['index', 'scan', 'auto'][next(3)] };
      const stop = Math.min(end, start + 600);
      const expected = naiveFactorize(edited.text.subarray(start, stop), options.scheme);
      expectSameFactors(edited.index.factorize(start, stop, options), expected);
      if (versions.push(edited) > 5) versions.splice(1 + next(5), 1)[0].index.dispose();
    }
    for (const { index, text } of versions) expectSameBytes(index.extract(), text);
  });

  test('a text of several slices parses alike whole, appended in odd pieces, and built from its end', async () => {
    const text = make(700_000, 2);
    let [forward, backward] = [await buildIndex(''), await buildIndex('')];
    for (let start = 0, size = 1; start < text.length; start += size, size = 5 * size + 2) {
      forward = await forward.append(text.subarray(start, start + size));
      backward = backward.replace(0, 0, text.subarray(Math.max(0, text.length - start - size), text.length - start));
    }
    await expectAsBuilt(forward, text);
    await expectAsBuilt(backward, text);
  });
});

test('an edit leaves the old index as it was, and either can go first', async () => {
  for (const first of [0, 1]) {
    const old = await buildIndex('the quick brown fox');
    const both = [old, old.replace(4, 9, 'slow')];
    both[first].dispose();
    expect(textOf(both[1 - first])).toBe(['the slow brown fox', 'the quick brown fox'][first]);
  }
});

test('edits go down to the empty text, and up from it', async () => {
  const index = await buildIndex(prose(5000));
  for (const empty of [index.replace(0, 5000, ''), index.slice(70, 70), await loadIndex(index.slice(0, 0).save())]) {
    await expectAsBuilt(empty, new Uint8Array());
    expect(empty.countFactors()).toBe(0);
    await expectAsBuilt(empty.replace(0, 0, index), prose(5000));
    await expectAsBuilt(await empty.append(empty), new Uint8Array());
  }
});

test('an index that keeps its text can be edited and inserted, and its versions keep none', async () => {
  const text = revisions(200_000, 2000);
  const index = await buildIndex(text, { keepText: true });
  const twice = await index.append(index);
  index.dispose();
  await expectAsBuilt(twice, join(text, text));
  expect(twice.byteLength).toBeLessThan(text.length / 2);
});

test('a saved version holds nothing of the text that it has lost', async () => {
  const secret = randomBytes(300, 256, 7);
  const index = await buildIndex(join(randomBytes(2000), secret, randomBytes(2000, 256, 2)));
  const holdsSecret = (version) => Buffer.from(version.save()).includes(secret.subarray(100, 108));
  expect([index, index.replace(2000, 2300, '')].map(holdsSecret)).toEqual([true, false]);
});

test('appends to one index may run at once, also with other edits and with that index gone', async () => {
  const index = await buildIndex('head ');
  const tails = [prose(900_000, 1), prose(900_000, 2)];
  const edits = [];
  const onProgress = () => edits.push(edits[0].replace(0, 1, prose(3000, edits.length)).dispose());
  edits.push(index.slice());
  const appended = tails.map((tail) => index.append(Readable.from([tail]), { onProgress }));
  index.dispose();
  for (const [i, tail] of tails.entries()) await expectAsBuilt(await appended[i], join(utf8('head '), tail));
});

test('an append ends, though its store takes another edit after each of its slices', async () => {
  const tails = [prose(900_000, 1), prose(900_000, 2)];
  const inserted = Array.from({ length: 64 }, (_, i) => prose(3000, i + 1));
  onTestFinished(() => vi.restoreAllMocks());
  for (let seed = 8; seed <= 16; seed++) {
    // The clock decides where the two appends take turns.
    const next = randomInts(seed);
    let now = 0;
    vi.spyOn(Date, 'now').mockImplementation(() => (now += next(3) ? 25 : 0));
    using index = await buildIndex('head ');
    let slices = 0;
    const onProgress = () => {
      index.replace(0, 1, inserted[slices % 64]).dispose();
      expect(++slices).toBeLessThan(500);
    };
    const appended = await Promise.all(tails.map((tail) => index.append(tail, { onProgress })));
    for (const each of appended) each.dispose();
  }
});

describe('a failed edit leaves every version intact', () => {
  const text = prose(50_000);
  async function afterFailing(fail) {
    const index = await buildIndex(text);
    const edited = index.replace(0, 1, 'X');
    await fail(edited);
    expectSameBytes(index.extract(), text);
    await expectAsBuilt(edited.replace(0, 1, text.subarray(0, 1)), text);
  }

  test.each([
    [[5, 2, ''], 'INVALID_RANGE', /end must be/],
    [[0, 50_001, ''], 'INVALID_RANGE', /0 to 50000/],
    [[undefined, 1, ''], 'INVALID_RANGE', /start must be/],
    [[0, undefined, ''], 'INVALID_RANGE', /end must be/],
    [[0, 1], 'INVALID_INPUT', /found undefined/],
    [[0, 1, '\ud800'], 'INVALID_INPUT', /lone surrogate/],
  ])('replace(...%j)', (args, code, message) =>
    afterFailing((index) => expect(() => index.replace(...args)).toThrow(failure(code, message))),
  );

  test('a disposed replacement', () =>
    afterFailing(async (index) => {
      const gone = await buildIndex('gone');
      gone.dispose();
      expect(() => index.replace(0, 0, gone)).toThrow(failure('DISPOSED'));
      await expect(gone.append('more')).rejects.toThrow(failure('DISPOSED'));
    }));

  test('a result past the limit of length', () =>
    afterFailing(async (index) => {
      let long = index;
      while (long.length < 2 ** 31) long = await long.append(long);
      await expect(long.append(long)).rejects.toThrow(failure('TOO_LARGE', /limit is 4294967294/));
      const longest = await long.append(long.slice(0, 2 ** 32 - 2 - long.length));
      expect(() => longest.replace(7, 7, 'x')).toThrow(failure('TOO_LARGE', /limit is 4294967294/));
      await expect(longest.append(new Blob(['x']).stream())).rejects.toThrow(failure('TOO_LARGE', /holds 4294967294/));
      expect(textOf(longest.replace(longest.length - 3, longest.length, 'end').slice(longest.length - 3))).toBe('end');
    }));

  test('an abort', () =>
    afterFailing(async (index) => {
      const controller = new AbortController();
      const options = { signal: controller.signal, onProgress: () => controller.abort('enough') };
      await expect(index.append(prose(600_000, 2), options)).rejects.toBe('enough');
      await expect(index.append(index, options)).rejects.toBe('enough');
    }));

  test('a source that fails', () =>
    afterFailing(async (index) => {
      async function* source() {
        yield prose(1_400_000, 2);
        throw new Error('cut off');
      }
      await expect(index.append(source())).rejects.toThrow('cut off');
    }));
});

test.each(['cdawg', 'rlbwt', 'suffix-tree'])(
  'the %s backend answers UNSUPPORTED, and says what to use',
  async (backend) => {
    const [index, grammar] = [await buildIndex('babac', { backend }), await buildIndex('babac')];
    const unsupported = failure('UNSUPPORTED', /backend 'grammar'/);
    expect(() => index.replace(0, 1, 'x')).toThrow(unsupported);
    expect(() => index.slice(1)).toThrow(unsupported);
    expect(() => grammar.replace(0, 0, index)).toThrow(unsupported);
    const stream = Readable.from([utf8('x')]);
    await expect(index.append(stream)).rejects.toThrow(unsupported);
    expect(stream.destroyed).toBe(true);
  },
);
