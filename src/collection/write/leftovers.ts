// Deletes the files that no manifest leads to, nor can come to lead to.
//
// A write of the manifest that has failed may still land, as a request that timed out can. Its writer leaves a marker
// that holds that manifest, and until the marker expires every writer keeps the files that it leads to.

import { isDataFile } from '../format/encode/names.js';
import type { Manifest } from '../format/manifest.js';
import type { Files } from '../read/files.js';
import { Snapshot } from '../read/snapshot.js';
import type { StorageWriter } from '../types.js';

/** S3 refuses a request that was signed longer ago than this. */
const DOUBT_MS = 15 * 60_000;

/** So many pages are written between two sweeps. Each stands for about one that is no longer needed. */
const MAX_PAGES = 16;

export const isMarker = (name: string): boolean => /^[0-9a-f]{16}\.doubt$/.test(name);

const hasExpired = (marker: string): boolean => Number.parseInt(marker, 16) <= Date.now();

export class Leftovers {
  readonly #files: Files;
  /** This writer's own markers, which the storage may have refused too. */
  readonly #doubts = new Map<string, Manifest>();
  #pages = 0;

  constructor(files: Files) {
    this.#files = files;
  }

  /** Protects the files of a manifest that may yet land. */
  async doubt(writer: StorageWriter, manifest: Manifest): Promise<void> {
    const marker = `${(Date.now() + DOUBT_MS).toString(16).padStart(16, '0')}.doubt`;
    this.#doubts.set(marker, manifest);
    try {
      await writer.write(marker, manifest.bytes);
    } catch {}
  }

  /** Sweeps if a commit has left enough behind. One that only added to the open tail has left nothing. */
  async afterCommit(writer: StorageWriter, base: Manifest, next: Manifest, pages: number): Promise<void> {
    this.#pages += pages;
    const hasRetired = next.packedAt !== base.packedAt || base.tails.some((tail) => !next.tails.includes(tail));
    if (hasRetired || this.#pages >= MAX_PAGES) await this.sweep(writer, next);
  }

  /** A failure here costs only space, and a later sweep tries again. If a page is unreadable, nothing is deleted. */
  async sweep(writer: StorageWriter, current: Manifest): Promise<void> {
    this.#pages = 0;
    try {
      const names = await writer.list();
      const needed = new Set<string>();
      for (const manifest of [current, ...(await this.#doubted(names))]) {
        for (const { name } of await new Snapshot(this.#files, manifest, undefined).references()) needed.add(name);
      }
      for (const name of names) {
        if (isDataFile(name) ? !needed.has(name) : isMarker(name) && hasExpired(name)) await writer.remove(name);
      }
    } catch {}
  }

  async #doubted(names: string[]): Promise<Manifest[]> {
    for (const marker of this.#doubts.keys()) if (hasExpired(marker)) this.#doubts.delete(marker);
    const manifests = [...this.#doubts.values()];
    for (const name of names) {
      if (!isMarker(name) || hasExpired(name) || this.#doubts.has(name)) continue;
      const manifest = await this.#files.manifest(undefined, undefined, name);
      if (manifest) manifests.push(manifest);
    }
    return manifests;
  }
}
