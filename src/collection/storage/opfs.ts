// A storage in the browser's origin private file system (OPFS).
//
// A file is written in a staging folder and then moved into place, so the empty file that a new handle makes and the
// browser's swap files are never in sight. A writer removes that folder as it leaves. The next one removes it if a tab
// was closed first, and so calls off a move that is still on its way, which would undo later commits.

import { describe, LzsliceError } from '../../base/errors.js';
import type { Range } from '../../base/types.js';
import { pause, throwIfAborted } from '../../task/abort.js';
import { MANIFEST } from '../format/files.js';
import type { Storage, StorageWriter } from '../types.js';
import { lockFolder, whileUnchanged, whileUnread } from './opfs-locks.js';

const STAGE = '.stage';

/** The files of a closed tab stay open for a moment. Removing them is tried again after each of these milliseconds. */
const PAUSES = [5, 20, 50, 100, 200, 400, 800, 1600, 3200];

/** With what browsers have and TypeScript's library lacks. */
type Folder = FileSystemDirectoryHandle & { keys(): AsyncIterable<string> };
type FileHandle = FileSystemFileHandle & { move(folder: Folder, name: string): Promise<void> };

const isNamed = (error: unknown, ...names: string[]): boolean =>
  names.includes((error as Error | undefined)?.name ?? '');

function ifMissing(error: unknown): undefined {
  if (!isNamed(error, 'NotFoundError', 'TypeMismatchError')) throw error;
}

function unsupported(reason: string, cause?: unknown): LzsliceError {
  return new LzsliceError('UNSUPPORTED', `opfsStorage cannot work here: ${reason}`, cause ? { cause } : undefined);
}

function refused(cause: Error): LzsliceError {
  return unsupported(`the browser refuses this page its storage, as in some private windows: ${cause.message}`, cause);
}

function checkRuntime(): void {
  const { navigator, FileSystemFileHandle } = globalThis as Partial<typeof globalThis>;
  const where = 'browsers offer it to pages and workers from https: or localhost';
  if (!navigator?.storage?.getDirectory) throw unsupported(`found no origin private file system; ${where}`);
  if (!navigator.locks) throw unsupported(`found no Web Locks API; ${where}`);
  for (const method of ['createWritable', 'move']) {
    if (!(method in (FileSystemFileHandle?.prototype ?? {}))) throw unsupported(`this browser's files lack ${method}`);
  }
}

function checkPath(path: string): string[] {
  const parts = typeof path === 'string' ? path.split('/').filter(Boolean) : [];
  // A lone surrogate would be replaced in the folder's name, and not in its lock's.
  if (parts.length > 0 && !parts.some((part) => /^\.\.?$|[\\\0\p{Surrogate}]/u.test(part))) return parts;
  const expected =
    'the path of a folder, such as "app/notes", without a backslash, a lone surrogate or a part that is . or ..';
  throw new LzsliceError('INVALID_INPUT', `expected ${expected}, found ${describe(path)}`);
}

async function folderAt(parts: string[], create: boolean): Promise<Folder> {
  let folder = await navigator.storage.getDirectory().catch((cause: Error) => {
    throw isNamed(cause, 'QuotaExceededError') ? cause : refused(cause);
  });
  for (const part of parts) folder = await folder.getDirectoryHandle(part, { create });
  return folder as Folder;
}

const fileIn = async (folder: Folder, name: string, create = false): Promise<FileHandle> =>
  (await folder.getFileHandle(name, { create })) as FileHandle;

/** Says what could not be done. A full quota has the code that it has in a folder, which tells that nothing was written. */
async function explaining<T>(action: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    if (cause instanceof LzsliceError) throw cause;
    // A page without storage has no locks either, and asks for one first.
    if (isNamed(cause, 'SecurityError')) throw refused(cause as Error);
    if (!isNamed(cause, 'QuotaExceededError')) {
      throw new LzsliceError('UNAVAILABLE', `cannot ${action}: ${(cause as Error).message}`, { cause });
    }
    const error = new Error(`cannot ${action}: the browser's storage quota for this site is full`, { cause });
    throw Object.assign(error, { name: 'QuotaExceededError', code: 'EDQUOT' });
  }
}

const contentOf = (folder: Folder, name: string): Promise<File | undefined> =>
  fileIn(folder, name)
    .then((handle) => handle.getFile())
    .catch(ifMissing);

