// `add`, `remove` and `reclaim`.

import { statSync } from 'node:fs';
import type { Collection, NewDocument } from '../../collection.js';
import { causeOf, EXIT, Failure } from '../failure.js';
import { formatOf, MAGIC_BYTES } from '../formats.js';
import { type Input, isStandardInput, withInput } from '../io/input.js';
import { note } from '../io/messages.js';
import { Output } from '../io/output.js';
import { type Report, withProgress } from '../io/progress.js';
import { abortable } from '../io/signals.js';
import { readToStore } from '../io/steady.js';
import { isBucket } from '../io/urls.js';
import type { WaitFlags } from '../options.js';
import { formatCount, formatSize } from '../render/numbers.js';
import { metadataOf } from './attributes.js';
import { makeFolder, refuseUrl, restrict } from './folder.js';
import { expandNames, withCollection } from './open.js';
import { type Found, rootOf, skipAndFail, walk, within } from './walk.js';

export interface FormFlags extends WaitFlags {
  paged?: boolean;
}

export interface AddFlags extends FormFlags {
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

/** Adds files. One that cannot be read to its end is skipped, like one that cannot be opened. */
async function addFiles(
  where: string,
  files: () => Iterable<Found> | AsyncIterable<Found>,
  { threads, paged, wait }: AddFlags,
): Promise<void> {
  const isNew = makeFolder(where);
  const packed = { count: 0, example: '' };
  async function* bytesOf(input: Input): AsyncGenerator<Uint8Array> {
    try {
      if (formatOf(await input.opening(MAGIC_BYTES)) && packed.count++ === 0) packed.example = input.name;
      yield* readToStore(input);
    } catch (error) {
      await skipAndFail(input.name, causeOf(error).replace(`${input.name}: `, ''));
      throw error;
    }
  }
  async function* documents(): AsyncGenerator<NewDocument> {
    for await (const { name, input } of files()) {
      await restrict(where, input, isNew);
      yield { name, source: bytesOf(input), metadata: metadataOf(input) };
    }
    if (packed.count === 0) return;
    const which = packed.count === 1 ? 'is' : `and ${formatCount(packed.count - 1, 'other file')} are`;
    await note(packed.example, `${which} compressed; such a file is added as it is, and its text cannot be searched`);
  }
  await change(where, { wait, create: true }, (collection, task) =>
    // The source has told of its failure, under the file's path.
    collection.add(documents(), { ...task, threads, paged, onError: () => {} }),
  );
}

export async function add(where: string, paths: string[], flags: AddFlags): Promise<void> {
  const { name, directory } = flags;
  if (name === undefined) {
    if (paths.length === 0) throw new Failure("missing required argument 'path'", EXIT.usage);
    if (paths.some(isStandardInput)) throw new Failure('standard input needs --name', EXIT.usage);
    const roots = paths.map((path) => rootOf(path, directory));
    return addFiles(where, () => walk(roots, isBucket(where) ? undefined : statSync(where, { bigint: true })), flags);
  }
  const [path = '-', ...others] = paths;
  if (others.length > 0) throw new Failure('--name takes a single file', EXIT.usage);
  await withInput(isStandardInput(path) ? path : within(directory, path), (input) =>
    addFiles(where, () => [{ name, input }], flags),
  );
}

export function remove(where: string, names: string[], flags: WaitFlags): Promise<void> {
  return change(where, flags, async (collection, { signal }) => {
    await collection.remove([...(await expandNames(collection, names))], { signal });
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
