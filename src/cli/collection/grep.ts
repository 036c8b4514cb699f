// `grep` on a collection, whose documents stand for files.

import type { Text } from '../../grep/text/text.js';
import { textsOf } from '../../grep/texts.js';
import { causeOf, Failure } from '../failure.js';
import { Listing } from '../grep/listing.js';
import { type Job, searchText, storedText } from '../grep/search.js';
import { isUrl, publicUrl } from '../io/urls.js';
import { expectDocument, withCollection } from './open.js';

/** A look at a document's first bytes may fetch a page. So it takes the first document, and a few with such names. */
const TELLING_NAME = /\.(gz|bgz|zst|xz|bz2|fa|fas|fasta|fna|faa|ffn)$/i;
const MOST_LOOKS = 16;

/** Among several files, a document's name follows its collection's. */
export function grepCollection(where: string, job: Job, isOneOfMany: boolean): Promise<void> {
  const { printer, flags } = job;
  const only = flags.document;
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
    if (only !== undefined) await expectDocument(collection, only);
    let looks = 0;
    for (const [own, name = '', document] of await textsOf(collection, { names: only, onError })) {
      const isLookedAt = flags.decompress || looks === 0 || (looks < MOST_LOOKS && TELLING_NAME.test(name));
      looks += Number(isLookedAt);
      const text = isLookedAt
        ? await storedText({ name: prefix + name, length: document?.length ?? 0, text: own }, job)
        : own;
      const listing = new Listing(printer, prefix + name, isOneOfMany || only === undefined);
      await printer.print(output, listing, searchDocument(text, name, listing));
      if (printer.isDone) return;
    }
  });
}
