// Reads and checks the files of one storage, and keeps the latest in memory.

import type { TextIndex } from '../../api/text-index.js';
import { LzsliceError } from '../../base/errors.js';
import type { LoadOptions, Range } from '../../base/types.js';
import { isSameBytes, viewBinary } from '../../input/bytes.js';
import { abortable, throwIfAborted } from '../../task/abort.js';
import { DamagedFile, type FileReference, faultOf, faultOfSize, MANIFEST } from '../format/files.js';
import { type Manifest, readManifest, type TailRow } from '../format/manifest.js';
import { type BranchRow, type Row, type RowCodec, readPage, type TableNode } from '../format/nodes.js';
import type { SegmentRow } from '../format/rows.js';
import { readTail, Tail } from '../format/tail.js';
import type { Storage } from '../types.js';
import { Cache, type Loaded } from './cache.js';
import { Limiter } from './limiter.js';
import { openWhole } from './text/grammar.js';
import { PagedText } from './text/paged.js';
import { textOfTail } from './text/tail.js';
import type { HolderText, SegmentText } from './text/text.js';

/** The part of the cache that is for pages and tails. */
const SMALL_SHARE = 1 / 8;

/** About what a row or an entry takes in memory, besides its strings. */
const ROW_BYTES = 128;

/** Enough for the scattered pages of a short read to come together. */
const MAX_RANGE_READS = 32;

/** The pages of a default segment, which stay decoded while it is the last one used, as its index would stay. */
const LEAST_DECODED_BYTES = 16 * 1024 * 1024;

/** A holder in the cache. Its index, once a query has needed that, serves its reads too. */
export interface Opened {
  text: HolderText;
  index?: TextIndex;
}

/** What holds a piece of a document. */
export type Holder = SegmentRow | Tail;

type Small = TableNode<Row> | Tail;

export const idOf = (holder: Holder): string => (holder instanceof Tail ? holder.id : holder.file.name);

/** The key of a segment without its index. The index has that of `idOf`. */
export const textIdOf = ({ file }: SegmentRow): string => `text of ${file.name}`;

function weighed(value: Small): Loaded<Small> {
  const [rows, text]: [readonly Row[], number] =
    value instanceof Tail ? [value.entries, value.text.length] : [value.rows, 0];
  return {
    value,
    bytes: rows.reduce((sum, row) => sum + ROW_BYTES + row.key.length + (row.metadata?.length ?? 0), text),
  };
}

export class Files {
  readonly storage: Storage;
  readonly holders: Cache<Opened>;
  /** The part of the cache that is for `holders`. */
  readonly holderBytes: number;
  readonly #small: Cache<Small>;
  readonly #rangeReads = new Limiter(MAX_RANGE_READS);
  readonly #closing = new AbortController();

  constructor(storage: Storage, cacheBytes: number) {
    this.storage = storage;
    this.#small = new Cache(cacheBytes * SMALL_SHARE);
    this.holderBytes = cacheBytes * (1 - SMALL_SHARE);
    this.holders = new Cache(this.holderBytes);
  }

  /** " at" and the storage's label, for a message. */
  get at(): string {
    return this.storage.label === undefined ? '' : ` at ${this.storage.label}`;
  }

  /** Calls that are under way fail with `reason`. */
  close(reason?: unknown): void {
    this.#closing.abort(reason);
    this.#small.close(reason);
    this.holders.close(reason);
  }

  /** It is `known` itself if that is what the file holds. */
  async manifest(signal?: AbortSignal, known?: Manifest, name = MANIFEST): Promise<Manifest | undefined> {
    const { conditional } = this.storage;
    let tag: string | undefined;
    const tagged = async (options: LoadOptions): Promise<Uint8Array | undefined> => {
      const file = await conditional?.read(name, options);
      tag = file?.tag;
      return file?.bytes;
    };
    const bytes = await this.#read(name, signal, conditional && tagged);
    if (!bytes) return undefined;
    const isKnown = known && isSameBytes(bytes, known.bytes);
    return Object.assign(isKnown ? known : await this.decoding(name, () => readManifest(bytes.slice())), { tag });
  }

