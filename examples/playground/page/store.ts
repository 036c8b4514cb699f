// The collection that holds the visitor's folder, or the one file that they have typed in, and takes in their edits. It
// lies on the shelf if it can. It has its own worker, which outlasts those of its texts.

import type { Progress } from 'lzslice';
import type { CollectionInfo } from 'lzslice/collection';
import type { Compared, FolderMethods, MatchPage, NamedFile, Search, ShownDiff } from '../protocol.js';
import { box } from './dom.js';
import { EditedFile } from './edited-file.js';
import { Engine } from './engine.js';
import { formatNames } from './format.js';
import type { Note, Shelf } from './shelf.js';
import { showKeeping } from './status.js';

/** A save waits this many milliseconds for the next key. */
const TYPING_PAUSE = 500;

export class Store {
  /** Is told of the collection's totals whenever they change. */
  onInfo: (info: CollectionInfo) => void = () => {};
  onProgress: (progress: Progress) => void = () => {};
  readonly #shelf: Shelf;
  readonly #engine = new Engine<FolderMethods>(
    new Worker(new URL('../worker/folder.ts', import.meta.url), { type: 'module' }),
    (progress) => this.onProgress(progress),
  );
  /** Absent until the collection is on the shelf. */
  #note: Note | undefined;
  /** Why the collection is in memory, if it is. */
  #obstacle: string | undefined;
  /** The documents that have been typed in. They are opened from here, so no edit depends on a save. */
  readonly #edited = new Map<string, EditedFile>();
  /** The names of those whose latest edits the collection lacks. */
  readonly #unsaved = new Set<string>();
  #lastSave = Promise.resolve();
  /** Whether `#lastSave` has yet to begin, and so will take in what is typed until then. */
  #saveWaits = false;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(shelf: Shelf) {
    this.#shelf = shelf;
  }

  /** Whether a reload would bring back all that was typed. */
  get isKept(): boolean {
    return this.#obstacle === undefined && this.#unsaved.size === 0;
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#engine.stop();
    box('save-error').textContent = '';
  }

  async reopen(note: Note): Promise<void> {
    this.#note = note;
    this.#showState();
    this.onInfo(await this.#engine.call('open', { path: note.path, create: false }));
  }

  /** Makes the collection of a folder. Resolves to the names of the files that could not be read. */
  async fill(title: string, files: NamedFile[]): Promise<string[]> {
    const skipped = await this.#shelve(files, title).catch(async ({ message }: Error) => {
      this.#obstacle = message;
      await this.#engine.call('open', { path: undefined, create: true });
      return this.#add(files);
    });
    this.#showState();
    return skipped;
  }

  async #shelve(files: NamedFile[], title?: string): Promise<string[]> {
    const path = await this.#shelf.newPath();
    try {
      await this.#engine.call('open', { path, create: true });
      const skipped = await this.#add(files);
      if (skipped.length < files.length) this.#writeNote({ path, title, edited: [] });
      return skipped;
    } catch (error) {
      // The next sweep deletes what this one cannot.
      this.#shelf.clear().catch(() => {});
      throw error;
    }
  }

  async #add(files: NamedFile[]): Promise<string[]> {
    const { skipped, ...info } = await this.#engine.call('add', files);
    this.onInfo(info);
    return skipped;
  }

  #writeNote(note: Note): void {
    this.#shelf.write(note);
    this.#note = note;
  }

  #showState(): void {
    const kept = this.#note !== undefined;
    if (this.#obstacle) showKeeping(`Not kept across a reload: ${this.#obstacle}.`);
    else if (this.#unsaved.size > 0) showKeeping('Saving…', kept);
    else showKeeping(kept ? 'Kept in this browser.' : '', kept);
  }

  /** Takes note of a document that has been typed in, and saves it at the next pause. */
  keep(file: EditedFile): void {
    this.#edited.set(file.name, file);
    this.#unsaved.add(file.name);
    this.#showState();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#save(), TYPING_PAUSE);
  }

  /** Brings the collection up to date. One save runs at a time, and all that wait for it share the next. */
  #save(): Promise<void> {
    clearTimeout(this.#timer);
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
    const current = (name: string): Blob => (this.#edited.get(name) as EditedFile).current();
    const files = [...this.#unsaved].sort().map((name) => ({ name, source: current(name) }));
    if (files.length === 0) return;
    try {
      const skipped = await (this.#note || this.#obstacle ? this.#add(files) : this.#shelve(files));
      if (skipped.length > 0) throw new Error(`The browser cannot read ${formatNames(skipped)}.`);
      const note = this.#note;
      if (note) this.#writeNote({ ...note, edited: [...new Set([...note.edited, ...this.#edited.keys()])] });
      for (const { name, source } of files) if (source === current(name)) this.#unsaved.delete(name);
      box('save-error').textContent = '';
      this.#showState();
    } catch (error) {
      box('save-error').textContent =
        `Your edits are kept in this page, but the latest could not be saved. ${(error as Error).message}`;
      showKeeping('Not saved.', this.#note !== undefined);
    }
  }

  list(): Promise<string[]> {
    return this.#engine.call('list', undefined);
  }

  async open(name: string): Promise<EditedFile> {
    if (this.#note) this.#writeNote({ ...this.#note, document: name });
    this.#save();
    return this.#edited.get(name) ?? new EditedFile(new File([await this.#engine.callNewest('read', name)], name));
  }

  async compare(names: Compared): Promise<ShownDiff> {
    await this.#save();
    return this.#engine.callNewest('compare', names);
  }

  async search(search: Search): Promise<MatchPage> {
    await this.#save();
    return this.#engine.callNewest('search', search);
  }
}
