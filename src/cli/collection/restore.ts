// `restore`: documents as files. A name may be any text and the folder may hold links, and neither leads outside it.

import { type BigIntStats, lstatSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Collection, DocumentInfo } from '../../collection.js';
import { isLayout } from '../../fasta/documents.js';
import { errorCode } from '../../node/system-errors.js';
import { blame, causeOf, EXIT, Failure } from '../failure.js';
import { realPath } from '../io/links.js';
import { complain } from '../io/messages.js';
import { bytesOf } from '../io/names.js';
import { refuseInput } from '../io/output.js';
import { type Attributes, refuseExisting, writeAtomically } from '../io/output-file.js';
import { allowedMode, isSameFile, type Original, statOf } from '../io/permissions.js';
import type { Pieces } from '../io/pieces.js';
import { withProgress } from '../io/progress.js';
import type { OutputFlags } from '../options.js';
import { piecesOf } from '../slice/text.js';
import { attributesOf } from './attributes.js';
import { expandNames, withCollection } from './open.js';
import { displaced, partsOf } from './paths.js';
import { within } from './walk.js';

export interface RestoreFlags extends OutputFlags {
  output: string;
}

/** After these, every later file would fail too. */
const FATAL = ['ENOSPC', 'EDQUOT', 'EROFS'];

function lstatOf(path: string): BigIntStats | undefined {
  return lstatSync(bytesOf(path), { bigint: true, throwIfNoEntry: false });
}

class Destination {
  readonly #flags: RestoreFlags;
  readonly #originals: Original[];
  readonly #folderMode: number;
  readonly #root: string;
  /** The inodes of the files written, since two names may lead to one file. */
  readonly #written = new Set<string>();

  constructor(flags: RestoreFlags, originals: Original[]) {
    this.#flags = flags;
    this.#originals = originals;
    this.#folderMode = allowedMode(originals);
    const stats = statOf(flags.output);
    if (stats && !stats.isDirectory()) throw new Failure(`${flags.output}: is a file, expected a folder`);
    refuseInput(flags.output, stats ?? statOf(dirname(flags.output)), originals);
    mkdirSync(bytesOf(flags.output), { recursive: true, mode: this.#folderMode });
    this.#root = realPath(flags.output);
  }

  async write(documentName: string, attributes: Attributes, pieces: Pieces): Promise<void> {
    const parts = partsOf(documentName);
    if (!parts) throw new Error('its name is not a path inside the folder; use lzslice extract --document');
    this.#makeFolders(parts.slice(0, -1));
    const { output, force = false } = this.#flags;
    const [name, path] = [within(output, parts.join('/')), join(this.#root, ...parts)];
    const old = lstatOf(path);
    if (old?.isDirectory()) throw new Error(`${name} is a folder`);
    if (old && this.#written.has(`${old.dev}:${old.ino}`)) throw new Error(`another document was written to ${name}`);
    if (!force) refuseExisting(path, name);
    await writeAtomically({ name, path, force, originals: this.#originals, isCopy: true, ...attributes }, pieces);
    const made = lstatOf(path);
    this.#written.add(`${made?.dev}:${made?.ino}`);
  }

  #makeFolders(parts: string[]): void {
    let [name, path] = [this.#flags.output, this.#root];
    for (const part of parts) {
      [name, path] = [within(name, part), join(path, part)];
      const stats = lstatOf(path);
      if (!stats) mkdirSync(bytesOf(path), this.#folderMode);
      else if (stats.isSymbolicLink()) throw new Error(`${name} is a symbolic link`);
      else if (!stats.isDirectory()) throw new Error(`${name} is not a folder`);
      else if (this.#originals.some((original) => isSameFile(original.stats, stats))) {
        throw new Error(`${name} is the collection itself`);
      }
    }
  }
}

/** A document that fails does not stop the others. */
async function writeAll(collection: Collection, chosen: DocumentInfo[], destination: Destination): Promise<void> {
  const fasta = chosen.some(isLayout) ? await import('../fasta/files.js') : undefined;
  const documents = (await fasta?.withoutRecords(collection, chosen)) ?? chosen;
  // The length of a FASTA file is not known beforehand.
  const total = fasta ? undefined : documents.reduce((sum, { length }) => sum + length, 0);
  const winners = displaced(documents.map(({ name }) => name));
  let done = 0;
  await withProgress(async (report) => {
    async function* tracked(pieces: Pieces): AsyncGenerator<Uint8Array> {
      for await (const piece of pieces) {
        done += piece.length;
        report({ phase: 'restoring', done, total });
        yield piece;
      }
    }
    for (const { name } of documents) {
      try {
        const winner = winners.get(name);
        if (winner) throw new Error(`the newer document ${winner} takes its place`);
        const document = await collection.document(name);
        const pieces = fasta && isLayout(document) ? fasta.piecesOfFile(collection, name) : piecesOf(document);
        await destination.write(name, attributesOf(document.metadata), tracked(pieces));
      } catch (error) {
        if (FATAL.includes(errorCode(error) ?? '')) throw blame(name, error);
        await complain(name, `skipped: ${causeOf(error)}`);
      }
    }
  });
}

export function restore(where: string, names: string[], flags: RestoreFlags): Promise<void> {
  if (flags.output === '-') throw new Failure('restore needs a folder; lzslice extract prints a document', EXIT.usage);
  return withCollection(where, {}, async (collection, originals) => {
    const wanted = await expandNames(collection, names);
    // This order is from old to new, and loads each segment once.
    const all = await collection.list({ order: 'stored' });
    const documents = names.length > 0 ? all.filter(({ name }) => wanted.has(name)) : all;
    try {
      await writeAll(collection, documents, new Destination(flags, originals));
    } catch (error) {
      throw blame(flags.output, error);
    }
  });
}
