// Turns `--tail` into bytes. As for `tail -n`, a line end that closes the text starts no further line.

import type { AsyncText, Range, TextIndex } from '../../index.js';
import type { Input } from '../io/input.js';
import { asBuffer } from '../io/names.js';
import { LINE_END, PIECE_BYTES } from '../io/pieces.js';

export async function tailOfText(text: AsyncText | TextIndex, count: number): Promise<Range> {
  const { length } = text;
  if (count === 0 || length === 0) return { start: length, end: length };
  const last = await text.lineAt(length - 1);
  return { start: count < last.number ? (await text.line(last.number - count + 1)).start : 0, end: length };
}

/** Goes back through a piece over `count` line ends. Gives the offset after the last of them, or how many it lacks. */
function stepBack(piece: Uint8Array, count: number): { offset: number } | { lacking: number } {
  let [offset, lacking] = [piece.length, count];
  while (offset > 0) {
    offset = asBuffer(piece).lastIndexOf(LINE_END, offset - 1);
    if (offset >= 0 && --lacking === 0) return { offset: offset + 1 };
  }
  return { lacking };
}

/** Reads a file of `size` bytes from its end. */
export async function tailOfFile(input: Input, size: number, count: number): Promise<Range> {
  if (count === 0) return { start: size, end: size };
  for (let [end, lacking] = [size - 1, count]; end > 0; end -= PIECE_BYTES) {
    const start = Math.max(0, end - PIECE_BYTES);
    const found = stepBack(Buffer.concat(await Array.fromAsync(input.read({ start, end }))), lacking);
    if ('offset' in found) return { start: start + found.offset, end: size };
    lacking = found.lacking;
  }
  return { start: 0, end: size };
}

/** It holds the wanted lines, and at most two pieces more. */
export async function* tailOfStream(text: AsyncIterable<Uint8Array>, count: number): AsyncGenerator<Uint8Array> {
  const held: { piece: Uint8Array; ends: number }[] = [];
  let ends = 0;
  for await (const piece of text) {
    const all = piece.length + 1;
    held.push({ piece, ends: all - (stepBack(piece, all) as { lacking: number }).lacking });
    ends += held.at(-1)?.ends ?? 0;
    while (held[0] && ends - held[0].ends > count) ends -= held.shift()?.ends ?? 0;
  }
  if (count === 0) return;
  let skipped = ends - count - Number(held.at(-1)?.piece.at(-1) === LINE_END) + 1;
  for (const { piece, ends: own } of held) {
    const found = skipped > 0 && skipped <= own ? stepBack(piece, own - skipped + 1) : undefined;
    if (skipped <= own) yield piece.subarray(found && 'offset' in found ? found.offset : 0);
    skipped -= own;
  }
}
