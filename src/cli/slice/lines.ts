// Turns `--lines` into bytes. Lines count as in `TextIndex.line`, and each is taken with its line end.

import type { AsyncText, Range, TextIndex } from '../../index.js';
import { errorCode } from '../../node/system-errors.js';
import type { Lines } from '../arguments.js';
import { asBuffer } from '../io/names.js';
import { LINE_END, Lookahead, PIECE_BYTES } from '../io/pieces.js';
import { formatCount } from '../render/numbers.js';

function checkLines({ first, last }: Lines, count: number): void {
  if ((last ?? first) <= count) return;
  const found = formatCount(count, 'line');
  throw new RangeError(`the lines ${first}:${last ?? ''} go past the end of the text, which has ${found}`);
}

/** It counts the lines only for a message, since that loads all of a document. */
export async function linesOfText(text: AsyncText | TextIndex, lines: Lines): Promise<Range> {
  try {
    const { start } = await text.line(lines.first);
    if (lines.last === undefined) return { start, end: text.length };
    return { start, end: Math.min(text.length, (await text.line(lines.last)).end + 1) };
  } catch (error) {
    if (errorCode(error) === 'INVALID_RANGE') checkLines(lines, await text.countLines());
    throw error;
  }
}

/** Skips to the first of the lines. The pieces fail at their end if the text has too few. */
export async function linesOfStream(
  text: AsyncIterable<Uint8Array>,
  lines: Lines,
): Promise<{ start: number; pieces: AsyncGenerator<Uint8Array> }> {
  const stream = new Lookahead(text);
  let number = 1;
  async function* through(last: number): AsyncGenerator<Uint8Array> {
    while (number <= last) {
      const piece = asBuffer(await stream.peekPiece(PIECE_BYTES));
      if (piece.length === 0) return checkLines(lines, number);
      let end = 0;
      while (number <= last && end < piece.length) {
        const lineEnd = piece.indexOf(LINE_END, end);
        end = lineEnd < 0 ? piece.length : lineEnd + 1;
        if (lineEnd >= 0) number++;
      }
      yield await stream.take(end);
    }
  }
  for await (const _ of through(lines.first - 1));
  return { start: stream.position, pieces: through(lines.last ?? Number.POSITIVE_INFINITY) };
}

/** For a text of `length` bytes that can be read again. */
export async function findLines(text: AsyncIterable<Uint8Array>, length: number, lines: Lines): Promise<Range> {
  const { start, pieces } = await linesOfStream(text, lines);
  if (lines.last === undefined) return { start, end: length };
  let end = start;
  for await (const piece of pieces) end += piece.length;
  return { start, end };
}