  async bytes(file: FileReference, signal: AbortSignal | undefined): Promise<Uint8Array> {
    return this.checked(file, await this.#read(file.name, signal));
  }

  checked(file: FileReference, bytes: Uint8Array | undefined): Uint8Array {
    const fault = faultOf(file, bytes);
    if (fault) throw this.damaged(file.name, fault);
    return bytes as Uint8Array;
  }

  async page<R extends Row>(
    { key, file }: BranchRow,
    height: number,
    codec: RowCodec<R>,
    signal: AbortSignal | undefined,
  ): Promise<TableNode<R>> {
    const node = await this.#smallFile(file, (bytes) => readPage(bytes, codec), signal);
    if (node.height === height && node.rows[0]?.key === key) return node;
    throw this.damaged(file.name, 'does not fit the branch that leads to it');
  }

  async tail({ file, length }: TailRow, signal: AbortSignal | undefined): Promise<Tail> {
    const tail = await this.#smallFile(file, readTail, signal);
    if (tail.text.length === length) return tail;
    throw this.damaged(file.name, `should hold ${length} bytes of text, found ${tail.text.length}`);
  }

  /** Spares the writer of a page or a tail from reading it. */
  remember(file: FileReference, content: Small): void {
    this.#small.put(file.name, weighed(content));
  }

  /** `use` must not keep the text. Any CORRUPT_DATA of its own is taken for the holder's. */
  withText<Result>(
    holder: Holder,
    signal: AbortSignal | undefined,
    use: (text: HolderText) => Result | Promise<Result>,
  ): Result | Promise<Result> {
    if (holder instanceof Tail) return use(textOfTail(holder));
    const key = this.holders.has(holder.file.name) ? holder.file.name : textIdOf(holder);
    const load = async (unwanted: AbortSignal): Promise<Loaded<Opened>> => {
      const text = await this.decoding(holder.file.name, () => this.#openText(holder, unwanted));
      return {
        value: { text },
        get bytes() {
          return text.bytes;
        },
        dispose: () => text.dispose(),
      };
    };
    return this.holders.use(key, load, ({ text }) => this.decoding(holder.file.name, () => use(text)), signal);
  }

  damaged(file: string, fault: string, cause?: unknown): DamagedFile {
    return new DamagedFile(file, `the file ${file} of the collection${this.at} ${fault}`, cause);
  }

  #smallFile<T extends Small>(
    file: FileReference,
    decode: (bytes: Uint8Array) => T,
    signal: AbortSignal | undefined,
  ): Promise<T> {
    const load = async (unwanted: AbortSignal) => {
      const bytes = await this.bytes(file, unwanted);
      return weighed(await this.decoding(file.name, () => decode(bytes)));
    };
    return this.#small.use(file.name, load, (value) => value as T, signal);
  }

  async #openText(segment: SegmentRow, signal: AbortSignal): Promise<SegmentText> {
    const { file, length, directoryBytes } = segment;
    if (directoryBytes === 0) return openWhole((await this.bytes(file, signal)).slice(), length, signal);
    const read = (range: Range, unwanted: AbortSignal): Promise<Uint8Array> =>
      abortable(
        this.#rangeReads.run(() => this.#readRange(file, range, unwanted), unwanted),
        this.#closing.signal,
      );
    const opening = await read({ start: 0, end: directoryBytes }, signal);
    return new PagedText(segment, opening, read, Math.max(LEAST_DECODED_BYTES, this.holderBytes / 2));
  }

  /** The bytes of the range, or all of the file. */
  async #readRange({ name, size }: FileReference, range: Range, signal: AbortSignal): Promise<Uint8Array> {
    const readRange = this.storage.readRange?.bind(this.storage);
    const bytes = await this.#read(name, signal, readRange && ((options) => readRange(name, { ...range }, options)));
    const wanted = range.end - range.start;
    if (bytes?.length === wanted && readRange) return bytes;
    const isPart = bytes && readRange && bytes.length < wanted;
    const fault = isPart ? `is truncated: it ends before byte ${range.end} of ${size}` : faultOfSize(size, bytes);
    if (fault) throw this.damaged(name, fault);
    return bytes as Uint8Array;
  }

  async #read(
    name: string,
    signal = this.#closing.signal,
    read = (options: LoadOptions) => this.storage.read(name, options),
  ): Promise<Uint8Array | undefined> {
    throwIfAborted(this.#closing.signal);
    throwIfAborted(signal);
    const bytes = await abortable(Promise.resolve(read({ signal })), signal);
    return bytes === undefined || bytes === null ? undefined : viewBinary(bytes, 'what a storage reads');
  }

  /** Gives an error in a file's content the file's name. */
  async decoding<T>(file: string, decode: () => T | Promise<T>): Promise<T> {
    try {
      return await decode();
    } catch (cause) {
      if (!(cause instanceof LzsliceError) || cause instanceof DamagedFile) throw cause;
      if (cause.code === 'UNSUPPORTED_VERSION') {
        throw new LzsliceError(cause.code, `the file ${file} of the collection${this.at} is too new: ${cause.message}`);
      }
      const isDamage = ['CORRUPT_DATA', 'TOO_LARGE', 'UNSUPPORTED'].includes(cause.code);
      throw isDamage ? this.damaged(file, `is not valid: ${cause.message}`, cause) : cause;
    }
  }
}
