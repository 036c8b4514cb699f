// The state of a collection that its reader sees. Readers take no lock, so a writer may delete a file that one of them
// is about to read. The reader then finds a newer manifest, and tries again with that.

import { LzsliceError } from '../../base/errors.js';
import { throwIfAborted } from '../../task/abort.js';
import { DamagedFile } from '../format/files.js';
import { isSameCollection, type Manifest } from '../format/manifest.js';
import { mayPass } from '../storage/download.js';
import type { Files } from './files.js';
import { Snapshot } from './snapshot.js';

/** A read gives up after so many states in a row have each failed it in a new way. */
export const MAX_ATTEMPTS = 64;

/** A replica of a bucket may lag, so a file counts as damaged only after so many looks have found no newer state. */
const LOOKS_IN_A_BUCKET = 3;

export function noCollection(files: Files): LzsliceError {
  return new LzsliceError('NOT_FOUND', `there is no collection${files.at}: found no manifest`);
}

/** Whether the storage is at fault, and not the call. */
export function isUnreadable(error: unknown): boolean {
  return !(error instanceof LzsliceError) || ['CORRUPT_DATA', 'NOT_FOUND', 'UNAVAILABLE'].includes(error.code);
}

/** A host may answer for a deleted file with any refusal or page. One that is down or busy is not asked for more. */
export function couldBeOutdated(error: unknown): boolean {
  return error instanceof LzsliceError && error.code === 'UNAVAILABLE' ? !mayPass(error) : isUnreadable(error);
}

export class View {
  readonly files: Files;
  #manifest: Manifest;
  /** Manifests are numbered as they are asked for, so that a slow answer does not replace a later one. */
  #asked = 0;
  #adopted = 0;

  constructor(files: Files, manifest: Manifest) {
    this.files = files;
    this.#manifest = manifest;
  }

  get manifest(): Manifest {
    return this.#manifest;
  }

  /** Moves to a state, unless the view has one that was asked for later. */
  adopt(manifest: Manifest, number = ++this.#asked): void {
    if (number < this.#adopted) return;
    this.#adopted = number;
    this.#manifest = manifest;
  }

  /** Takes whatever the storage has, as after a backup was put back, and returns that. */
  async refresh(signal?: AbortSignal): Promise<Manifest> {
    const number = ++this.#asked;
    const manifest = await this.#read(signal);
    this.adopt(manifest, number);
    return manifest;
  }

  /** As `refresh`, but an earlier generation is taken to come from a cache, and is passed over. */
  async catchUp(signal?: AbortSignal): Promise<void> {
    const number = ++this.#asked;
    const manifest = await this.#read(signal);
    const isOlder = isSameCollection(manifest, this.#manifest) && manifest.generation < this.#manifest.generation;
    if (!isOlder) this.adopt(manifest, number);
  }

  /** Runs `read`, and runs it again for as long as the collection has changed and it fails in a new way. */
  async attempt<T>(signal: AbortSignal | undefined, read: (snapshot: Snapshot) => Promise<T>): Promise<T> {
    for (const failures: string[] = []; ;) {
      throwIfAborted(signal);
      const manifest = this.#manifest;
      try {
        return await read(new Snapshot(this.files, manifest, signal));
      } catch (error) {
        throwIfAborted(signal);
        // Beside a busy writer there is always a newer state, also when a file is lost for good.
        const isRepeated = failures.includes(String(error)) || failures.push(String(error)) === MAX_ATTEMPTS;
        if (isRepeated || !couldBeOutdated(error)) throw error;
        let looks = this.files.storage.conditional && error instanceof DamagedFile ? LOOKS_IN_A_BUCKET : 1;
        do {
          if (looks-- === 0) throw error;
          // If the manifest cannot be read either, the first error is the one to tell.
          await this.catchUp(signal).catch(() => throwIfAborted(signal));
        } while (this.#manifest === manifest);
      }
    }
  }

  async #read(signal: AbortSignal | undefined): Promise<Manifest> {
    const manifest = await this.files.manifest(signal, this.#manifest);
    if (manifest) return manifest;
    throw noCollection(this.files);
  }
}
