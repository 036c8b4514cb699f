/// <reference lib="esnext.disposable" preserve="true" />

// The class `Collection`: it checks arguments, and passes calls on to the readers and the writers.

import type { Factorization } from '../api/factorization.js';
import { streamOf } from '../api/stream.js';
import type { TextIndex } from '../api/text-index.js';
import { describe, LzsliceError } from '../base/errors.js';
import { Hidden } from '../base/hidden.js';
import type { Bytes, LoadOptions, MeasureOptions, ProfileOptions, QueryOptions, Source } from '../base/types.js';
import { checkPart, checkTaskOptions, refuseOptions } from '../input/options.js';
import { type Document, newDocument } from './document.js';
import { byAddition } from './format/rows.js';
import { infoOf } from './metadata.js';
import { keyOfName, keysOfNames } from './names.js';
import { queries, writer } from './on-demand.js';
import {
  checkAdding,
  checkAppending,
  checkListing,
  checkLocations,
  checkOpening,
  checkRemoving,
  checkReplacing,
  checkSearch,
  checkWriting,
  signalOf,
} from './options.js';
import { Files } from './read/files.js';
import type { DocumentParts, PartOptions } from './read/parts.js';
import { type DocumentReader, withDocument } from './read/reader.js';
import type { SeenPages } from './read/snapshot.js';
import { noCollection, View } from './read/view.js';
import { storageAt } from './storage/locate.js';
import type {
  Added,
  AddOptions,
  AppendOptions,
  CollectionInfo,
  DocumentCompressOptions,
  DocumentInfo,
  ListOptions,
  Location,
  Match,
  NewDocument,
  OpenOptions,
  SearchOptions,
  WriteOptions,
} from './types.js';
import type { Changes } from './write/changes.js';
import { checkDocument, checkDocuments, gather, guardingSources } from './write/given.js';

interface State {
  view: View;
  /** For another writer. */
  wait: number;
  /** A promise until the writer's code has arrived, and absent before the first change. */
  changes?: Changes | Promise<Changes> | undefined;
  closing?: Promise<void>;
}

const states = new Hidden<State>();

const closedError = (): LzsliceError => new LzsliceError('DISPOSED', 'the collection has been closed');

function stateOf(collection: Collection): State {
  const state = states.get(collection);
  if (!state) {
    throw new LzsliceError('INVALID_INPUT', `expected a collection from openCollection, found ${describe(collection)}`);
  }
  if (state.closing) throw closedError();
  return state;
}

/** The calls that wait for the writer's code go on in their order, and before any later one. */
function withChanges<T>(state: State, use: (changes: Changes) => Promise<T>): Promise<T> {
  if (!state.changes) {
    const module = writer();
    const open = ({ Changes }: Awaited<typeof module>): Changes => new Changes(state.view, state.wait);
    state.changes = module instanceof Promise ? module.then(open) : open(module);
  }
  const { changes } = state;
  if (!(changes instanceof Promise)) return use(changes);
  return changes.then(use, (error) => {
    state.changes = undefined;
    throw error;
  });
}

async function onDocument<T>(
  collection: Collection,
  name: string,
  options: LoadOptions | undefined,
  read: (document: DocumentReader) => Promise<T>,
): Promise<T> {
  return withDocument(stateOf(collection).view, keyOfName(name), signalOf(options), read);
}

/** For a caller that may read it at any later time. */
function holdDocument(collection: Collection, name: string, options: LoadOptions | undefined): Promise<DocumentReader> {
  return onDocument(collection, name, options, (document) => document.hold().then(() => document));
}

/**
 * Named documents, stored together so that they share their repeats. Positions count bytes from a document's start, and
 * ranges are half-open. Every change is all or nothing.
 */
export class Collection {
  /** Collections come from `openCollection`. */
  private constructor() {}