/**
 * The staged manifest, if it is the only one. Firefox replaces a file by deleting its bytes, then its name, and then
 * moving the other, and may be killed in between. A staged file is empty until it is whole.
 */
async function strandedManifest(folder: Folder): Promise<FileHandle | undefined> {
  if ((await contentOf(folder, MANIFEST))?.size) return undefined;
  const stage = (await folder.getDirectoryHandle(STAGE).catch(ifMissing)) as Folder | undefined;
  return stage && (await contentOf(stage, MANIFEST))?.size ? fileIn(stage, MANIFEST) : undefined;
}

async function readFile(parts: string[], name: string, range: Range | undefined): Promise<Uint8Array | undefined> {
  const folder = await folderAt(parts, false);
  let file = await contentOf(folder, name);
  if (name === MANIFEST && !file?.size) file = (await (await strandedManifest(folder))?.getFile()) ?? file;
  return file && new Uint8Array(await (range ? file.slice(range.start, range.end) : file).arrayBuffer());
}

/** Resolves to whether there was a staging folder. */
async function clearStage(folder: Folder, label: string): Promise<boolean> {
  if (!(await folder.getDirectoryHandle(STAGE).catch(ifMissing))) return false;
  async function clear(): Promise<void> {
    await (await strandedManifest(folder))?.move(folder, MANIFEST);
    await folder.removeEntry(STAGE, { recursive: true });
  }
  for (const delay of [...PAUSES, undefined]) {
    try {
      await whileUnread(`${label}/${MANIFEST}`, clear);
      break;
    } catch (error) {
      const isInUse = isNamed(error, 'NoModificationAllowedError', 'InvalidModificationError', 'NotFoundError');
      if (!isInUse || delay === undefined) throw error;
      await pause(delay, undefined);
    }
  }
  return true;
}

async function writeFile(folder: Folder, label: string, name: string, bytes: Uint8Array): Promise<void> {
  const stage = (await folder.getDirectoryHandle(STAGE, { create: true })) as Folder;
  const handle = await fileIn(stage, name, true);
  const stream = await handle.createWritable();
  try {
    await stream.write(bytes as Uint8Array<ArrayBuffer>);
    await stream.close();
  } catch (error) {
    await stream.abort().catch(() => {});
    throw error;
  }
  await whileUnread(`${label}/${name}`, () => handle.move(folder, name));
}

async function writerOf(parts: string[], label: string, release: () => Promise<void>): Promise<StorageWriter> {
  const folder = await folderAt(parts, true).catch((cause) => {
    if (!isNamed(cause, 'TypeMismatchError')) throw cause;
    throw new LzsliceError('INVALID_INPUT', `${label} is a file or lies in one, and a collection is a folder`, {
      cause,
    });
  });
  return {
    recovered: await clearStage(folder, label),
    write: (name, bytes) => explaining(`write ${label}/${name}`, () => writeFile(folder, label, name, bytes)),
    remove: (name) =>
      explaining(`delete ${label}/${name}`, () =>
        whileUnread(`${label}/${name}`, () => folder.removeEntry(name).catch(ifMissing)),
      ),
    list: () =>
      explaining(`list ${label}`, async () => {
        const names: string[] = [];
        for await (const name of folder.keys()) if (name !== STAGE) names.push(name);
        return names;
      }),
    async release() {
      // The next writer clears what this one cannot.
      await clearStage(folder, label).catch(() => {});
      await release();
    },
  };
}

/**
 * A storage in a folder of the browser's origin private file system, such as `'app/notes'`. All the pages and workers of
 * an origin share it. The first writer makes the folder.
 */
export function opfsStorage(path: string): Storage {
  const parts = checkPath(path);
  checkRuntime();
  const label = `opfs:/${parts.join('/')}`;
  function read(name: string, range?: Range): Promise<Uint8Array | undefined> {
    const file = `${label}/${name}`;
    return explaining(`read ${file}`, () => whileUnchanged(file, () => readFile(parts, name, range).catch(ifMissing)));
  }
  return {
    label,
    read: (name) => read(name),
    readRange: read,
    async lock({ wait, signal }) {
      const release = await explaining(`lock ${label}`, () => lockFolder(label, wait, signal)).catch((error) => {
        throwIfAborted(signal);
        throw error;
      });
      try {
        throwIfAborted(signal);
        return await explaining(`write to ${label}`, () => writerOf(parts, label, release));
      } catch (error) {
        await release();
        throw error;
      }
    },
  };
}
