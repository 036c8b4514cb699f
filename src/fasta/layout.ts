// Writes and reads the layout of a FASTA file, which is all of it but the bases. docs/internals/collection-format.md
// specifies it. The lines of case and of wrapping are the business of assembly/coding/fasta.

import { CASE_BLOCK } from 'bridge:fasta';
import { LzsliceError } from '../base/errors.js';
import type { LoadOptions } from '../base/types.js';
import { utf8 } from '../base/utf8.js';
import type { Collection } from '../collection/collection.js';
import type { Document } from '../collection/document.js';
import type { DocumentInfo } from '../collection/types.js';
import { concatenate } from '../input/bytes.js';
import { fileOf, isLayout, LAYOUT_VERSION, lineOf, lookUp, quote } from './documents.js';

export const BYTE_ORDER_MARK = [0xef, 0xbb, 0xbf];

const LINE_END = 10;
const [SPACE, TAB] = [32, 9];

/** What the first two lines of a layout say. The wrapping is of the blanks before the file's first header. */
export interface Opening {
  /** The CRC-32 of the whole file. */
  crc: number;
  hasByteOrderMark: boolean;
  wrapping: Uint8Array;
}

/** What the layout says of one record. */
export interface Entry {
  name: string;
  length: number;
  /** From its `>` up to its line end. */
  header: Uint8Array;
}

/** An entry with all its lines, of which `line` numbers the first. */
export interface WholeEntry extends Entry {
  line: number;
  /** Gives the lines of case of the blocks from `first` to `last`. */
  cases(first: number, last: number): Uint8Array;
  wrapping: Uint8Array;
}

export const blockAt = (position: number): number => Math.floor(position / CASE_BLOCK);

/** Its own, one for each block, and the wrapping. */
const linesOfEntry = (length: number): number => 2 + Math.ceil(length / CASE_BLOCK);

let decoder: TextDecoder | undefined;

/** Gives nothing unless the bytes are UTF-8. */
function decode(bytes: Uint8Array): string | undefined {
  try {
    decoder ??= new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
    return decoder.decode(bytes);
  } catch {
    return undefined;
  }
}

/** The first word of a header, if that is UTF-8. */
export function nameIn(header: Uint8Array): string | undefined {
  const isBlank = (at: number): boolean => header[at] === SPACE || header[at] === TAB;
  let start = 1;
  while (isBlank(start)) start++;
  let end = start;
  while (end < header.length && !isBlank(end)) end++;
  return decode(header.subarray(start, end));
}

export class LayoutWriter {
  /** The number of the next entry's first line. */
  line = 3;
  readonly #entries: Uint8Array[] = [];

  /** `cases` and `wrapping` have their line ends. */
  add({ length, header }: Entry, cases: Uint8Array, wrapping: Uint8Array): void {
    this.#entries.push(concatenate([utf8(`${length} `), header, Uint8Array.of(LINE_END), cases, wrapping]));
    this.line += linesOfEntry(length);
  }

  finish({ crc, hasByteOrderMark, wrapping }: Opening): Uint8Array {
    return concatenate([utf8(`${crc}${hasByteOrderMark ? ' bom' : ''}\n`), wrapping].concat(this.#entries));
  }
}

function malformed({ name }: Document): LzsliceError {
  return new LzsliceError('CORRUPT_DATA', `the layout of the FASTA file ${quote(name)} is not well formed`);
}

/** For the first line of an entry. */
export function readEntry(line: Uint8Array): Entry | undefined {
  const space = line.indexOf(SPACE);
  const [digits = '', header] = [decode(line.subarray(0, space)), line.subarray(space + 1)];
  const name = space > 0 && /^\d{1,16}$/.test(digits) && header[0] === 62 ? nameIn(header) : undefined;
  return name ? { name, length: Number(digits), header } : undefined;
}

export async function openLayout(collection: Collection, file: string, options: LoadOptions): Promise<Document> {
  const layout = (await collection.stat(file, options)) && (await collection.document(file, options));
  if (!layout || !isLayout(layout)) {
    throw new LzsliceError('NOT_FOUND', `the collection has no FASTA file named ${quote(file)}`);
  }
  const version = layout.metadata?.fastaLayout;
  if (version === LAYOUT_VERSION) return layout;
  const problem = `has a layout of version ${version}, and this lzslice reads only version ${LAYOUT_VERSION}`;
  throw new LzsliceError('UNSUPPORTED_VERSION', `the FASTA file ${quote(file)} ${problem}`);
}

/** The entries are parsed as they are asked for. */
export async function readLayout(
  layout: Document,
  options: LoadOptions,
): Promise<Opening & { entries: Iterable<WholeEntry> }> {
  const text = await layout.extract(0, layout.length, options);
  let [position, number] = [0, 1];
  function nextLine(): Uint8Array {
    const [start, end] = [position, text.indexOf(LINE_END, position)];
    if (end < 0) throw malformed(layout);
    position = end + 1;
    number++;
    return text.subarray(start, end);
  }
  function* entries(): Generator<WholeEntry> {
    while (position < text.length) {
      const [line, entry] = [number, readEntry(nextLine())];
      if (!entry) throw malformed(layout);
      const starts = [position];
      while (number < line + linesOfEntry(entry.length) - 1) starts.push(position + nextLine().length + 1);
      const cases = (first: number, last: number): Uint8Array => text.subarray(starts[first], starts[last + 1]);
      yield { ...entry, line, cases, wrapping: nextLine() };
    }
  }
  const [, crc, mark] = /^(\d+)( bom)?$/.exec(decode(nextLine()) ?? '') ?? [];
  if (crc === undefined) throw malformed(layout);
  return { crc: Number(crc), hasByteOrderMark: mark !== undefined, wrapping: nextLine(), entries: entries() };
}

/** Whether a document is still the record of an entry, and has not been replaced or appended to. */
export function fits(record: DocumentInfo | Document | undefined, file: string, entry: WholeEntry): boolean {
  return fileOf(record) === file && lineOf(record) === entry.line && record?.length === entry.length;
}

/** The entries of a file, each with the document that now has its name, if any. */
export async function* recordsOf(
  collection: Collection,
  file: string,
  options: LoadOptions,
): AsyncGenerator<[WholeEntry, DocumentInfo | undefined]> {
  const { entries } = await readLayout(await openLayout(collection, file, options), options);
  for (const entry of entries) yield [entry, await lookUp(collection, entry.name, options)];
}

/** The documents that still say that they are records of a file. One with a damaged layout can so be replaced too. */
export async function namesOfRecords(collection: Collection, file: string, options: LoadOptions): Promise<string[]> {
  let documents: (DocumentInfo | undefined)[] = [];
  try {
    for await (const [, record] of recordsOf(collection, file, options)) documents.push(record);
  } catch (error) {
    if (Object(error).code !== 'CORRUPT_DATA') throw error;
    documents = await collection.list(options);
  }
  return documents.flatMap((document) => (document && fileOf(document) === file ? [document.name] : []));
}