  /** Adds documents, each in the place of any that has its name. A source is read to its end before the next. */
  async add(documents: Iterable<NewDocument> | AsyncIterable<NewDocument>, options?: AddOptions): Promise<Added> {
    const all = gather(documents);
    return guardingSources(all, () => {
      const [state, checked, adding] = [stateOf(this), checkDocuments(all), checkAdding(options)];
      return withChanges(state, (changes) => changes.add(checked, adding));
    });
  }

  /** Appends to a document, which it makes if need be, and gives its new length. The bytes are then durable. */
  append(name: string, source: Source, options?: AppendOptions): Promise<{ length: number }> {
    return guardingSources({ source }, async () => {
      const appending = checkAppending(options);
      const document = { ...checkDocument({ name, source, metadata: options?.metadata }), appends: true };
      const { length } = await withChanges(stateOf(this), (changes) => changes.add([document], appending));
      return { length };
    });
  }

  /** Adds all the documents of other collections, without building them again. Those must not change meanwhile. */
  async merge(parts: Iterable<Location>, options?: WriteOptions): Promise<Added> {
    const storages = checkLocations(parts).map(storageAt);
    const [state, writing] = [stateOf(this), checkWriting(checkReplacing(options))];
    return withChanges(state, (changes) => changes.merge(storages, writing));
  }

  /** Removes documents, or none if a name is unknown. Their bytes stay in the storage until `reclaim`. */
  async remove(names: string | Iterable<string>, options?: LoadOptions): Promise<void> {
    const [state, keys, removing] = [stateOf(this), keysOfNames(names), checkRemoving(options)];
    await withChanges(state, (changes) => changes.remove(keys, removing));
  }

  /** Frees the space of removed and replaced documents, packs the latest changes, and joins small segments. */
  async reclaim(options?: WriteOptions): Promise<CollectionInfo> {
    const [state, writing] = [stateOf(this), checkWriting(options)];
    return withChanges(state, (changes) => changes.reclaim(writing));
  }

  /** The documents, by default all of them, in the order of their names' UTF-8. */
  async list(options?: ListOptions): Promise<DocumentInfo[]> {
    const { selection, order } = checkListing(options);
    const seen: SeenPages = new Map();
    const rows = await stateOf(this).view.attempt(signalOf(options), (snapshot) => snapshot.select(selection, seen));
    if (order === 'stored') rows.sort(byAddition);
    return rows.map(infoOf);
  }

  /** One document's entry of `list`, or `undefined` if there is no such document. */
  async stat(name: string, options?: LoadOptions): Promise<DocumentInfo | undefined> {
    const { view } = stateOf(this);
    const [key, signal] = [keyOfName(name), signalOf(options)];
    const find = () => view.attempt(signal, (snapshot) => snapshot.find(key));
    const row = (await find()) ?? (await view.catchUp(signal).then(find));
    return row && infoOf(row);
  }

  /** The collection's totals. */
  async info(options?: LoadOptions): Promise<CollectionInfo> {
    return stateOf(this).view.attempt(signalOf(options), (snapshot) => snapshot.info());
  }

  /** Reads and checks every file. If any is missing or damaged, it rejects with a `VerificationError`. */
  async verify(options?: MeasureOptions): Promise<CollectionInfo> {
    const [{ view }, checked] = [stateOf(this), checkTaskOptions(options)];
    return (await queries()).verify(view, checked);
  }

  /** A document as it is now, with all the queries of a text. Later changes do not change its answers. */
  async document(name: string, options?: LoadOptions): Promise<Document> {
    return newDocument(await holdDocument(this, name, options), () => stateOf(this));
  }

  /** The plain bytes of a range. */
  extract(name: string, start?: number, end?: number, options?: LoadOptions): Promise<Uint8Array<ArrayBuffer>> {
    return onDocument(this, name, options, (document) =>
      document.extract(checkPart(document.length, start, end, options)),
    );
  }

