// The public vocabulary of collections.

import type { CompressRangeOptions, LoadOptions, MeasureOptions, Range, Source } from '../base/types.js';

/** Where a collection's files are kept. File names are short, and made of ASCII letters, digits and dots. */
export interface Storage {
  /** What messages call it, such as its path. */
  label?: string | undefined;
  /** A whole file, or `undefined` if there is none. Only the file `manifest` ever changes. */
  read(name: string, options: LoadOptions): Promise<Uint8Array | undefined>;
  /**
   * The bytes of a file from `start` up to `end`, as far as it has them, or `undefined` if there is no such file. It may
   * give the whole file in their place. Without this method, files are read whole.
   */
  readRange?(name: string, range: Range, options: LoadOptions): Promise<Uint8Array | undefined>;
  /**
   * Admits one writer at a time, or throws LOCKED after `wait` milliseconds. It takes precedence over `conditional`. With
   * it, `read` must never give the manifest from a stale cache.
   */
  lock?(options: LoadOptions & { wait: number }): Promise<StorageWriter>;
  /** The way to write to a store that has no lock, such as a bucket. A storage with neither is read-only. */
  conditional?: ConditionalWriter | undefined;
}

/** Changes a storage beside other writers. Any of its requests may be repeated, or may land after it has failed. */
export interface ConditionalWriter {
  /** A file as it is now, with the tag of this version of it, such as its ETag. `undefined` if there is no such file. */
  read(name: string, options: LoadOptions): Promise<{ bytes: Uint8Array; tag: string } | undefined>;
  /**
   * Writes a file only if it still has this tag, or for `undefined`, only if there is no such file. The test and the
   * write are one step. It gives the new tag, or `undefined` if the store refused.
   */
  replace(name: string, bytes: Uint8Array, tag: string | undefined, options: LoadOptions): Promise<string | undefined>;
  /** Makes or replaces a file, all or nothing. It must be durable when the promise resolves. */
  write(name: string, bytes: Uint8Array, options: LoadOptions): Promise<void>;
  /** Deletes those of these files that are there. They are at most 1,000. */
  remove(names: string[], options: LoadOptions): Promise<void>;
  /** The names of all the files. */
  list(options: LoadOptions): Promise<string[]>;
}

/** The sole right to change a storage. */
export interface StorageWriter {
  /** Whether the writer before this one is known to have died, so that its files should be looked for now. */
  recovered?: boolean | undefined;
  /** Makes or replaces a file, all or nothing. It must be durable when the promise resolves. */
  write(name: string, bytes: Uint8Array): Promise<void>;
  /** Deletes a file, if there is one. */
  remove(name: string): Promise<void>;
  /** The names of all the files. */
  list(): Promise<string[]>;
  /** Lets the next writer in. */
  release(): Promise<void>;
}

/** Options of `httpStorage`. */
export interface HttpOptions {
  /** Sent with every request. All but `Authorization` also follow a redirect to another origin. */
  headers?: Record<string, string> | undefined;
  /** Used in place of the global `fetch`. */
  fetch?: ((url: string, init: RequestInit) => Promise<Response>) | undefined;
  /** Milliseconds without a byte after which a request is given up and sent again: 10,000 by default. */
  timeout?: number | undefined;
}

/** What `r2Storage` uses of a Cloudflare Worker's `R2Bucket`. */
export interface R2Binding {
  /** An object or a range of it, or `null` if there is none. */
  get(
    key: string,
    options?: { range: { offset: number; length: number } },
  ): Promise<{ etag: string; arrayBuffer(): Promise<ArrayBuffer> } | null>;
  /** Gives `null` if the condition does not hold. */
  put(
    key: string,
    value: Uint8Array,
    options?: { onlyIf: { etagMatches?: string; etagDoesNotMatch?: string } },
  ): Promise<{ etag: string } | null>;
  /** Deletes up to 1,000 objects. */
  delete(keys: string[]): Promise<void>;
  /** One page of the keys. */
  list(options: {
    prefix: string;
    delimiter: string;
    cursor?: string;
  }): Promise<{ objects: { key: string }[]; truncated: boolean; cursor?: string }>;
}

/** A folder's path or `file:` URL (in Node), an HTTP URL, or any storage. */
export type Location = string | URL | Storage;

/** Options of `openCollection`. */
export interface OpenOptions extends LoadOptions {
  /** Whether to make an empty collection if there is none. By default that is NOT_FOUND. */
  create?: boolean | undefined;
  /** The most memory for loaded segments and pages of names: 128 MiB by default. The last one used always stays. */
  cacheBytes?: number | undefined;
  /** Milliseconds that a change waits for another writer before LOCKED: 60,000 by default. May be 0 or Infinity. */
  wait?: number | undefined;
}

