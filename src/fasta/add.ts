// Adds and removes FASTA files, each time with all their records and in one commit.

import { LzsliceError } from '../base/errors.js';
import type { LoadOptions } from '../base/types.js';
import type { Collection } from '../collection/collection.js';
import type { NewDocument } from '../collection/types.js';
import { checkDocument, checkDocuments, gather, guardingSources } from '../collection/write/given.js';
import { closingOnError } from '../input/discard.js';
import { checkTaskOptions, refuseOptions } from '../input/options.js';
import { fastaModule } from '../wasm/fasta.js';
import { checkCollection, fileOf, isLayout, layoutMetadata, lookUp, quote, recordMetadata } from './documents.js';
import { namesOfRecords } from './layout.js';
import { FastaReader } from './reader.js';
import type { AddedFasta, AddFastaOptions, FastaFile } from './types.js';

/** Turns files into documents. No record may take the place of a document that is not its file's to replace. */
class Addition {
  readonly added: AddedFasta = { files: 0, records: 0, bases: 0 };
  readonly #collection: Collection;
  readonly #options: LoadOptions;
  readonly #machine = fastaModule.workspaces.take();
  readonly #files = new Set<string>();
  /** Where each record's header stands. */
  readonly #records = new Map<string, { file: string; line: number }>();
  /** The records that these files had before. */
  readonly #outdated = new Set<string>();

  constructor(collection: Collection, options: LoadOptions) {
    this.#collection = collection;
    this.#options = options;
  }

  async *documentsOf(files: Iterable<FastaFile> | AsyncIterable<FastaFile>): AsyncGenerator<NewDocument> {
    for await (const file of files) {
      await closingOnError(file?.source, () => this.#admit(file));
      const reader = new FastaReader(file.name, file.source, this.#machine);
      try {
        yield* this.#split(file, reader);
      } finally {
        reader.close();
      }
    }
    // After a failure a read may still be under way, so the machine is then left to the garbage collector.
    fastaModule.workspaces.giveBack(this.#machine);
    for (const name of this.#outdated) {
      const isBack = this.#records.has(name) || this.#files.has(name);
      if (!isBack) yield { name, source: Symbol.for('lzslice.removal') as never };
    }
  }

  async #admit(file: FastaFile): Promise<void> {
    checkDocument(file && { ...file, source: '' });
    const { name } = file;
    const old = await lookUp(this.#collection, name, this.#options);
    const owner = this.#records.get(name)?.file ?? (this.#outdated.has(name) ? undefined : fileOf(old));
    if (this.#files.has(name)) throw new LzsliceError('INVALID_INPUT', `the file ${quote(name)} comes twice`);
    if (owner !== undefined) {
      throw new LzsliceError('INVALID_INPUT', `the file ${quote(name)} has the name of a record of ${owner}`);
    }
    this.#files.add(name);
    if (!isLayout(old)) return;
    for (const record of await namesOfRecords(this.#collection, name, this.#options)) this.#outdated.add(record);
  }

  async *#split({ name: file, metadata }: FastaFile, reader: FastaReader): AsyncGenerator<NewDocument> {
    await reader.open();
    for (let entry = await reader.nextEntry(); entry; entry = await reader.nextEntry()) {
      const { name } = entry;
      const conflict = await this.#conflictOf(name, file);
      if (conflict) throw reader.fault(`the name ${quote(name)} ${conflict}`);
      this.#records.set(name, { file, line: reader.line });
      yield { name, source: reader.basesOf(entry), metadata: recordMetadata(file, reader.layout.line) };
    }
    yield { name: file, source: reader.finish(), metadata: layoutMetadata(metadata) };
    Object.assign(this.added, { files: this.#files.size, records: this.#records.size });
    this.added.bases += reader.bases;
  }

  async #conflictOf(name: string, file: string): Promise<string | undefined> {
    const first = this.#records.get(name);
    if (first) return `comes twice, first on line ${first.line}${first.file === file ? '' : ` of ${first.file}`}`;
    if (this.#files.has(name)) return "is a file's name too; add that file under another one";
    const old = await lookUp(this.#collection, name, this.#options);
    const owner = fileOf(old);
    if (!old || (owner !== undefined && this.#files.has(owner))) return undefined;
    return `comes twice: the collection has ${owner ? `it from ${owner}` : 'a document of that name'}; remove that first`;
  }
}

/** Adds the records of FASTA files as documents. A file takes the place of any with its name, and of all that one's records. */
export function addFasta(
  collection: Collection,
  files: Iterable<FastaFile> | AsyncIterable<FastaFile>,
  options?: AddFastaOptions,
): Promise<AddedFasta> {
  const all = gather(files);
  return guardingSources(all, async () => {
    checkCollection(collection);
    // As in `add`, the files of an array are checked and copied at the call.
    const checked = checkDocuments(all);
    const own = Array.isArray(checked) ? checked.map(({ source }, i) => ({ ...(all as FastaFile[])[i], source })) : all;
    refuseOptions(options, { onError: undefined });
    const addition = new Addition(collection, { signal: checkTaskOptions(options).signal });
    await collection.add(addition.documentsOf(own as typeof all), options);
    return addition.added;
  });
}

/** Removes a FASTA file and its records. */
export async function removeFasta(collection: Collection, name: string, options?: LoadOptions): Promise<void> {
  checkCollection(collection);
  const { signal } = checkTaskOptions(options);
  await collection.remove([name, ...(await namesOfRecords(collection, name, { signal }))], options);
}
