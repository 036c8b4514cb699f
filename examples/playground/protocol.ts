// What the page asks of its workers, and what it gets back.

import type { Backend, CompressedFormat, Progress, Range, Scheme, Strategy } from 'lzslice';
import type { CollectionInfo } from 'lzslice/collection';

export const FACTORS_PER_PAGE = 1000;
export const MATCHES_PER_PAGE = 50;
/** The most names that are listed of a collection behind a URL. */
export const MAX_NAMES = 1000;

/** A stretch of the text, in a form that is safe to show. */
export interface Piece {
  /**
   * - `text`, `newline`: what they say.
   * - `split`: a character that starts in this factor and ends in a later one.
   * - `escape`: a byte that is not UTF-8, or a character that is invisible or changes how others are drawn.
   * - `note`: stands for bytes that are left out, or drawn elsewhere.
   */
  kind: 'text' | 'newline' | 'split' | 'escape' | 'note';
  text: string;
}

/** A factor or one of its parts, taken alone. */
export interface Excerpt {
  /** The factor's number. Absent for a part that is a plain byte. */
  number?: number;
  length: number;
  pieces: Piece[];
}

export interface ShownFactor extends Excerpt {
  number: number;
  /** In bytes from the start of the text. */
  start: number;
  /** How it reads between its neighbours, where a character may span several factors. */
  inContext: Piece[];
  /** Those that are not empty, left first. */
  parts: Excerpt[];
}

export interface Query extends Range {
  scheme: Scheme;
  strategy: Strategy;
}

/** A page of factors by its number, from 0, or as the one that holds a position of the text. */
export type Place = { page: number } | { position: number };

export interface FactorPage {
  /** Counted from 0. */
  page: number;
  factors: ShownFactor[];
  /** The factors on all pages. */
  listed: number;
}

export interface RangeAnswer extends FactorPage {
  /** The number of the factor at the position that was asked for, or of the last listed before it. */
  found: number | undefined;
  /** How long the listed factors took to find. */
  milliseconds: number;
  /** Absent when the range has more factors than are listed. */
  sizes: Record<CompressedFormat, number> | undefined;
}

/** Bytes in the place of a range. */
export interface Edit extends Range {
  bytes: Uint8Array;
}

export interface Search {
  pattern: string;
  anyCase: boolean;
  isRegExp: boolean;
  /** Counted from 0. */
  page: number;
}

export interface ShownMatch extends Range {
  /** In a folder, the document that holds it. */
  name?: string;
  /** In a single text, the number of the line where it starts. */
  line?: number;
  /** The line that holds it, or of a very long line the part around it. */
  lineRange: Range;
  before: Piece[];
  matched: Piece[];
  after: Piece[];
}

export interface MatchPage {
  matches: ShownMatch[];
  /** The matches on all pages. */
  listed: number;
  /** Whether there are more than those. */
  capped: boolean;
}

/** The names of two documents. */
export interface Compared {
  before: string;
  after: string;
}

export interface DiffLine {
  /** `skipped` stands for lines that are not shown. */
  kind: 'same' | 'removed' | 'added' | 'skipped';
  /** Its number in each document that has it. */
  before?: number;
  after?: number;
  pieces: Piece[];
}

export interface ShownDiff {
  /** The places where the documents differ. */
  count: number;
  lines: DiffLine[];
  /** Whether there are more lines than those. */
  capped: boolean;
}

/** The methods of a text's worker. `build` comes first, once. */
export interface TextMethods {
  build(request: { file: Blob; backend: Backend }): Promise<{ byteLength: number }>;
  copy(request: undefined): Promise<Blob>;
  profile(request: Query & { window: number }): Uint32Array;
  factors(request: { query: Query; place: Place }): RangeAnswer;
  compress(request: Query & { format: CompressedFormat }): Blob;
  edit(request: Edit): { byteLength: number; milliseconds: number };
  search(request: Search): Promise<MatchPage>;
}

export interface NamedFile {
  name: string;
  source: Blob;
}

/** The methods of a folder's worker. `open` comes first. */
export interface FolderMethods {
  /** `path` is in the browser's own storage. Without one, the collection is in memory. */
  open(request: { path: string | undefined; create: boolean }): Promise<CollectionInfo>;
  /** `skipped` has the names of those that could not be read. */
  add(documents: NamedFile[]): Promise<CollectionInfo & { skipped: string[] }>;
  list(request: undefined): Promise<string[]>;
  read(name: string): Promise<Blob>;
  compare(request: Compared): Promise<ShownDiff>;
  search(request: Search): Promise<MatchPage>;
}

/** The methods of the worker of a collection behind a URL. `open` comes first. A query aborts the last of its kind. */
export interface RemoteMethods {
  /** `label` is the URL without its secrets. */
  open(url: string): Promise<CollectionInfo & { label: string }>;
  list(prefix: string): Promise<string[]>;
  /** Gives what the document has of the range, where that starts, and the document's length. */
  read(request: Range & { name: string }): Promise<{ bytes: Blob; start: number; length: number }>;
  search(request: Search): Promise<MatchPage>;
  stopSearch(request: undefined): void;
  compare(request: Compared): Promise<ShownDiff>;
}

/** What any set of methods has in common: each takes one argument. */
export type Callable<Methods> = Record<keyof Methods, (argument: never) => unknown>;

export interface Call<Methods> {
  id: number;
  name: keyof Methods;
  argument: unknown;
}

export type Reply = { progress: Progress } | { id: number; result: unknown } | { id: number; error: string };
