// Documents as they are stored, for `lzslice/grep`, which searches grammars and pages without unpacking them. It reaches
// this code through a method of a collection or a document, and imports only its types.

import type { LoadOptions, Range } from '../../base/types.js';
import type { Shared } from '../../diff/shared.js';
import type { ArenaExports, Instance } from '../../wasm/instance.js';
import { checkedPage, type Directory } from '../format/paged.js';
import { byAddition } from '../format/rows.js';
import { metadataOf } from '../metadata.js';
import { keyOfText, keysOfNames, nameOfKey } from '../names.js';
import type { Metadata } from '../types.js';
import { chooseRows } from './choose.js';
import { idOf } from './files.js';
import { Lines } from './lines.js';
import { DocumentReader, Superseded } from './reader.js';
import { sharedBy } from './shared.js';
import type { SeenPages } from './snapshot.js';
import { GrammarText } from './text/grammar.js';
import { PagedText } from './text/paged.js';
import { isUnreadable, type View } from './view.js';

export interface PartOptions extends LoadOptions {
  names?: string | Iterable<string> | undefined;
  prefix?: string | undefined;
}

/** The method whose key is `Symbol.for('lzslice.parts')`. */
export type Parted = (options: PartOptions) => Promise<Iterable<DocumentParts>>;

/** In the memory of any module. `index` is the address of its header. */
export interface Grammar {
  run<T>(job: (machine: Instance<ArenaExports>, index: number) => T): T;
}

export interface Pages {
  directory: Directory;
  /** Fetches pages together. A failure is left for `get`. */
  fetch(pages: Range): Promise<unknown>;
  /** As it is stored, and checked. */
  get(page: number): Promise<Uint8Array>;
}

/** The bytes of a document up to `end` that lie in one segment or tail, which has `id`. It holds for one call. */
export interface Part {
  id: string;
  end: number;
  /** Add this to a position in the document for its position in the holder, which the rest count by. */
  shift: number;
  extract(range: Range): Uint8Array | Promise<Uint8Array>;
  grammar: Grammar | undefined;
  pages: Pages | undefined;
}

function pagesOf({ directory, stored }: PagedText, signal: AbortSignal | undefined): Pages {
  return {
    directory,
    async fetch({ start, end }) {
      const pages = Array.from({ length: end - start }, (_, i) => start + i);
      await stored.fetch(pages, 0, signal)?.catch(() => {});
    },
    async get(page) {
      const bytes = await stored.get(page, signal);
      try {
        return checkedPage(directory, page, bytes);
      } catch (error) {
        stored.forget(page);
        throw error;
      }
    },
  };
}

export class DocumentParts {
  readonly name: string;
  readonly length: number;
  readonly signal: AbortSignal | undefined;
  readonly #reader: DocumentReader;
  readonly #givesWay: boolean;
  #isHeld = false;

  /** Unless it `givesWay` to a successor, only this version will do. */
  constructor(reader: DocumentReader, givesWay = true) {
    this.#givesWay = givesWay;
    this.name = nameOfKey(reader.row.key);
    this.length = reader.length;
    this.signal = reader.signal;
    this.#reader = reader;
  }

  get metadata(): Metadata | undefined {
    return metadataOf(this.#reader.row);
  }

  extract(range: Range): Promise<Uint8Array> {
    return this.#reader.extract(range);
  }

  async lineNumberAt(position: number): Promise<number> {
    return (await new Lines().lineAt(this.#reader, position)).number;
  }

  /** Calls `use` with the part that holds a byte, perhaps several times. A holder in `lost` gives its error instead. */
  async atPart<T>(
    position: number,
    lost: ReadonlyMap<string, unknown>,
    use: (part: Part) => Promise<T>,
  ): Promise<T | { error: unknown; end: number }> {
    const { signal } = this;
    if (!this.#isHeld) await this.#reader.hold();
    this.#isHeld = true;
    return this.#reader.atPiece<T | { error: unknown; end: number }>(position, ({ holder, end, shift }) => {
      const id = idOf(holder);
      if (lost.has(id)) return { error: lost.get(id), end };
      return this.#reader.view.files.withText(holder, signal, (text) =>
        use({
          id,
          end,
          shift,
          extract: (range) => text.extract(range, signal),
          grammar: text instanceof GrammarText ? text.grammar : undefined,
          pages: text instanceof PagedText ? pagesOf(text, signal) : undefined,
        }),
      );
    });
  }

  /** For `diff`. The other may come from another build of the library. */
  async sharedWith(other: object): Promise<Shared> {
    return #reader in other ? sharedBy(this.#reader, other.#reader) : { prefix: 0 };
  }

  /** The holder of a byte that cannot be read, if that is known, and how far the document lies there. */
  async placeOf(position: number): Promise<{ id: string | undefined; end: number }> {
    const piece = await this.#reader.partAt(position).catch(() => undefined);
    return { id: piece && 'holder' in piece ? idOf(piece.holder) : undefined, end: piece?.end ?? this.length };
  }

  /** Whether an error says that this version is gone with its bytes, and its successor should be searched. */
  isGone(error: unknown): boolean {
    return this.#givesWay && error instanceof Superseded;
  }

  /** Whether the storage is to blame for an error. */
  isLoss(error: unknown): boolean {
    return !this.signal?.aborted && isUnreadable(error);
  }

  /** The document that now has its name. */
  successor(): Promise<DocumentParts | undefined> {
    const { view, row, signal } = this.#reader;
    return view.attempt(signal, async (snapshot) => {
      const latest = await snapshot.find(row.key);
      return latest && new DocumentParts(new DocumentReader(view, snapshot, latest));
    });
  }
}

/** In the order in which they are stored. */
export function documentsOf(view: View, { names, prefix = '', signal }: PartOptions): Promise<Iterable<DocumentParts>> {
  const keys = names === undefined ? undefined : keysOfNames(names);
  const choice = { keys, prefix: keyOfText(prefix, 'prefix', 'INVALID_OPTION') };
  const seen: SeenPages = new Map();
  return view.attempt(signal, async (snapshot) => {
    const rows = (await chooseRows(snapshot, choice, seen)).sort(byAddition);
    seen.clear();
    return (function* () {
      for (const row of rows) yield new DocumentParts(new DocumentReader(view, snapshot, row));
    })();
  });
}
