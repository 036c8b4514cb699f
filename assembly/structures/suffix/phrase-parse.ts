// Cuts a level's text into phrases, from right to left, and fills the book and the seeds. O(n) time.
//
// A phrase runs from one LMS suffix through the next, so neighbours share a symbol.

import { Span } from '../../base/memory/span';
import { entryOf } from './induction';
import { listLms, typesAt, WINDOW, windowsOf } from './lms';
import { BATCH, PhraseLevel } from './phrase-level';

/** Enters the text's first phrase or its last, which equal no other. Returns 0 if the book is full. */
function appendEnd<T>(phrases: PhraseLevel, start: u32, end: u32): u32 {
  const address = Span.at<T>(phrases.level.text).address(start);
  phrases.countSymbols<T>(address, end - start, 1);
  return phrases.book.append<T>(address, end - start + u32(start === 0));
}

/** Enters the phrases that start at the first `count` positions of the batch. Returns whether they fit. */
function enterPhrases<T>(phrases: PhraseLevel, count: u32): bool {
  const text = Span.at<T>(phrases.level.text);
  const book = phrases.book;
  const batch = phrases.batch;
  const seeds = phrases.seeds;
  let end = phrases.leftmost;
  let i: u32 = 0;
  if (phrases.lmsCount === 0 && count > 0) {
    const phrase = appendEnd<T>(phrases, batch[0], end);
    if (phrase === 0) return false;
    seeds[0] = entryOf(end - 1, phrase);
    end = batch[i++];
  }
  for (; i < count; i++) {
    const start = batch[i];
    const phrase = book.intern<T>(text.address(start), end - start + 1);
    if (phrase === 0) return false;
    seeds[-i] = entryOf(end, phrase);
    end = start;
  }
  phrases.leftmost = end;
  phrases.lmsCount += count;
  return true;
}

/** One step a window. Sets `isFull` if the phrases do not fit in the book. */
export function parse<T>(phrases: PhraseLevel, from: u32, to: u32): void {
  const text = Span.at<T>(phrases.level.text);
  const batch = phrases.batch;
  const length = phrases.level.length;
  const windows = windowsOf(length);
  for (let step = from; step < to && !phrases.isFull;) {
    let count: u32 = 0;
    let types = phrases.types;
    for (; step < to && count < BATCH; step++) {
      const start = (windows - 1 - step) * WINDOW;
      types = inline.always(typesAt<T>(text, length, start, types & 1));
      count = inline.always(listLms(types, start, batch, count));
    }
    phrases.types = types;
    phrases.isFull = !enterPhrases<T>(phrases, count);
  }
  if (to < windows || phrases.isFull) return;
  const first = phrases.lmsCount === 0 ? 0 : appendEnd<T>(phrases, 0, phrases.leftmost);
  phrases.seeds[0] = entryOf(phrases.leftmost, first);
  phrases.isFull = first === 0;
}
