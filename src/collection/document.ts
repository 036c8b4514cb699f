// The class `Document`: one version of a document, with the queries of any other text.

import type { AsyncText } from '../api/async-text.js';
import type { Factorization } from '../api/factorization.js';
import { streamOf } from '../api/stream.js';
import { describe, LzsliceError } from '../base/errors.js';
import { Hidden } from '../base/hidden.js';
import type { Bytes, LoadOptions, ProfileOptions, QueryOptions } from '../base/types.js';
import { checkPart } from '../input/options.js';
import { checkSearch, withOwnPattern } from '../search/options.js';
import type { FindOptions, Line, MatchOptions } from '../search/types.js';
import { throwIfAborted } from '../task/abort.js';
import { metadataOf } from './metadata.js';
import { nameOfKey } from './names.js';
import { queries } from './on-demand.js';
import { signalOf } from './options.js';
import { Lines } from './read/lines.js';
import type { DocumentParts } from './read/parts.js';
import type { DocumentReader } from './read/reader.js';
import type { DocumentCompressOptions, Metadata } from './types.js';

interface State {
  reader: DocumentReader;
  lines: Lines;
  /** Throws once the collection is closed. */
  checkOpen(): void;
}

const states = new Hidden<State>();

function stateOf(document: Document): State {
  const state = states.get(document);
  if (state) return state;
  throw new LzsliceError('INVALID_INPUT', `expected a document of a collection, found ${describe(document)}`);
}

function readerOf(document: Document, options: LoadOptions | undefined): DocumentReader {
  const { reader, checkOpen } = stateOf(document);
  const signal = signalOf(options);
  checkOpen();
  throwIfAborted(signal);
  return reader.withSignal(signal);
}

/** @internal */
export function newDocument(reader: DocumentReader, checkOpen: () => void): Document {
  const document: Document = Reflect.construct(Document, [
    nameOfKey(reader.row.key),
    reader.length,
    metadataOf(reader.row),
  ]);
  states.set(document, { reader, lines: new Lines(), checkOpen });
  return document;
}

/** A document as it was when `collection.document` found it. Later appends and replacements do not change its answers. */
export class Document implements AsyncText {
  /** As it was added. */
  readonly name: string;
  /** In bytes. */
  readonly length: number;
  /** `undefined` if it has none. */
  readonly metadata: Metadata | undefined;

  /** Documents come from `collection.document`. */
  private constructor(name: string, length: number, metadata: Metadata | undefined) {
    this.name = name;
    this.length = length;
    this.metadata = metadata;
  }

  /** The plain bytes of a range. */
  async extract(start?: number, end?: number, options?: LoadOptions): Promise<Uint8Array<ArrayBuffer>> {
    return readerOf(this, options).extract(checkPart(this.length, start, end, options));
  }

  /** The plain bytes of a range of any length, made as they are read. */
  stream(start?: number, end?: number, options?: LoadOptions): ReadableStream<Uint8Array> {
    const reader = readerOf(this, options);
    return streamOf(reader.chunks(checkPart(this.length, start, end, options)), reader.signal);
  }

  /** The factors of a range. */
  async factorize(start?: number, end?: number, options?: QueryOptions & LoadOptions): Promise<Factorization> {
    const reader = readerOf(this, options);
    return (await queries()).factorize(reader, [start, end, options]);
  }

  /** The number of factors of a range. */
  async countFactors(start?: number, end?: number, options?: QueryOptions & LoadOptions): Promise<number> {
    const reader = readerOf(this, options);
    return (await queries()).countFactors(reader, [start, end, options]);
  }

  /** A range as bytes for `decompress`. The scheme defaults to `'lzd'`. */
  async compress(start?: number, end?: number, options?: DocumentCompressOptions): Promise<Uint8Array<ArrayBuffer>> {
    const reader = readerOf(this, options);
    return (await queries()).compress(reader, [start, end, options]);
  }

  /** The number of factors of each whole window. */
  async profile(options: ProfileOptions & LoadOptions): Promise<Uint32Array> {
    const reader = readerOf(this, options);
    return (await queries()).profile(reader, options);
  }

  /** How often the bytes of `pattern` occur. Matches may overlap. */
  async countMatches(pattern: Bytes, options?: MatchOptions & LoadOptions): Promise<number> {
    const [reader, search] = [readerOf(this, options), withOwnPattern(checkSearch(this.length, pattern, options))];
    return (await queries()).countMatches(reader, search);
  }

  /** Where the bytes of `pattern` occur, ascending: a `Float64Array` if the document is longer than 4 GiB. */
  async findMatches(
    pattern: Bytes,
    options?: FindOptions & LoadOptions,
  ): Promise<Uint32Array<ArrayBuffer> | Float64Array<ArrayBuffer>> {
    const [reader, search] = [readerOf(this, options), withOwnPattern(checkSearch(this.length, pattern, options))];
    return (await queries()).findMatches(reader, search);
  }

  /** One more than the number of bytes 10. */
  async countLines(options?: LoadOptions): Promise<number> {
    return stateOf(this).lines.count(readerOf(this, options));
  }

  /** The line with this number, from 1. */
  async line(number: number, options?: LoadOptions): Promise<Line> {
    return stateOf(this).lines.line(readerOf(this, options), number);
  }

  /** The line that holds `position`, which may be the document's length. */
  async lineAt(position: number, options?: LoadOptions): Promise<Line> {
    return stateOf(this).lines.lineAt(readerOf(this, options), position);
  }

  /** @internal */
  async [Symbol.for('lzslice.parts')](options: LoadOptions): Promise<DocumentParts[]> {
    return [new (await queries()).DocumentParts(readerOf(this, options), false)];
  }
}
