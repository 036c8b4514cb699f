// One document of a collection as the source of a query.

import type { Collection } from '../../collection.js';
import { EXIT, Failure } from '../failure.js';
import type { SourceFlags } from '../options.js';
import type { Slice, SliceFlags, Source } from '../slice/slice.js';
import { textSlice } from '../slice/text.js';
import { findDocument, withCollection } from './open.js';

async function documentSlice(collection: Collection, name: string, flags: SliceFlags): Promise<Slice> {
  const { backend = 'auto' } = flags;
  const base = typeof flags.base === 'string' ? flags.base : undefined;
  if (backend !== 'auto' && backend !== 'grammar') {
    throw new Failure(`a collection has the grammar backend, and --backend is ${backend}`, EXIT.usage);
  }
  const document = await findDocument(collection, name);
  if (base !== undefined) await findDocument(collection, base);
  return textSlice(document, flags, 'collection', ({ start, end }, options) =>
    document.compress(start, end, { ...options, base }),
  );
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
