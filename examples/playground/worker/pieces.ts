// Turns bytes into pieces to show. Factors and ranges are cut at any byte, so a UTF-8 character may be split.

import type { Range, TextIndex } from 'lzslice';
import type { Piece } from '../protocol.js';
import { characterAt } from '../utf8.js';

/** The bytes of a character after its first. */
const MAX_TAIL = 3;
/** Controls, direction overrides, zero-width and unassigned characters. A tab is harmless. */
const UNPRINTABLE = /(?!\t)[\p{C}\p{Zl}\p{Zp}]/u;

const hex = (value: number, digits: number): string => value.toString(16).toUpperCase().padStart(digits, '0');

/** The character at `offset` and its length in bytes, or the byte alone if no valid character starts there. */
function pieceAt(bytes: Uint8Array, offset: number): [Piece, number] {
  const lead = bytes[offset] as number;
  const character = characterAt(bytes, offset);
  if (!character) return [{ kind: 'escape', text: hex(lead, 2) }, 1];
  const { text, length } = character;
  if (text === '\n') return [{ kind: 'newline', text }, 1];
  if (!UNPRINTABLE.test(text)) return [{ kind: 'text', text }, length];
  return [{ kind: 'escape', text: length === 1 ? hex(lead, 2) : `U+${hex(text.codePointAt(0) as number, 4)}` }, length];
}

/** The characters that start from `start` up to `end`. The bytes around those only complete characters. */
export function toPieces(bytes: Uint8Array, start: number, end: number): Piece[] {
  const pieces: Piece[] = [];
  for (let offset = Math.max(0, start - MAX_TAIL); offset < end;) {
    const [piece, length] = pieceAt(bytes, offset);
    if (piece.kind === 'text' && offset + length > end) piece.kind = 'split';
    const last = pieces.at(-1);
    if (last?.kind === piece.kind && piece.kind === 'text') last.text += piece.text;
    else if (last?.kind === piece.kind && piece.kind === 'escape') last.text += ` ${piece.text}`;
    else if (offset >= start) pieces.push(piece);
    offset += length;
  }
  return pieces;
}

/** Reads `shown`, completing characters from `context`. Of a long one, only `edge` bytes at each end are read. */
function read(index: TextIndex, shown: Range, context: Range, edge: number): Piece[] {
  const between = (start: number, end: number): Piece[] => {
    const from = Math.max(context.start, start - MAX_TAIL);
    return toPieces(index.extract(from, Math.min(context.end, end + MAX_TAIL)), start - from, end - from);
  };
  const { start, end } = shown;
  if (end - start <= 3 * edge) return between(start, end);
  const gap: Piece = { kind: 'note', text: ` … ${(end - start - 2 * edge).toLocaleString('en')} bytes … ` };
  return [...between(start, start + edge), gap, ...between(end - edge, end)];
}

/** A factor's own bytes: those of a split character are escaped. */
export const piecesAlone = (index: TextIndex, factor: Range): Piece[] => read(index, factor, factor, 24);

/** A factor as it reads in its range. A split character is drawn in the factor that holds its first byte. */
export function piecesInContext(index: TextIndex, factor: Range, range: Range): Piece[] {
  const pieces = read(index, factor, range, 48);
  return pieces.length > 0 ? pieces : [{ kind: 'note', text: '·' }];
}
