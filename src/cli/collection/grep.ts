// `grep` on a collection, whose documents stand for files.

import type { Text } from '../../grep/text/text.js';
import { textsOf } from '../../grep/texts.js';
import { causeOf, Failure } from '../failure.js';
import { Listing } from '../grep/listing.js';
import type { Printer } from '../grep/printer.js';
import { searchText } from '../grep/search.js';
import { isUrl, publicUrl } from '../io/urls.js';
import { findDocument, withCollection } from './open.js';

/** Among several files, a document's name follows its collection's. */
export function grepCollection(
  where: string,
  printer: Printer,
  only: string | undefined,
  isOneOfMany: boolean,
): Promise<void> {
  const prefix = isOneOfMany ? `${(isUrl(where) ? publicUrl(where) : where).replace(/\/+$/, '')}/` : '';
  function onError(error: unknown, name: string): void {
    printer.fail(new Failure(`${where}: cannot search all of ${name}: ${causeOf(error)}`));
  }
  async function* searchDocument(text: Text, name: string, listing: Listing): AsyncGenerator<Uint8Array> {
    try {
      yield* searchText(text, listing);
    } catch (error) {
      onError(error, name);
    }
  }
  return withCollection(where, {}, async (collection, originals) => {
    const output = printer.outputFor(originals);
    if (only !== undefined) await findDocument(collection, only);
    for (const [text, name = ''] of await textsOf(collection, { names: only, onError })) {
      const listing = new Listing(printer, prefix + name, isOneOfMany || only === undefined);
      await printer.print(output, listing, searchDocument(text, name, listing));
      if (printer.isDone) return;
    }
  });
}
