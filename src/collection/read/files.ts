// Reads and checks the files of one storage, and keeps the latest in memory.

import { buildIndex } from '../../api/build-index.js';
import { loadIndex } from '../../api/load-index.js';
import type { TextIndex } from '../../api/text-index.js';
import { LzsliceError } from '../../base/errors.js';
import type { LoadOptions } from '../../base/types.js';
import { isSameBytes, viewBinary } from '../../input/bytes.js';
import { abortable, throwIfAborted } from '../../task/abort.js';
import { malformed } from '../format/fields.js';
import { DamagedFile, type FileReference, faultOf, MANIFEST } from '../format/files.js';
import { type Manifest, readManifest, type TailRow } from '../format/manifest.js';
import { type BranchRow, type Row, type RowCodec, readPage, type TableNode } from '../format/nodes.js';
import type { SegmentRow } from '../format/rows.js';
import { readTail, Tail } from '../format/tail.js';
import type { Storage } from '../types.js';
import { Cache, type Loaded } from './cache.js';

/** The part of the cache that is for pages and tails. */
const SMALL_SHARE = 1 / 8;

/** About what a row or an entry takes in memory, besides its strings. */
const ROW_BYTES = 128;

/** What holds a piece of a document. */
export type Holder = SegmentRow | Tail;

type Small = TableNode<Row> | Tail;

export const idOf = (holder: Holder): string => (holder instanceof Tail ? holder.id : holder.file.name);

/** Loads a saved index that should hold `length` bytes of text. */
export async function loadSegment(saved: Uint8Array, length: number, signal?: AbortSignal): Promise<TextIndex> {
  const index = await loadIndex(saved, { signal });
  if (index.length === length && index.backend === 'grammar') return index;
  index.dispose();
  throw malformed(`it should be a grammar of ${length} bytes, found a ${index.backend} of ${index.length}`);
}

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
  readonly #small: Cache<Small>;
  readonly #indexes: Cache<TextIndex>;
  readonly #closing = new AbortController();

  constructor(storage: Storage, cacheBytes: number) {
    this.storage = storage;
    this.#small = new Cache(cacheBytes * SMALL_SHARE);
    this.#indexes = new Cache(cacheBytes * (1 - SMALL_SHARE));
  }

  /** " at" and the storage's label, for a message. */
  get at(): string {
    return this.storage.label === undefined ? '' : ` at ${this.storage.label}`;
  }

  /** Calls that are under way fail with `reason`. */
  close(reason?: unknown): void {
    this.#closing.abort(reason);
    this.#small.close(reason);
    this.#indexes.close(reason);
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
    return Object.assign(isKnown ? known : await this.#decoding(name, () => readManifest(bytes.slice())), { tag });
  }

  async bytes(file: FileReference, signal: AbortSignal | undefined): Promise<Uint8Array> {
    const bytes = await this.#read(file.name, signal);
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

  /** An index of the caller's own, to edit and to dispose of. */
  async index(holder: Holder, signal: AbortSignal | undefined): Promise<TextIndex> {
    if (holder instanceof Tail) return buildIndex(holder.text, { signal });
    const saved = await this.bytes(holder.file, signal);
    return this.#decoding(holder.file.name, () => loadSegment(saved, holder.length, signal));
  }

  /** `use` must neither keep the index nor edit it. */
  withIndex<Result>(
    holder: Holder,
    signal: AbortSignal | undefined,
    use: (index: TextIndex) => Result | Promise<Result>,
  ): Promise<Result> {
    const load = async (unwanted: AbortSignal) => {
      const value = await this.index(holder, unwanted);
      return { value, bytes: value.byteLength, dispose: () => value.dispose() };
    };
    return this.#indexes.use(idOf(holder), load, use, signal);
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
      return weighed(await this.#decoding(file.name, () => decode(bytes)));
    };
    return this.#small.use(file.name, load, (value) => value as T, signal);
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
  async #decoding<T>(file: string, decode: () => T | Promise<T>): Promise<T> {
    try {
      return await decode();
    } catch (cause) {
      if (!(cause instanceof LzsliceError)) throw cause;
      if (cause.code === 'UNSUPPORTED_VERSION') {
        throw new LzsliceError(cause.code, `the file ${file} of the collection${this.at} is too new: ${cause.message}`);
      }
      const isDamage = ['CORRUPT_DATA', 'TOO_LARGE', 'UNSUPPORTED'].includes(cause.code);
      throw isDamage ? this.damaged(file, `is not valid: ${cause.message}`, cause) : cause;
    }
  }
}
