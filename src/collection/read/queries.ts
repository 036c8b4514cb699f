// Queries on a document's range. One that lies in a single segment is asked as `withRange` sees fit. Any other is asked
// of a new index of just that range, which is by definition the right answer.

import { checkCompress } from '../../api/compress-range.js';
import type { Factorization } from '../../api/factorization.js';
import { compressInSlices, countFactorsInSlices, factorizeInSlices, profileInSlices } from '../../api/in-slices.js';
import type { TextIndex } from '../../api/text-index.js';
import type { ProfileOptions, QueryOptions, Range } from '../../base/types.js';
import { checkOptions, checkRange } from '../../input/options.js';
import { checkProfile, checkQuery } from '../../input/queries.js';
import { newProfile } from '../../wasm/queries.js';
import { Tail } from '../format/tail.js';
import { keyOfName } from '../names.js';
import type { DocumentCompressOptions } from '../types.js';
import { copyOf, onCopy, withRange } from './indexes.js';
import { DocumentReader } from './reader.js';

/** A range and options as the user gave them. */
export type Arguments<Options> = [start: number | undefined, end: number | undefined, options: Options | undefined];

type Ask<Query, Answer> = (index: TextIndex, query: Query, signal: AbortSignal | undefined) => Promise<Answer>;

async function answer<Query extends Range, Answer extends object | number>(
  document: DocumentReader,
  query: Query,
  ask: Ask<Query, Answer>,
): Promise<Answer> {
  const { signal } = document;
  const { start, end } = query;
  const inSegment =
    start < end &&
    (await document.atPiece<Answer | false>(start, ({ holder, shift, end: last }) => {
      if (end > last || holder instanceof Tail) return false;
      return withRange(document, holder, { start: start + shift, end: end + shift }, (index, origin) =>
        ask(index, { ...query, start: start + shift - origin, end: end + shift - origin }, signal),
      );
    }));
  if (inSegment !== false) return inSegment;
  return onCopy(copyOf(document, query), (index) => ask(index, { ...query, start: 0, end: index.length }, signal));
}

export function factorize(
  document: DocumentReader,
  [start, end, options]: Arguments<QueryOptions>,
): Promise<Factorization> {
  return answer(document, checkQuery(checkRange(document.length, start, end), options, 'lz78'), factorizeInSlices);
}

export function countFactors(
  document: DocumentReader,
  [start, end, options]: Arguments<QueryOptions>,
): Promise<number> {
  return answer(document, checkQuery(checkRange(document.length, start, end), options, 'lz78'), countFactorsInSlices);
}

/** A base and the range are copied wherever they lie, so that the frame depends on their bytes alone. */
export async function compress(
  document: DocumentReader,
  [start, end, options]: Arguments<DocumentCompressOptions>,
): Promise<Uint8Array<ArrayBuffer>> {
  const { view, signal } = document;
  const { base, ...others } = checkOptions(options);
  const isName = typeof base === 'string';
  const query = checkCompress(document.length, start, end, { ...others, base: isName ? { start: 0, end: 0 } : base });
  if (!query.base) return answer(document, query, compressInSlices);
  const other = isName && (await DocumentReader.open(view, keyOfName(base), signal));
  const before = other ? { document: other, start: 0, end: other.length } : { document, ...query.base };
  const size = before.end - before.start;
  return onCopy(copyOf(document, query, before), (index) =>
    compressInSlices(index, { ...query, base: { start: 0, end: size }, start: size, end: index.length }, signal),
  );
}

/** Takes the windows piece by piece, so that only those which cross a boundary are copied. */
export async function profile(document: DocumentReader, options: ProfileOptions): Promise<Uint32Array> {
  const query = checkProfile(document.length, options);
  const { window, step } = query;
  const windowsIn = (start: number, end: number): number => Math.max(0, Math.floor((end - start - window) / step) + 1);
  const counts = newProfile(query);
  const total = counts.length;
  for (let done = 0; done < total;) {
    const start = query.start + done * step;
    const boundary = await document.atPiece(start, ({ end }) => end);
    const count = Math.min(total - done, windowsIn(start, boundary) || Math.ceil((boundary - start) / step));
    const end = start + (count - 1) * step + window;
    counts.set(await answer(document, { ...query, start, end }, profileInSlices), done);
    done += count;
  }
  return counts;
}
