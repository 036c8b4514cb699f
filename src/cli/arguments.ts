// Sizes, ranges, paths and names as users type them.

import { existsSync } from 'node:fs';
import { InvalidArgumentError } from 'commander';
import { bytesOf, isText, REPLACEMENT } from './io/names.js';

/** A range whose end may be left to the text's length. */
export interface OpenRange {
  start: number;
  end?: number;
}

/** From 1, and both included. Without `last`, to the end. */
export interface Lines {
  first: number;
  last?: number;
}

const SIZE = /^(\d+)(?:\.(\d+))? ?(?:([kmg])(ib|b)?|b)?$/i;

/** As in `dd` and `head`: K and KiB are 1024, and KB is 1000. */
export function parseSize(text: string): number {
  const [, whole, fraction = '', prefix, suffix] = SIZE.exec(text.trim()) ?? [];
  if (whole === undefined) throw new InvalidArgumentError('Expected a number of bytes, such as 4096, 64KiB or 1.5MB.');
  const base = suffix?.toLowerCase() === 'b' ? 1000n : 1024n;
  const power = prefix ? 'kmg'.indexOf(prefix.toLowerCase()) + 1 : 0;
  // In floating point, 1.001KB would not be a whole number.
  const scaled = BigInt(whole + fraction) * base ** BigInt(power);
  const divisor = 10n ** BigInt(fraction.length);
  if (scaled % divisor !== 0n) throw new InvalidArgumentError(`${text} is not a whole number of bytes.`);
  const size = Number(scaled / divisor);
  if (!Number.isSafeInteger(size)) throw new InvalidArgumentError(`${text} is too large.`);
  return size;
}

export function parsePositiveSize(text: string): number {
  const size = parseSize(text);
  if (size === 0) throw new InvalidArgumentError('Expected at least 1 byte.');
  return size;
}

export function parseRange(text: string): OpenRange {
  const sides = text.split(':');
  if (sides.length !== 2) throw new InvalidArgumentError('Expected START:END, such as 100:200, 64KiB: or :1MiB.');
  const [start = 0, end] = sides.map((side) => (side === '' ? undefined : parseSize(side)));
  if (end !== undefined && end < start) throw new InvalidArgumentError('The end is before the start.');
  return { start, end };
}

export function parseLines(text: string): Lines {
  const sides = /^(\d{1,15})?:(\d{1,15})?$/.exec(text.trim())?.slice(1);
  if (!sides) throw new InvalidArgumentError('Expected FIRST:LAST, such as 10:20, 7:7, 100: or :5.');
  const [first = 1, last] = sides.map((side) => (side === undefined ? undefined : Number(side)));
  if (first === 0 || last === 0) throw new InvalidArgumentError('Lines count from 1.');
  if (last !== undefined && last < first) throw new InvalidArgumentError('The last line is before the first.');
  return { first, last };
}

export function parseLineCount(text: string): number {
  if (/^\d{1,15}$/.test(text.trim())) return Number(text);
  throw new InvalidArgumentError('Expected a number of lines, such as 10.');
}

/** Returns milliseconds. */
export function parseSeconds(text: string): number {
  if (/^\d+(\.\d+)?$/.test(text)) return Math.round(1000 * Number(text));
  throw new InvalidArgumentError('Expected a number of seconds.');
}

/** For the name of a document. */
export function parseName(text: string): string {
  if (text !== '' && isText(text)) return text;
  throw new InvalidArgumentError("Expected a document's name, in UTF-8.");
}

/** A launcher that runs on Node, such as npx, replaces bytes for good. A name that exists is taken to be meant. */
function hasLostBytes(path: string): boolean {
  const parts = path.split('/');
  const count = parts.findLastIndex((part) => part.includes(REPLACEMENT)) + 1;
  return count > 0 && !existsSync(bytesOf(parts.slice(0, count).join('/')));
}

export function parsePath(text: string): string {
  if (text === '') throw new InvalidArgumentError('Expected a file name.');
  if (hasLostBytes(text)) {
    const advice = 'Run lzslice directly, rename the file, or redirect with < or >.';
    throw new InvalidArgumentError(`U+FFFD has taken the place of bytes that are not UTF-8 in this name. ${advice}`);
  }
  return text;
}

export function parsePositiveCount(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Expected a number from 1.');
}

/** For an argument that may be repeated. */
export function each(parse: (text: string) => string): (text: string, earlier?: string[]) => string[] {
  return (text, earlier = []) => {
    earlier.push(parse(text));
    return earlier;
  };
}
