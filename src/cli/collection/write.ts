// `add`, `remove` and `reclaim`.

import { statSync } from 'node:fs';
import type { Collection, NewDocument } from '../../collection.js';
import { isLayout } from '../../fasta/documents.js';
import { Caveats, openingOf } from '../caveats.js';
import { causeOf, EXIT, Failure } from '../failure.js';
import { formatOf, isUnpackedByFlag, MAGIC_BYTES } from '../formats.js';
import { type Input, isStandardInput, withInput } from '../io/input.js';
import { Output } from '../io/output.js';
import { type Report, withProgress } from '../io/progress.js';
import { abortable } from '../io/signals.js';
import { readToStore, unpackIfAsked } from '../io/steady.js';
import { isBucket } from '../io/urls.js';
import type { DecompressFlags, WaitFlags } from '../options.js';
import { formatSize } from '../render/numbers.js';
import { metadataOf } from './attributes.js';
import { makeFolder, refuseUrl, restrict } from './folder.js';
import { expandNames, lookUpPlain, withCollection } from './open.js';
import { type Found, rootOf, skipAndFail, walk, within } from './walk.js';

export interface FormFlags extends WaitFlags {
  paged?: boolean;
}

export interface AddFlags extends FormFlags, DecompressFlags {
  fasta?: boolean;
  name?: string;
  directory?: string;
  threads?: number;
}

type Change<T> = (collection: Collection, task: { onProgress: Report; signal: AbortSignal }) => Promise<T>;

export function change<T>(where: string, options: WaitFlags & { create?: boolean }, work: Change<T>): Promise<T> {
  refuseUrl(where);
  const { wait, create } = options;
  return abortable((signal) =>
    withCollection(where, { wait, create, signal }, (collection) =>
      withProgress((onProgress) => work(collection, { onProgress, signal })),
    ),
  );
}

type Files = Iterable<Found> | AsyncIterable<Found>;

const skip = (input: Input, error: unknown): Promise<void> =>
  skipAndFail(input.name, causeOf(error).replace(`${input.name}: `, ''));

/** The same files, named as they are once unpacked. */
async function* renamed(files: Files): AsyncGenerator<Found> {
  const { unpackedName } = await import('../io/unpack.js');
  const paths = new Map<string, string>();
  for await (const { name: given, input } of files) {
    const name = await unpackedName(given, input).catch((error: unknown) => skip(input, error));
    if (name === undefined) continue;
    if (paths.has(name)) throw new Failure(`${paths.get(name)} and ${input.name} would both be named ${name}`);
    paths.set(name, input.name);
    yield { name, input };
  }
}

/** The bytes of a plain document. A file that cannot be read to its end is skipped, like one that cannot be opened. */
async function* textOf(file: Input, flags: AddFlags, caveats: Caveats): AsyncGenerator<Uint8Array> {
  try {
    const input = await unpackIfAsked(file, flags);
    caveats.see(input.name, await openingOf(input));
    yield* readToStore(input);
  } catch (error) {
    await skip(file, error);
    throw error;
  }
}

/** The library unpacks gzip and zstd. */
async function* fastaOf(input: Input): AsyncGenerator<Uint8Array> {
  const format = formatOf(await input.opening(MAGIC_BYTES));
  if (format && !isUnpackedByFlag(format)) {
    throw new Failure(`${input.name}: is ${format.what}; pipe in ${format.unpack}, with --name`);
  }
  yield* readToStore(input);
}

async function addFiles(where: string, files: () => Files, flags: AddFlags): Promise<void> {
  const { threads, paged, wait, fasta } = flags;
  const isNew = makeFolder(where);
  const caveats = new Caveats();
  async function* documents(collection: Collection, signal: AbortSignal): AsyncGenerator<NewDocument> {
    for await (const { name, input } of files()) {
      if (!fasta && !isNew) await lookUpPlain(collection, name, signal);
      await restrict(where, input, isNew);
      yield { name, source: fasta ? fastaOf(input) : textOf(input, flags, caveats), metadata: metadataOf(input) };
    }
    await caveats.tell();
  }
  await change(where, { wait, create: true }, async (collection, task) => {
    const [all, options] = [documents(collection, task.signal), { ...task, threads, paged }];
    if (fasta) await (await import('../../fasta/add.js')).addFasta(collection, all, options);
    // The source has told of its failure, under the file's path.
    else await collection.add(all, { ...options, onError: () => {} });
  });
}

export async function add(where: string, paths: string[], flags: AddFlags): Promise<void> {
  const { name, directory } = flags;
  if (name === undefined) {
    if (paths.length === 0) throw new Failure("missing required argument 'path'", EXIT.usage);
    if (paths.some(isStandardInput)) throw new Failure('standard input needs --name', EXIT.usage);
    const roots = paths.map((path) => rootOf(path, directory));
    const files = (): Files => walk(roots, isBucket(where) ? undefined : statSync(where, { bigint: true }));
    return addFiles(where, flags.decompress || flags.fasta ? () => renamed(files()) : files, flags);
  }
  const [path = '-', ...others] = paths;
  if (others.length > 0) throw new Failure('--name takes a single file', EXIT.usage);
  await withInput(isStandardInput(path) ? path : within(directory, path), (input) =>
    addFiles(where, () => [{ name, input }], flags),
  );
}

export function remove(where: string, names: string[], flags: WaitFlags): Promise<void> {
  return change(where, flags, async (collection, { signal }) => {
    const documents = [...(await expandNames(collection, names)).values()];
    const all = documents.map(({ name }) => [name]);
    for (const { name } of documents.filter(isLayout)) {
      all.push(await (await import('../../fasta/layout.js')).namesOfRecords(collection, name, { signal }));
    }
    await collection.remove(all.flat(), { signal });
  });
}

export async function reclaim(where: string, flags: FormFlags): Promise<void> {
  const sizes = await change(where, flags, async (collection, task) => [
    await collection.info(),
    await collection.reclaim({ ...task, paged: flags.paged }),
  ]);
  const [before, after] = sizes.map(({ storedBytes }) => formatSize(storedBytes));
  await new Output({}).writeLines([`${before} before, ${after} after`]);
}
