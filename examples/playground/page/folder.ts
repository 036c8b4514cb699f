// The visitor's folder, as a collection with the list of its documents.

import type { Compared, MatchPage, Search, ShownDiff } from '../protocol.js';
import { type Documents, selectName, showInfo, showNames, showPanel, type Wanted } from './documents.js';
import { box } from './dom.js';
import type { FolderContents } from './dropped.js';
import { showProgress } from './status.js';
import type { Store } from './store.js';

export class Folder implements Documents {
  ready = false;
  readonly #store: Store;

  constructor(store: Store) {
    this.#store = store;
    store.onInfo = showInfo;
  }

  stop(): void {
    box('folder').hidden = true;
  }

  /** Resolves to the name of the first document. */
  async build({ title, files, skipped }: FolderContents): Promise<string> {
    box('name').textContent = title;
    const total = files.reduce((sum, { source }) => sum + source.size, 0);
    this.#store.onProgress = (progress) => this.ready || showProgress('collection', { ...progress, total });
    // Matches come in the order of storage, so this lists them by name.
    const sorted = files.toSorted((a, b) => (a.name < b.name ? -1 : 1));
    return this.show(title, [...skipped, ...(await this.#store.fill(title, sorted))]);
  }

  /** Lists what the store holds. Resolves to the name of the first document. */
  async show(title: string, unread?: string[]): Promise<string> {
    const names = await this.#store.list();
    if (names[0] === undefined) throw new Error('This folder has no files that can be read.');
    showNames(names);
    showPanel(title, unread);
    this.ready = true;
    return names[0];
  }

  async open(name: string, { match }: Wanted): ReturnType<Documents['open']> {
    selectName(name);
    return { file: await this.#store.open(name), match };
  }

  compare(names: Compared): Promise<ShownDiff> {
    return this.#store.compare(names);
  }

  search(search: Search): Promise<MatchPage> {
    return this.#store.search(search);
  }
}
