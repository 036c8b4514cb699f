// Finds a motif in the records of a collection, by grep's walks over their compressed form.

import { LzsliceError } from '../base/errors.js';
import type { Collection } from '../collection/collection.js';
import { Search } from '../grep/search.js';
import { textsOf } from '../grep/texts.js';
import { checkCallback, checkInteger, checkOptions, checkTaskOptions, refuseOptions } from '../input/options.js';
import { throwIfAborted } from '../task/abort.js';
import { checkCollection, fileOf, isLayout, quote } from './documents.js';
import { compileMotif, MOST_MISMATCHES, matchesOf } from './motif.js';
import type { LocateOptions, Place } from './types.js';

/** Options of other searches, with the values that say what this one does. */
const ABSENT = { ignoreCase: true, limit: Infinity, start: 0, end: Infinity, strand: undefined, name: undefined };

/** The same as `locate`, a few places at a time. An empty list says that the next may take a while. */
export async function* locateInBatches(
  collection: Collection,
  motif: string,
  options?: LocateOptions,
): AsyncGenerator<Place[]> {
  checkCollection(collection);
  refuseOptions(options, ABSENT);
  const { mismatches = 0, names, prefix } = checkOptions(options);
  const [{ signal }, onError] = [checkTaskOptions(options), checkCallback('onError', options?.onError)];
  const query = compileMotif(motif, checkInteger('mismatches', mismatches, 0, MOST_MISMATCHES));
  const texts = await textsOf(collection, { names, prefix, signal, onError });
  const search = new Search(query, signal);
  let [hasFasta, hasOthers] = [false, false];
  try {
    for (const [text, name = '', document] of texts) {
      const described = { metadata: document?.metadata };
      const isRecord = fileOf(described) !== undefined;
      if (!isRecord && names !== undefined) {
        throw new LzsliceError('NOT_FOUND', `the document ${quote(name)} is not a record of FASTA`);
      }
      if (isRecord || isLayout(described)) hasFasta = true;
      else hasOthers = true;
      if (!isRecord) continue;
      for await (const found of search.found(text)) {
        const places: Place[] = [];
        for (const { end, hits } of found) {
          for (const match of matchesOf(hits)) places.push({ name, start: end - motif.length, end, ...match });
        }
        yield places;
      }
    }
  } finally {
    search.close();
  }
  // Finding nothing in files that were added as plain bytes would mislead.
  if (hasOthers && !hasFasta) throw new LzsliceError('NOT_FOUND', 'none of the documents was added as FASTA');
}

/**
 * Every place of a motif on either strand, by records as they are stored and then by position. Every error arrives
 * through the iterator.
 */
export async function* locate(
  collection: Collection,
  motif: string,
  options?: LocateOptions,
): AsyncIterableIterator<Place> {
  for await (const places of locateInBatches(collection, motif, options)) {
    for (const place of places) {
      throwIfAborted(options?.signal);
      yield place;
    }
  }
}
