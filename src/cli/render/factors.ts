// A range's factors as a table or as JSON, line by line. Both count `start` from the start of the text.

import type { Part } from '../../index.js';
import type { Factorized } from '../slice/slice.js';
import { quoteBytes } from './escape.js';

const SHOWN_BYTES = 40;
const QUOTED_BYTES = Array.from({ length: 256 }, (_, byte) => quoteBytes(Uint8Array.of(byte)));
const WIDEST_BYTE = '"\\xff"'.length;

function formatPart(part: Part): string {
  if (part.kind === 'empty') return '-';
  return part.kind === 'factor' ? `#${part.number}` : (QUOTED_BYTES[part.byte] as string);
}

export function* factorTable({ factors, range, read }: Factorized): Generator<string> {
  const digits = (label: string, greatest: number): number => Math.max(label.length, String(greatest).length);
  const numberWidth = digits('#', factors.count);
  const startWidth = digits('start', range.end);
  const longest = factors.lengths.reduce((most, length) => Math.max(most, length), 0);
  const lengthWidth = digits('length', longest);
  const partWidth = Math.max(WIDEST_BYTE, numberWidth + 1);
  const row = (number: string, start: string, length: string, left: string, right: string, text: string): string =>
    `${number.padStart(numberWidth)}  ${start.padStart(startWidth)}  ${length.padStart(lengthWidth)}  ` +
    `${left.padEnd(partWidth)}  ${right.padEnd(partWidth)}  ${text}`;

  yield row('#', 'start', 'length', 'left', 'right', 'text');
  for (const { number, start, length, left, right } of factors) {
    const text = quoteBytes(read(start, start + Math.min(length, SHOWN_BYTES))) + (length > SHOWN_BYTES ? '...' : '');
    yield row(`${number}`, `${range.start + start}`, `${length}`, formatPart(left), formatPart(right), text);
  }
}

export function* factorJson({ factors, range }: Factorized): Generator<string> {
  const { scheme, count } = factors;
  yield `{"scheme":"${scheme}","start":${range.start},"end":${range.end},"count":${count},"factors":[`;
  for (const factor of factors) {
    yield JSON.stringify({ ...factor, start: range.start + factor.start }) + (factor.number < count ? ',' : '');
  }
  yield ']}';
}
