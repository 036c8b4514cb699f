// The files that `add` is given, with the names of their documents.

import { type BigIntStats, closeSync, constants, type Dirent, openSync, readdirSync, statSync } from 'node:fs';
import { isAbsolute, parse, sep } from 'node:path';
import { blame, causeOf, Failure } from '../failure.js';
import { Input } from '../io/input.js';
import { complain, note } from '../io/messages.js';
import { bytesOf, isText, stringOf } from '../io/names.js';
import { isSameFile } from '../io/permissions.js';

/** A path that was given, which exists. */
export interface Root {
  path: string;
  /** Its document's name, or for a folder, what the names under it start with. */
  name: string;
  stats: BigIntStats;
}

export interface Found {
  name: string;
  input: Input;
}

/** As tar does, drops the root and all up to the last `..`, so that the name leads nowhere but down. */
function nameOf(path: string): string {
  const parts = path.slice(parse(path).root.length).split(sep === '/' ? '/' : /[\\/]/);
  return parts
    .slice(parts.lastIndexOf('..') + 1)
    .filter((part) => part !== '' && part !== '.')
    .join('/');
}

export function within(folder: string | undefined, path: string): string {
  if (!folder || isAbsolute(path)) return path;
  return folder.endsWith('/') ? folder + path : `${folder}/${path}`;
}

export function rootOf(given: string, directory: string | undefined): Root {
  const path = within(directory, given);
  try {
    return { path, name: nameOf(given), stats: statSync(bytesOf(path), { bigint: true }) };
  } catch (error) {
    throw blame(path, error);
  }
}

/** For a file whose content the user would miss. The others are still added. */
export function skipAndFail(path: string, cause: string): Promise<void> {
  return complain(path, `skipped: ${cause}`);
}

async function* openFile(path: string, name: string, isRoot: boolean): AsyncGenerator<Found> {
  if (!isText(name)) return skipAndFail(path, 'its name is not UTF-8; rename it, or add it with --name');
  let fd: number;
  try {
    // It may have become a link or a FIFO since it was listed.
    fd = openSync(bytesOf(path), constants.O_RDONLY | constants.O_NONBLOCK | (isRoot ? 0 : constants.O_NOFOLLOW));
  } catch (error) {
    return skipAndFail(path, causeOf(error));
  }
  try {
    yield { name, input: new Input(path, fd, false) };
  } finally {
    closeSync(fd);
  }
}

async function* walkFolder(path: string, name: string, collection: BigIntStats | undefined): AsyncGenerator<Found> {
  let entries: Dirent<Buffer>[];
  try {
    if (collection && isSameFile(statSync(bytesOf(path), { bigint: true }), collection))
      return note(path, 'is skipped: it is the collection itself');
    entries = readdirSync(bytesOf(path), { withFileTypes: true, encoding: 'buffer' });
  } catch (error) {
    return skipAndFail(path, causeOf(error));
  }
  if (entries.length === 0) await note(path, 'is skipped: it is an empty folder');
  for (const entry of entries.sort((a, b) => a.name.compare(b.name))) {
    const part = stringOf(entry.name);
    yield* visit(within(path, part), within(name, part), entry, collection);
  }
}

type Kind = Pick<Dirent, 'isFile' | 'isDirectory' | 'isSymbolicLink'>;

async function* visit(
  path: string,
  name: string,
  kind: Kind,
  collection: BigIntStats | undefined,
  isRoot = false,
): AsyncGenerator<Found> {
  if (kind.isDirectory()) yield* walkFolder(path, name, collection);
  else if (kind.isFile()) yield* openFile(path, name, isRoot);
  else await note(path, `is skipped: it is ${kind.isSymbolicLink() ? 'a symbolic link' : 'not a regular file'}`);
}

/** In byte order within each folder. An input stays open until the next is asked for. */
export async function* walk(roots: readonly Root[], collection: BigIntStats | undefined): AsyncGenerator<Found> {
  // Only different roots can lead to one name.
  const taken = new Map<string, { path: string; identity: string }>();
  for (const { path, name, stats } of roots) {
    for await (const found of visit(path, name, stats, collection, true)) {
      const { input } = found;
      const identity = `${input.stats.dev}:${input.stats.ino}`;
      const earlier = taken.get(found.name);
      if (earlier?.identity === identity) continue;
      if (earlier) throw new Failure(`${earlier.path} and ${input.name} would both be named ${found.name}`);
      if (roots.length > 1) taken.set(found.name, { path: input.name, identity });
      yield found;
    }
  }
}
