// Counts and lists the matches in one document.

import { countMatchesInSlices } from '../../api/search-in-slices.js';
import { allocating } from '../../base/errors.js';
import { checkMatchCount, MAX_MATCHES, type Search } from '../../search/options.js';
import { pauseIfDue } from '../../task/pause.js';
import { type Batch, Finder } from './finder.js';
import { withRange } from './indexes.js';
import type { DocumentReader } from './reader.js';

/** A longer answer is counted before it is listed, so that one which is too long is refused at once. */
const FIRST_LIMIT = 2 ** 20;

export async function countMatches(document: DocumentReader, request: Search): Promise<number> {
  const { pattern, start, end, limit } = request;
  const finder = new Finder(request);
  let count = 0;
  for (let from = start; end - from >= pattern.length && count < limit; await pauseIfDue()) {
    const [inside, cut] = await document.atPiece(from, async ({ holder, shift, end: last }) => {
      const stop = Math.min(end, last);
      const search = (origin: number): Search => ({
        ...{ ...request, limit: limit - count },
        ...{ start: from + shift - origin, end: stop + shift - origin },
      });
      const found = await withRange(document, holder, search(0), (index, origin) =>
        countMatchesInSlices(index, search(origin), document.signal),
      );
      return [found, stop] as const;
    });
    count +=
      inside + (await finder.across(document, { start: Math.max(from, cut - pattern.length + 1), end }, cut)).length;
    from = cut;
  }
  return Math.min(count, limit);
}

export async function findMatches(
  document: DocumentReader,
  search: Search,
): Promise<Uint32Array<ArrayBuffer> | Float64Array<ArrayBuffer>> {
  const { pattern, start, end, limit } = search;
  const finder = new Finder(search);
  const batches: Batch[] = [];
  let [count, wanted] = [0, Math.min(limit, FIRST_LIMIT)];
  for (let from = start; end - from >= pattern.length && count < wanted; await pauseIfDue()) {
    const batch = await finder.next(document, { start: from, end }, wanted - count);
    batches.push(batch);
    count += batch.positions.length;
    from = batch.end;
    if (count < wanted || wanted === limit) continue;
    if (limit > MAX_MATCHES) checkMatchCount(await countMatches(document, search));
    wanted = limit;
  }
  const Positions = document.length > 2 ** 32 ? Float64Array : Uint32Array;
  const all = allocating(8 * count, () => new Positions(Math.min(count, limit)));
  let next = 0;
  for (const { positions, shift } of batches) {
    for (let i = 0; i < positions.length && next < all.length; i++) {
      all[next++] = (positions[i] as number) - shift;
      if (next % FIRST_LIMIT === 0) await pauseIfDue();
    }
  }
  return all;
}
