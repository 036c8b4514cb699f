// One document of a collection as the source of a query.

import type { Collection } from '../../collection.js';
import { EXIT, Failure } from '../failure.js';
import { closeRange } from '../io/input.js';
import type { SourceFlags } from '../options.js';
import { extractPieces, indexedSlice, type Queries } from '../slice/indexed.js';
import { findLines } from '../slice/lines.js';
import type { Slice, SliceFlags, Source } from '../slice/slice.js';
import { findDocument, withCollection } from './open.js';

export function queriesOf(collection: Collection, name: string): Queries {
  return {
    factorize: (start, end, options) => collection.factorize(name, start, end, options),
    extract: (start, end) => collection.extract(name, start, end),
    profile: (options) => collection.profile(name, options),
  };
}

async function documentSlice(collection: Collection, name: string, flags: SliceFlags): Promise<Slice> {
  const { range = { start: 0 }, lines, base, backend = 'auto' } = flags;
  if (backend !== 'auto' && backend !== 'grammar') {
    throw new Failure(`a collection has the grammar backend, and --backend is ${backend}`, EXIT.usage);
  }
  const { length } = await findDocument(collection, name);
  if (base !== undefined) await findDocument(collection, base);
  const queries = queriesOf(collection, name);
  const closed = lines
    ? await findLines(extractPieces(queries, { start: 0, end: length }), length, lines)
    : closeRange(range, length);
  return {
    ...indexedSlice(queries, closed, 'collection'),
    async *compress(options) {
      yield collection.compress(name, closed.start, closed.end, { ...options, base });
    },
  };
}

export function withDocument(
  where: string,
  { document }: SourceFlags,
  work: (source: Source) => Promise<void>,
): Promise<void> {
  return withCollection(where, {}, (collection, originals) => {
    if (document === undefined) {
      throw new Failure(`${where}: is a collection; choose one of its documents with --document`, EXIT.usage);
    }
    return work({ name: document, originals, slice: (flags) => documentSlice(collection, document, flags) });
  });
}
