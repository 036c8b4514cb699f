// One folder as a collection, with the list of its documents. It has its own worker, which outlasts those of its texts.

import type { FolderMethods, MatchPage, NamedFile, Search } from '../protocol.js';
import { box, byId } from './dom.js';
import type { FolderContents } from './dropped.js';
import { EditedFile } from './edited-file.js';
import { Engine } from './engine.js';
import { formatAmount, formatNames, formatSize } from './format.js';
import { showProgress } from './status.js';

export class Folder {
  /** Whether the collection has been built. */
  ready = false;
  readonly #list = byId('document', HTMLSelectElement);
  readonly #engine = new Engine<FolderMethods>(
    new Worker(new URL('../worker/folder.ts', import.meta.url), { type: 'module' }),
    (progress) => this.ready || showProgress('collection', { ...progress, total: this.#length }),
  );
  #length = 0;
  /** The documents that have been typed in. They are opened from here, so no edit depends on a save. */
  readonly #edited = new Map<string, EditedFile>();
  /** The states of those that have reached the collection. */
  readonly #saved = new WeakSet<Blob>();
  #lastSave = Promise.resolve();
  /** Whether `#lastSave` has yet to begin, and so will take in what is typed until then. */
  #saveWaits = false;

  stop(): void {
    this.#engine.stop();
    box('folder').hidden = true;
  }

  /** Resolves to the name of the first document. */
  async build({ title, files, skipped }: FolderContents): Promise<string> {
    box('name').textContent = title;
    this.#length = files.reduce((sum, { source }) => sum + source.size, 0);
    // Matches come in the order of storage, so this lists them by name.
    const unread = [...skipped, ...(await this.#add(files.toSorted((a, b) => (a.name < b.name ? -1 : 1))))];
    const documents = await this.#engine.call('list', undefined);
    if (documents.length === 0) throw new Error('This folder has no files that can be read.');
    this.#list.replaceChildren();
    for (const { name } of documents) this.#list.append(new Option(name, name));
    box('folder-name').textContent = title;
    box('skipped').textContent = unread.length > 0 ? `Left out, as they could not be read: ${formatNames(unread)}` : '';
    box('save-error').textContent = '';
    box('folder').hidden = false;
    this.ready = true;
    return this.#list.value;
  }

  /** Resolves to the names of the files that could not be read. */
  async #add(files: NamedFile[]): Promise<string[]> {
    const { documents, length, storedBytes, skipped } = await this.#engine.call('add', files);
    box('folder-status').textContent =
      `${formatAmount(documents, 'document', 'documents')} of ${formatSize(length)} · collection of ${formatSize(storedBytes)}`;
    return skipped;
  }

  /** Takes note of a document that has been typed in. */
  keep(file: EditedFile): void {
    this.#edited.set(file.name, file);
  }

  /** Brings the collection up to date. One save runs at a time, and all that wait for it share the next. */
  #save(): Promise<void> {
    if (this.#saveWaits) return this.#lastSave;
    this.#saveWaits = true;
    this.#lastSave = this.#lastSave.then(() => {
      this.#saveWaits = false;
      return this.#addEdited();
    });
    return this.#lastSave;
  }

  /** A failure is shown, and the next save tries again. */
  async #addEdited(): Promise<void> {
    const files = Array.from(this.#edited, ([name, file]) => ({ name, source: file.current() }));
    const changed = files.filter(({ source }) => !this.#saved.has(source));
    if (changed.length === 0) return;
    try {
      await this.#add(changed);
      for (const { source } of changed) this.#saved.add(source);
      box('save-error').textContent = '';
    } catch (error) {
      box('save-error').textContent =
        `Your edits are kept, but a search misses the latest. ${(error as Error).message}`;
    }
  }

  async open(name: string): Promise<EditedFile> {
    this.#list.value = name;
    this.#save();
    return this.#edited.get(name) ?? new EditedFile(new File([await this.#engine.callNewest('read', name)], name));
  }

  async search(search: Search): Promise<MatchPage> {
    await this.#save();
    return this.#engine.callNewest('search', search);
  }
}
