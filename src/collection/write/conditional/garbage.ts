// Deletes files where there is no lock. A file that the manifest does not lead to may be another writer's, on its way to
// a commit. So only three kinds go, none of which a manifest can come to lead to:
// - those that this writer's commit has retired, since a later commit brings in only files of its own change;
// - this writer's own, once none of its commits can still land;
// - those of an hour before the manifest's fence, which no commit may bring in. Clocks decide only when the fence moves.

import { hourOf, isDataFile } from '../../format/encode/names.js';
import type { Manifest } from '../../format/manifest.js';
import { EMPTY_TABLE } from '../../format/nodes.js';
import type { Files } from '../../read/files.js';
import { Snapshot } from '../../read/snapshot.js';
import type { ConditionalWriter } from '../../types.js';
import { isProbe } from './probe.js';

/** What small changes retire waits until so many files can share a request. */
const LEAST_BATCH = 16;
const LARGEST_BATCH = 1000;

const PACKED = ['documents', 'segments', 'extents'] as const;

/** A failure here costs only space, until a sweep. */
export class Garbage {
  readonly #files: Files;
  readonly #writer: ConditionalWriter;
  /** Tails and pages of the recent table that are still to be deleted. */
  #retired: string[] = [];

  constructor(files: Files, writer: ConditionalWriter) {
    this.#files = files;
    this.#writer = writer;
  }

  async discard(names: string[]): Promise<void> {
    try {
      for (let i = 0; i < names.length; i += LARGEST_BATCH)
        await this.#writer.remove(names.slice(i, i + LARGEST_BATCH), {});
    } catch {}
  }

  /** `written` has the files of all the change's tries. Tables that the commit has left alone are not read. */
  async afterCommit(base: Manifest, next: Manifest, written: string[]): Promise<void> {
    const same = PACKED.filter((table) => base[table] === next[table]);
    try {
      const [before, after] = [await this.#namesOf(base, same), await this.#namesOf(next, same)];
      // A backup that was put back may lead to files that an earlier commit has retired.
      const retired = [...this.#retired, ...before, ...written].filter((name) => !after.has(name));
      const isDue = retired.length >= LEAST_BATCH || same.length < PACKED.length;
      this.#retired = isDue ? [] : retired;
      if (isDue) await this.discard(retired);
    } catch {}
  }

  /** `current` must have been committed. */
  async sweep(current: Manifest): Promise<void> {
    const fence = current.ledger?.fence ?? 0;
    try {
      const needed = await this.#namesOf(current, []);
      const ours = (await this.#writer.list({})).filter((name) => isDataFile(name) || isProbe(name));
      const retired = new Set(this.#retired.splice(0));
      await this.discard(ours.filter((name) => (hourOf(name) < fence || retired.has(name)) && !needed.has(name)));
    } catch {}
  }

  async close(): Promise<void> {
    if (this.#retired.length === 0) return;
    try {
      const current = await this.#files.manifest();
      const needed = current && (await this.#namesOf(current, PACKED));
      if (needed) await this.discard(this.#retired.splice(0).filter((name) => !needed.has(name)));
    } catch {}
  }

  /** Of the files that a manifest leads to, but for those of some tables. */
  async #namesOf(manifest: Manifest, skipped: readonly string[]): Promise<Set<string>> {
    const part = { ...manifest, ...Object.fromEntries(skipped.map((table) => [table, EMPTY_TABLE])) };
    return new Set((await new Snapshot(this.#files, part, undefined).references()).map(({ name }) => name));
  }
}
