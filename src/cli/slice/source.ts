// What a command's file argument stands for: a file, or a document of a collection.

import { withInput } from '../io/input.js';
import type { SourceFlags } from '../options.js';
import { isCollection } from '../place.js';
import type { Source } from './slice.js';

export async function withSource(
  file: string,
  flags: SourceFlags,
  work: (source: Source) => Promise<void>,
): Promise<void> {
  if (isCollection(file, flags)) return (await import('../collection/document.js')).withDocument(file, flags, work);
  const { openSlice } = await import('./open.js');
  await withInput(file, (input) =>
    work({ name: input.name, originals: [input], slice: (sliceFlags) => openSlice(input, sliceFlags) }),
  );
}
