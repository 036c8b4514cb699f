// `add`, `remove` and `reclaim`.

import { chmodSync, mkdirSync, statSync } from 'node:fs';
import type { Collection, NewDocument } from '../../collection.js';
import { blame, EXIT, Failure } from '../failure.js';
import { formatOf, MAGIC_BYTES } from '../formats.js';
import { isStandardInput, withInput } from '../io/input.js';
import { expectText } from '../io/links.js';
import { note } from '../io/messages.js';
import { Output } from '../io/output.js';
import { allowedMode, type Original } from '../io/permissions.js';
import { type Report, withProgress } from '../io/progress.js';
import { abortable } from '../io/signals.js';
import { readToStore } from '../io/steady.js';
import { isUrl } from '../io/urls.js';
import type { WaitFlags } from '../options.js';
import { formatCount, formatSize } from '../render/numbers.js';
import { expandNames, withCollection } from './open.js';
import { type Found, rootOf, walk, within } from './walk.js';

export interface AddFlags extends WaitFlags {
  name?: string;
  directory?: string;
  threads?: number;
}

type Change<T> = (collection: Collection, task: { onProgress: Report; signal: AbortSignal }) => Promise<T>;

function refuseUrl(where: string): void {
  if (isUrl(where)) throw new Failure(`${where}: a collection behind a URL can only be read`);
}

function change<T>(where: string, options: WaitFlags & { create?: boolean }, work: Change<T>): Promise<T> {
  refuseUrl(where);
  const { wait, create } = options;
  return abortable((signal) =>
    withCollection(where, { wait, create, signal }, (collection) =>
      withProgress((onProgress) => work(collection, { onProgress, signal })),
    ),
  );
}

/** Returns whether it is new. */
function makeFolder(where: string): boolean {
  refuseUrl(where);
  try {
    const exists = statSync(expectText(where), { throwIfNoEntry: false });
    return !exists && mkdirSync(where, { recursive: true }) !== undefined;
  } catch (error) {
    throw blame(where, error);
  }
}

/** Closes the collection to whoever may not read an original. Returns whether that changed anything. */
function restrict(where: string, original: Original): boolean {
  if (allowedMode([original]) === 0o777) return false;
  const { mode, gid } = statSync(where, { bigint: true });
  const denied = Number(mode) & 0o777 & ~allowedMode([original], gid);
  if (denied) chmodSync(where, Number(mode) & 0o7777 & ~denied);
  return denied !== 0;
}

async function* documentsOf(
  files: Iterable<Found> | AsyncIterable<Found>,
  where: string,
  isNew: boolean,
): AsyncGenerator<NewDocument> {
  let packed = 0;
  let example = '';
  for await (const { name, input } of files) {
    if (restrict(where, input) && !isNew) await note(where, `is now closed to those who may not read ${input.name}`);
    const opening = await input
      .opening(MAGIC_BYTES)
      .catch((error: unknown) => Promise.reject(blame(input.name, error)));
    if (formatOf(opening) && packed++ === 0) example = input.name;
    yield { name, source: readToStore(input) };
  }
  if (packed === 0) return;
  const which = packed === 1 ? 'is' : `and ${formatCount(packed - 1, 'other file')} are`;
  await note(example, `${which} compressed; such a file is added as it is, and its text cannot be searched`);
}

export async function add(where: string, paths: string[], flags: AddFlags): Promise<void> {
  const { name, directory, threads, wait } = flags;
  async function addAll(files: () => Iterable<Found> | AsyncIterable<Found>): Promise<void> {
    const isNew = makeFolder(where);
    await change(where, { wait, create: true }, (collection, task) =>
      collection.add(documentsOf(files(), where, isNew), { ...task, threads }),
    );
  }
  if (name === undefined) {
    if (paths.length === 0) throw new Failure("missing required argument 'path'", EXIT.usage);
    if (paths.some(isStandardInput)) throw new Failure('standard input needs --name', EXIT.usage);
    const roots = paths.map((path) => rootOf(path, directory));
    return addAll(() => walk(roots, statSync(where, { bigint: true })));
  }
  const [path = '-', ...others] = paths;
  if (others.length > 0) throw new Failure('--name takes a single file', EXIT.usage);
  await withInput(isStandardInput(path) ? path : within(directory, path), (input) => addAll(() => [{ name, input }]));
}

export function remove(where: string, names: string[], flags: WaitFlags): Promise<void> {
  return change(where, flags, async (collection, { signal }) => {
    await collection.remove([...(await expandNames(collection, names))], { signal });
  });
}

export async function reclaim(where: string, flags: WaitFlags): Promise<void> {
  const sizes = await change(where, flags, async (collection, task) => [
    await collection.info(),
    await collection.reclaim(task),
  ]);
  const [before, after] = sizes.map(({ storedBytes }) => formatSize(storedBytes));
  await new Output({}).writeLines([`${before} before, ${after} after`]);
}
