import { expect, test } from 'vitest';
import { Files } from '../../src/collection/read/files.ts';
import { View } from '../../src/collection/read/view.ts';
import { committerOf } from '../../src/collection/write/committer.ts';
import { withDraft } from '../../src/collection/write/draft.ts';
import { memoryStorage, openCollection } from '../../src/collection.ts';
import { buildIndex } from '../../src/index.ts';
import { text } from './support.js';

const LINE = 'a line, no more\n';
const HALF = 2 ** 31;

/** Writes a document of three segments of 2 GiB, which are made by doubling rather than read. */
async function writeLines(storage) {
  let index = await buildIndex(LINE);
  while (index.length < HALF) index = await index.append(index);
  const files = new Files(storage, 0);
  await committerOf(new View(files, await files.manifest())).transact({ wait: 0 }, (transaction) =>
    withDraft(transaction, { segmentBytes: 1024 }, async (draft) => {
      for (const _ of [1, 2, 3])
        await draft.packer.addSegment({ length: HALF, directoryBytes: 0, saved: index.save() });
      draft.place({ key: 'log', stamp: 0, metadata: '' }, [draft.claim(3 * HALF)]);
      await draft.install(transaction);
    }),
  );
}

test('a document of 6 GiB is appended to, searched and read by lines', async () => {
  const storage = memoryStorage();
  const collection = await openCollection(storage, { create: true });
  await writeLines(storage);
  expect(await collection.append('log', 'the end')).toEqual({ length: 3 * HALF + 7 });
  const document = await collection.document('log');
  const lines = (3 * HALF) / LINE.length;
  expect(await document.countLines()).toBe(lines + 1);
  expect(await document.line(lines + 1)).toEqual({ number: lines + 1, start: 3 * HALF, end: 3 * HALF + 7 });
  expect(await document.lineAt(2 * HALF + 1)).toEqual({ number: 2 ** 28 + 1, start: 2 * HALF, end: 2 * HALF + 15 });
  expect(await document.countMatches('more\na')).toBe(lines - 1);
  expect(await document.findMatches('\nthe')).toEqual(Float64Array.of(3 * HALF - 1));
  const across = await document.findMatches('\na', { start: 2 * HALF - 20, limit: 3 });
  expect([...across]).toEqual([2 * HALF - 17, 2 * HALF - 1, 2 * HALF + 15]);
  expect(text(await document.extract(3 * HALF - 5))).toBe('more\nthe end');
});
