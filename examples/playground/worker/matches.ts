// Lists matches, and shows each between the bytes beside it, as far as its line goes.

import type { Range } from 'lzslice';
import { MATCHES_PER_PAGE, type MatchPage, type ShownMatch } from '../protocol.js';
import { toPieces } from './pieces.js';

/** What the list of matches shows of the line. */
const BYTES_BEFORE = 32;
const BYTES_AFTER = 48;
/** A picked match shows its line up to this many bytes on either side. */
export const LINE_REACH = 2048;
const LINE_END = 10;
/** The matches of a collection or of a regular expression are counted only by listing them. */
export const MAX_LISTED = 10_000;

export interface Found extends Range {
  /** In a collection, its document. */
  name: string | undefined;
}

export async function listMatches(
  found: AsyncIterable<Found>,
  page: number,
  show: (match: Found) => ShownMatch | Promise<ShownMatch>,
): Promise<MatchPage> {
  const all: Found[] = [];
  for await (const match of found) if (all.push(match) > MAX_LISTED) break;
  const matches = await Promise.all(all.slice(page * MATCHES_PER_PAGE, (page + 1) * MATCHES_PER_PAGE).map(show));
  return { matches, listed: Math.min(all.length, MAX_LISTED), capped: all.length > MAX_LISTED };
}

/** The range whose bytes `showMatch` needs, in a text of this length. */
export const around = ({ start, end }: Range, length: number): Range => ({
  start: Math.max(0, start - LINE_REACH),
  end: Math.min(length, end + LINE_REACH),
});

export function showMatch(match: Range, bytes: Uint8Array): ShownMatch {
  const start = Math.min(match.start, LINE_REACH);
  const end = start + match.end - match.start;
  const lineStart = bytes.subarray(0, start).lastIndexOf(LINE_END) + 1;
  const nextEnd = bytes.indexOf(LINE_END, end);
  const lineEnd = nextEnd < 0 ? bytes.length : nextEnd;
  return {
    ...match,
    lineRange: { start: match.start - (start - lineStart), end: match.end + (lineEnd - end) },
    before: toPieces(bytes, Math.max(lineStart, start - BYTES_BEFORE), start),
    matched: toPieces(bytes, start, end),
    after: toPieces(bytes, end, Math.min(lineEnd, end + BYTES_AFTER)),
  };
}
