// Scans a document of which some parts may be lost. What is left of a line on either side of a loss counts as a line.

import type { Collection, Document } from '../../collection.js';
import type { Listing, Request } from '../grep/listing.js';
import { scanText } from '../grep/scan.js';
import { LINE_END, PIECE_BYTES } from '../io/pieces.js';

export type OnLoss = (error: unknown, name: string) => void;

/** Where the document can be read again after the byte at `lost`, without passing over a match. */
async function endOfLoss(
  collection: Collection,
  document: Document,
  lost: number,
  { patterns, matchesAll }: Request,
  onError: OnLoss,
): Promise<number> {
  let [low, high] = [lost, document.length];
  for (const pattern of matchesAll ? [...patterns, Uint8Array.of(LINE_END)] : patterns) {
    const matches = collection.search(pattern, { names: document.name, start: lost + 1, limit: 1, onError });
    for await (const { position } of matches) high = Math.min(high, position);
  }
  while (high < document.length && high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (await document.extract(middle, middle + 1).catch(() => undefined)) high = middle;
    else low = middle;
  }
  return high;
}

/** Lines cannot be numbered after a loss, so a search that prints their numbers ends there. */
export async function* scanAroundLosses(
  collection: Collection,
  document: Document,
  listing: Listing,
  onLoss: OnLoss,
): AsyncGenerator<Uint8Array> {
  const { request } = listing;
  let at = 0;
  async function* untilLoss(): AsyncGenerator<Uint8Array> {
    try {
      // For a short document a stream costs more than the bytes, but only a stream gives those before a loss.
      const rest = document.length - at <= PIECE_BYTES && (await document.extract(at).catch(() => undefined));
      for await (const piece of rest ? [rest] : document.stream(at)) {
        at += piece.length;
        yield piece;
      }
    } catch (error) {
      onLoss(error, document.name);
    }
  }
  while (at < document.length) {
    yield* scanText(untilLoss(), listing, at);
    if (at === document.length || listing.isComplete || request.withNumber) return;
    at = await endOfLoss(collection, document, at, request, onLoss);
  }
}
