// Fills a listing with what the library's search finds in one text.

import { StreamedText } from '../../grep/text/stream.js';
import type { Text } from '../../grep/text/text.js';
import { type Caveats, OPENING_BYTES } from '../caveats.js';
import { formatOf, isUnpackedByFlag } from '../formats.js';
import { PIECE_BYTES } from '../io/pieces.js';
import type { DecompressFlags, SourceFlags } from '../options.js';
import type { Listing } from './listing.js';
import type { Printer } from './printer.js';

/** What the texts of one search share. */
export interface Job {
  flags: SourceFlags & DecompressFlags;
  printer: Printer;
  caveats: Caveats;
}

/** The text of a saved index or of a document. */
interface Stored {
  name: string;
  length: number;
  text: Text;
}

async function* piecesOf({ text, length }: Stored): AsyncGenerator<Uint8Array> {
  for (let start = 0; start < length; start += PIECE_BYTES)
    yield text.read(start, Math.min(length, start + PIECE_BYTES));
}

/** What to search for it, after a look at its first bytes. If those cannot be read, the search will say so. */
export async function storedText(stored: Stored, { flags, caveats }: Job): Promise<Text> {
  const { name, length, text } = stored;
  const opening = await Promise.try(() => text.read(0, Math.min(length, OPENING_BYTES))).catch(() => new Uint8Array(0));
  const format = formatOf(opening);
  if (flags.decompress && format && isUnpackedByFlag(format)) {
    return new StreamedText((await import('../../unpack/unpack.js')).unpacked(piecesOf(stored)));
  }
  await caveats.see(name, opening).tell();
  return text;
}

/** Lines are only counted, unless they are printed or the caller `needsPlace` of the last. */
export async function* searchText(text: Text, listing: Listing, needsPlace = false): AsyncGenerator<Uint8Array> {
  const { request } = listing;
  if (request.shows !== 'lines' && !needsPlace) {
    listing.count = await request.search.count(text, request.limit);
    return;
  }
  try {
    for await (const lines of request.search.lines(text, request)) {
      // Lines cannot be numbered after a loss.
      if (request.withNumber && Number.isNaN(lines[0]?.number)) break;
      for (const line of lines) listing.addLine(line);
      if (lines.length === 0 || listing.isWorthTaking) yield* listing.take();
    }
  } catch (error) {
    yield* listing.take();
    throw error;
  }
}