/** A few strings that are kept with a document, such as an author and a time: at most 2,048 bytes as JSON. */
export type Metadata = Record<string, string>;

/** Told of a document that is passed over, and why. If it throws, the call fails with that. */
export type OnError = (error: unknown, name: string) => void;

/** A document to add. */
export interface NewDocument {
  /** Any text of 1 to 4,096 bytes. */
  name: string;
  /** Its bytes. */
  source: Source;
  /** By default it has none, whatever the document that it replaces had. */
  metadata?: Metadata | undefined;
}

/** A document of a collection. */
export interface DocumentInfo {
  /** As it was added. */
  name: string;
  /** In bytes. */
  length: number;
  /** Absent if it has none. */
  metadata?: Metadata;
}

/** What `add` or `merge` put in. */
export interface Added {
  /** The number of distinct names. */
  documents: number;
  /** The sum of those documents' lengths. */
  length: number;
}

/** Options of `reclaim` and `merge`. */
export interface WriteOptions extends MeasureOptions {
  /** A segment is closed once its index takes about this much memory: 16 MiB by default. */
  segmentBytes?: number | undefined;
  /**
   * Whether large segments are paged, so that a read fetches only its part of them. That is the default. With false they
   * are whole, which is smaller. `reclaim` converts all segments to the form that it is given, and otherwise none.
   */
  paged?: boolean | undefined;
}

/** Options of `add`. */
export interface AddOptions extends WriteOptions {
  /** The most threads to build on, in Node. By default, one for each core, up to 4. */
  threads?: number | undefined;
  /** With it, a document whose source fails while it is read is left out, and the others are added. */
  onError?: OnError | undefined;
}

/** Options of `append`. */
export interface AppendOptions extends Omit<AddOptions, 'onError'> {
  /** Takes the place of the document's metadata, which otherwise stays. */
  metadata?: Metadata | undefined;
}

/** Options of `list`. */
export interface ListOptions extends LoadOptions {
  /** Only names that start with this. */
  prefix?: string | undefined;
  /** Only names that sort after this. */
  after?: string | undefined;
  /** The most documents to give: the first by name. */
  limit?: number | undefined;
  /** By name, the default, or as they are stored, in which order reading them all loads each segment once. */
  order?: 'name' | 'stored' | undefined;
}

/** Options of a collection's `compress`. */
export interface DocumentCompressOptions extends Omit<CompressRangeOptions, 'base'>, LoadOptions {
  /** For zstd only: what the receiver already has, as the name of a document or as a range of this one. */
  base?: string | Range | undefined;
}

/** Options of `search`. */
export interface SearchOptions extends LoadOptions {
  /** Whether the ASCII letters match in either case. By default they do not. */
  ignoreCase?: boolean | undefined;
  /** Only these documents. */
  names?: string | Iterable<string> | undefined;
  /** Only documents whose names start with this. */
  prefix?: string | undefined;
  /** Only matches that start here or later in their documents. */
  start?: number | undefined;
  /** Only matches that end here or earlier in their documents. */
  end?: number | undefined;
  /** The most matches to give. */
  limit?: number | undefined;
  /** The most matches to give from each document. */
  limitPerDocument?: number | undefined;
  /** Only one of `count` equal shares of the work, from 0. The shares' matches, in order, are the whole search's. */
  shard?: { index: number; count: number } | undefined;
  /** With it, what cannot be read of a document is passed over, and the search goes on. */
  onError?: OnError | undefined;
}

/** One occurrence of a pattern. */
export interface Match {
  /** The document's name. */
  name: string;
  /** In bytes from the document's start. */
  position: number;
}

/** The totals of a collection. */
export interface CollectionInfo {
  /** The number of documents. */
  documents: number;
  /** The sum of their lengths. */
  length: number;
  /** The bytes of removed and replaced documents that the files still hold, until `reclaim` at the latest. */
  removedLength: number;
  /** The number of segments. The latest small changes are in none yet. */
  segments: number;
  /** The sum of the sizes of its files. */
  storedBytes: number;
}

/** A file that `verify` found missing or damaged. */
export interface Problem {
  /** Its name in the storage. */
  file: string;
  /** What is wrong, in a sentence that names the file. */
  message: string;
  /** The documents that cannot be read whole because of it, as far as their names are known. */
  documents: string[];
}
