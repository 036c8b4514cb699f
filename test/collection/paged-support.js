// What the tests of paged segments share.

import { Files } from '../../src/collection/read/files.ts';
import { Snapshot } from '../../src/collection/read/snapshot.ts';
import { openCollection } from '../../src/collection.ts';
import { join, periodic, prose, randomBytes, randomInts, revisions } from '../support/texts.js';

export const inLines = (text) => text.map((byte) => (byte === 98 ? 10 : byte));

/** Lines of a few kinds, each with new digits. Their leaves are new and old in turn. */
export function logLines(length, seed = 1) {
  const next = randomInts(seed);
  const kinds = Array.from({ length: 300 }, (_, i) => Buffer.from(prose(400, seed * 1000 + i)).toString());
  const lines = [];
  for (let size = 0; size < length; size += lines.at(-1).length) {
    lines.push(`${next(1e9)} ${kinds[next(1 + Math.floor((kinds.length * size) / length))]} ${next(1e9)}\n`);
  }
  return new Uint8Array(Buffer.from(lines.join('').slice(0, length)));
}

/** It has every kind of span, pages that compress and pages that do not, and several pages of spans. */
export const mixture = () =>
  join(
    inLines(prose(1_500_000)),
    new Uint8Array(300_000),
    logLines(3_000_000),
    periodic(70_000, 'one line\n'),
    randomBytes(400_000),
    periodic(5000, '\n'),
    inLines(revisions(1_500_000, 20_000, 2)),
    periodic(30_001, 'abc'),
  );

export async function segmentRows(files) {
  const reader = new Files({ read: async (name) => files.get(name) }, 2 ** 20);
  return new Snapshot(reader, await reader.manifest(), undefined).segments.rows();
}

/**
 * A new reader, and its requests. Each has its `round`: one more than the highest that was answered before it was sent.
 * `before` may delay or fail one.
 */
export async function metered(files, options, before = () => {}) {
  const requests = [];
  let answered = 0;
  async function readRange(name, range, { signal }) {
    const bytes = files.get(name)?.subarray(range?.start, range?.end);
    const request = { name, range, signal, size: bytes?.length ?? 0, round: answered + 1 };
    requests.push(request);
    await before(request);
    await new Promise((resolve) => setTimeout(resolve, 2));
    answered = Math.max(answered, request.round);
    return bytes;
  }
  const storage = { read: (name, options) => readRange(name, undefined, options), readRange };
  const cost = () => ({
    bytes: requests.reduce((sum, { size }) => sum + size, 0),
    requests: requests.length,
    rounds: answered,
  });
  return { collection: await openCollection(storage, options), requests, cost };
}
