// Reads the documents that a caller hands over, and their bytes.

import { isBinary, viewBytes } from '../../input/bytes.js';
import { discard } from '../../input/discard.js';
import { piecesOf } from '../../input/feed.js';
import { Input } from '../../input/input.js';
import { abortable } from '../../task/abort.js';
import { pauseIfDue } from '../../task/pause.js';
import { SLICE } from '../../task/steps.js';
import { TEXT_LIMIT } from '../format/rows.js';
import type { Given, Givens } from './given.js';

/** What a document or a chunk costs besides its bytes, as a part of a slice. */
export const OVERHEAD = 1 / 256;

/** As `for await`, but an abort does not wait for an iterator that has stalled. */
export async function forEach(
  documents: Givens,
  signal: AbortSignal | undefined,
  take: (document: Given) => Promise<void>,
): Promise<void> {
  const iterator = (async function* () {
    yield* documents;
  })();
  let next: Promise<IteratorResult<Given>> | undefined;
  try {
    for (;;) {
      next = iterator.next();
      const { done, value } = await abortable(next, signal);
      if (done) return;
      await take(value);
    }
  } catch (error) {
    next
      ?.then(({ value }) => {
        discard(value?.source);
        return iterator.return();
      })
      .catch(() => {});
    throw error;
  }
}

/** Gives `take` each piece, which is good until it settles. Returns the error of a source that fails on the way. */
export async function readSource(
  source: unknown,
  signal: AbortSignal | undefined,
  take: (piece: Uint8Array) => Promise<void>,
): Promise<{ error: unknown } | undefined> {
  if (typeof source === 'string' || isBinary(source)) {
    for (const piece of piecesOf(viewBytes(source), SLICE)) await take(piece);
    return undefined;
  }
  const input = new Input(source, TEXT_LIMIT);
  try {
    while (!input.ended) {
      const filling = input.fill(SLICE, () => pauseIfDue(OVERHEAD)).catch((error: unknown) => ({ error }));
      const failure = await abortable(filling, signal);
      if (failure) return failure;
      while (input.queued > 0) await take(input.take(SLICE));
    }
    return undefined;
  } finally {
    input.close();
  }
}
