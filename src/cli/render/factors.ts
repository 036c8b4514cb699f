// A range's factors or phrases as a table or as JSON, line by line. Both count `start` from the start of the text.

import type { Factor, Part } from '../../index.js';
import { SMALL_PIECE_BYTES } from '../io/pieces.js';
import type { Phrased } from '../slice/phrases.js';
import type { Factorized } from '../slice/slice.js';
import { quoteBytes } from './escape.js';

/** A factor or a phrase. `start` counts from the start of the range. */
interface Item {
  number: number;
  start: number;
  length: number;
}

/** What is printed, and how the columns between an item's length and its text are. */
export interface Listing<Row extends Item = Item> extends Pick<Factorized, 'range' | 'milliseconds' | 'read'> {
  scheme: string;
  noun: 'factor' | 'phrase';
  lengths: Uint32Array;
  items: Iterable<Row>;
  heading: string;
  columns(item: Row): string;
}

const SHOWN_BYTES = 40;
/** One call into an index then serves many short factors, and wastes little on a long one. */
const READ_AHEAD = 4096;
const QUOTED_BYTES = Array.from({ length: 256 }, (_, byte) => quoteBytes(Uint8Array.of(byte)));
const WIDEST_BYTE = '"\\xff"'.length;

const digits = (label: string, greatest: number): number => Math.max(label.length, String(greatest).length);
const greatestOf = (numbers: Uint32Array | Float64Array): number => {
  let greatest = 0;
  for (const number of numbers) greatest = Math.max(greatest, number);
  return greatest;
};

function formatPart(part: Part): string {
  if (part.kind === 'empty') return '-';
  return part.kind === 'factor' ? `#${part.number}` : (QUOTED_BYTES[part.byte] as string);
}

export function listFactors({ factors, ...rest }: Factorized): Listing<Factor> {
  const width = Math.max(WIDEST_BYTE, digits('#', factors.count) + 1);
  const pair = (left: string, right: string): string => `${left.padEnd(width)}  ${right.padEnd(width)}`;
  return {
    ...rest,
    scheme: factors.scheme,
    noun: 'factor',
    lengths: factors.lengths,
    items: factors,
    heading: pair('left', 'right'),
    columns: ({ left, right }) => pair(formatPart(left), formatPart(right)),
  };
}

export function listPhrases({ phrases: { lengths, sources }, ...rest }: Phrased): Listing<Item & { source: number }> {
  const width = digits('source', greatestOf(sources));
  let next = 0;
  const items = lengths.entries().map(([i, length]) => {
    next += length;
    return { number: i + 1, start: next - length, length, source: sources[i] as number };
  });
  return {
    ...rest,
    noun: 'phrase',
    lengths,
    items,
    heading: 'source'.padStart(width),
    columns: ({ source }) => (source < 0 ? '-' : `${source}`).padStart(width),
  };
}

export async function* asTable({ lengths, items, heading, columns, range, read }: Listing): AsyncGenerator<Uint8Array> {
  const numberWidth = digits('#', lengths.length);
  const startWidth = digits('start', range.end);
  const lengthWidth = digits('length', greatestOf(lengths));
  const row = (number: string, start: string, length: string, middle: string, text: string): string =>
    `${number.padStart(numberWidth)}  ${start.padStart(startWidth)}  ${length.padStart(lengthWidth)}  ${middle}  ${text}\n`;

  let rows = row('#', 'start', 'length', heading, 'text');
  let held: Uint8Array = new Uint8Array(0);
  let heldFrom = 0;
  for (const item of items) {
    const { number, start, length } = item;
    const end = start + Math.min(length, SHOWN_BYTES);
    if (end > heldFrom + held.length) {
      held = await read(start, Math.min(range.end - range.start, end + READ_AHEAD));
      heldFrom = start;
    }
    const text = quoteBytes(held.subarray(start - heldFrom, end - heldFrom)) + (length > SHOWN_BYTES ? '...' : '');
    rows += row(`${number}`, `${range.start + start}`, `${length}`, columns(item), text);
    if (rows.length < SMALL_PIECE_BYTES) continue;
    yield Buffer.from(rows);
    rows = '';
  }
  yield Buffer.from(rows);
}

export function* asJson({ scheme, noun, lengths: { length: count }, items, range }: Listing): Generator<string> {
  yield `{"scheme":"${scheme}","start":${range.start},"end":${range.end},"count":${count},"${noun}s":[`;
  for (const item of items) {
    yield JSON.stringify({ ...item, start: range.start + item.start }) + (item.number < count ? ',' : '');
  }
  yield ']}';
}