  /** The plain bytes of a range of any length, made as they are read. Every error arrives through the stream. */
  stream(name: string, start?: number, end?: number, options?: LoadOptions): ReadableStream<Uint8Array> {
    async function* read(collection: Collection): AsyncGenerator<Uint8Array> {
      const document = await holdDocument(collection, name, options);
      yield* document.chunks(checkPart(document.length, start, end, options));
    }
    return streamOf(read(this));
  }

  /** A new index of a range, for all that a `TextIndex` can do. It costs a build, and is the caller's to dispose of. */
  index(name: string, start?: number, end?: number, options?: LoadOptions): Promise<TextIndex> {
    return onDocument(this, name, options, async (document) => {
      refuseOptions(options, { backend: 'grammar' });
      return (await queries()).copyOf(document, checkPart(document.length, start, end, options));
    });
  }

  /** The factors of a range. */
  factorize(name: string, start?: number, end?: number, options?: QueryOptions & LoadOptions): Promise<Factorization> {
    return onDocument(this, name, options, async (document) =>
      (await queries()).factorize(document, [start, end, options]),
    );
  }

  /** The number of factors of a range. */
  countFactors(name: string, start?: number, end?: number, options?: QueryOptions & LoadOptions): Promise<number> {
    return onDocument(this, name, options, async (document) =>
      (await queries()).countFactors(document, [start, end, options]),
    );
  }

  /** A range as bytes for `decompress`. The scheme defaults to `'lzd'`. */
  compress(
    name: string,
    start?: number,
    end?: number,
    options?: DocumentCompressOptions,
  ): Promise<Uint8Array<ArrayBuffer>> {
    return onDocument(this, name, options, async (document) =>
      (await queries()).compress(document, [start, end, options]),
    );
  }

  /** The number of factors of each whole window of a document. */
  profile(name: string, options: ProfileOptions & LoadOptions): Promise<Uint32Array> {
    return onDocument(this, name, options, async (document) => (await queries()).profile(document, options));
  }

  /** Every occurrence of the bytes of `pattern`, by documents as they are stored and then by position. */
  search(pattern: Bytes, options?: SearchOptions): AsyncIterableIterator<Match> {
    // The arguments are copied now, though an error in them arrives through the iterator.
    const request = (async () => checkSearch(pattern, options))();
    request.catch(() => {});
    async function* matches(collection: Collection): AsyncGenerator<Match> {
      const [{ view }, checked] = [stateOf(collection), await request];
      yield* (await queries()).search(view, checked);
    }
    return matches(this);
  }

  /**
   * How `lzslice/grep` reaches the documents, in any build of the library.
   * @internal
   */
  async [Symbol.for('lzslice.parts')](options: PartOptions): Promise<Iterable<DocumentParts>> {
    return (await queries()).documentsOf(stateOf(this).view, options);
  }

  /** Moves to what the storage has: other writers' changes, or a backup that was put back. */
  async refresh(options?: LoadOptions): Promise<void> {
    await stateOf(this).view.refresh(signalOf(options));
  }

  /** Waits for the changes and the packing under way, and frees the cache. Later calls get DISPOSED. Safe to repeat. */
  async close(): Promise<void> {
    const state = states.get(this);
    if (!state) return;
    // If the writer's code never came, the changes have failed and say so themselves.
    state.closing ??= Promise.resolve(state.changes).then(
      (changes) => changes?.close(),
      () => {},
    );
    await state.closing;
    state.view.files.close(closedError());
  }

  /** As `close`, for `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}

/** Opens the collection in a folder, behind a URL or in any storage. It reads one small file, whatever the size. */
export async function openCollection(where: Location, options?: OpenOptions): Promise<Collection> {
  const { creates, cacheBytes, wait, signal } = checkOpening(options);
  const files = new Files(storageAt(where), cacheBytes);
  let manifest = await files.manifest(signal);
  if (!manifest && creates) manifest = await (await writer()).create(files, { wait, signal });
  if (!manifest) throw noCollection(files);
  const collection: Collection = Reflect.construct(Collection, []);
  const view = new View(files, manifest);
  states.set(collection, { view, wait });
  return collection;
}
