// A bucket behind a cache that answers with old manifests. Its conditional writes still see the truth.

import { describe, expect, test } from 'vitest';
import { openCollection } from '../../src/collection.ts';
import { failure } from '../support/assertions.js';
import { prose } from '../support/texts.js';
import { isCommit, mockBucket } from './buckets.js';
import { contentsOf, documentsOf, hurry, SMALL_SEGMENTS, segmentsIn, text } from './support.js';

const isLook = ({ method, name }) => method === 'read' && name === 'manifest';

const [KEPT, LATER] = [text(prose(9000, 2)), text(prose(9000, 3))];

/** Enough to need pages. */
const MANY = Object.fromEntries(Array.from({ length: 1100 }, (_, i) => [`name ${i}`, '']));

/** `collection` knows only a state whose files are gone, and gets that one for its next `cache.looks` looks. */
async function outdated(looks) {
  hurry();
  const files = new Map();
  const other = await openCollection(mockBucket(files), { create: true });
  await other.add(documentsOf({ gone: prose(9000), kept: KEPT, ...MANY }), { threads: 1 });
  const old = await mockBucket(files).conditional.read('manifest');
  const cache = { looks: 0, afterCommit() {} };
  async function around(request, perform) {
    if (isLook(request) && cache.looks-- > 0) return old;
    const result = perform();
    if (isCommit(request) && result) await cache.afterCommit();
    return result;
  }
  const collection = await openCollection(mockBucket(files, around), { wait: Infinity });
  await other.remove(['gone', ...Object.keys(MANY)]);
  await other.add(documentsOf({ later: LATER }));
  await other.reclaim();
  cache.looks = looks;
  return { files, other, collection, cache };
}

const CHANGES = {
  'a small append': [(c) => c.append('kept', '!'), { kept: `${KEPT}!`, later: LATER }],
  'a large append': [(c) => c.append('kept', KEPT, SMALL_SEGMENTS), { kept: KEPT + KEPT, later: LATER }],
  'the removal of a later document': [(c) => c.remove('later'), { kept: KEPT }],
  'a reclaiming': [(c) => c.reclaim(), { kept: KEPT, later: LATER }],
};

describe.each(Object.entries(CHANGES))('%s', (_, [change, expected]) => {
  test('outlasts five old manifests', async () => {
    const { collection, other } = await outdated(5);
    await change(collection);
    await other.refresh();
    expect(await contentsOf(other)).toEqual(expected);
  });

  test('blames the store if no other comes, and changes nothing', async () => {
    const { collection, files } = await outdated(Infinity);
    const before = new Map(files);
    await expect(change(collection)).rejects.toThrow(failure('UNAVAILABLE', /keeps refusing.*a cache/));
    expect(files).toEqual(before);
  });
});

test('what the latest state lacks is still missing, and the manifest stays as it is', async () => {
  const { collection, files } = await outdated(2);
  const manifest = files.get('manifest');
  await expect(collection.remove('gone')).rejects.toThrow(failure('NOT_FOUND'));
  await collection.remove('later');
  const next = files.get('manifest');
  for (const name of segmentsIn(files.keys())) files.delete(name);
  await expect(collection.reclaim()).rejects.toThrow(failure('CORRUPT_DATA', /is missing/));
  expect(next).not.toEqual(manifest);
  expect(files.get('manifest')).toEqual(next);
});

test('a read outlasts two old manifests', async () => {
  const { collection } = await outdated(2);
  expect(text(await collection.extract('kept'))).toBe(KEPT);
});

test('a manifest that is listed and not yet served is no damage', async () => {
  const { files } = await outdated(0);
  const storage = mockBucket(files, (request, perform) => (isLook(request) ? undefined : perform()));
  await expect(openCollection(storage, { create: true })).rejects.toThrow(failure('UNAVAILABLE', /lists a manifest/));
});
