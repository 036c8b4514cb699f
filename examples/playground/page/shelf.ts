// What the browser keeps between visits: one collection in its private file system, and a note about it in
// localStorage. The first tab has the shelf until it closes, since two would overwrite each other's edits.

const NAME = 'lzslice-playground';

/** The milliseconds to wait for the shelf, which the page before a reload may not yet have left. */
const RELOAD_WAIT = 500;

/** A worker that has been ended keeps its files open for a moment. Deleting is tried again after each of these. */
const PAUSES = [50, 200, 800, 3200];

export interface Note {
  /** Of the collection, for `opfsStorage`. */
  path: string;
  /** The folder's name. A single file has none. */
  title?: string | undefined;
  /** The document that was open last. */
  document?: string;
  /** The documents that have been typed in. */
  edited: string[];
}

/** Resolves to whether this tab now holds the lock, which it never releases. */
const claim = (options: LockOptions): Promise<boolean> =>
  new Promise((resolve) => {
    const hold = (lock: Lock | null): Promise<never> | undefined => {
      resolve(lock !== null);
      return lock ? new Promise(() => {}) : undefined;
    };
    navigator.locks.request(NAME, options, hold).catch(() => resolve(false));
  });

function parseNote(json: string | null): Note | undefined {
  try {
    const note = JSON.parse(json ?? '');
    return typeof note.path === 'string' && Array.isArray(note.edited) ? note : undefined;
  } catch {
    return undefined;
  }
}

export class Shelf {
  /** What an earlier visit has left. */
  found: Note | undefined;
  /** Why this tab cannot keep anything, if it cannot. */
  obstacle: string | undefined;
  /** The one collection that a sweep spares. */
  #path: string | undefined;
  #swept = Promise.resolve();

  static async open(): Promise<Shelf> {
    const shelf = new Shelf();
    try {
      await navigator.storage.getDirectory();
      if ((await claim({ ifAvailable: true })) || (await claim({ signal: AbortSignal.timeout(RELOAD_WAIT) }))) {
        shelf.found = parseNote(localStorage.getItem(NAME));
        shelf.#path = shelf.found?.path;
      } else shelf.obstacle = 'the playground was already open in another tab';
    } catch {
      shelf.obstacle = 'the browser gives this page no storage';
    }
    return shelf;
  }

  /** The path for a new collection, once the old ones have made room. A path is never used twice. */
  async newPath(): Promise<string> {
    if (this.obstacle) throw new Error(this.obstacle);
    const path = `${NAME}/${crypto.randomUUID()}`;
    this.#path = path;
    await this.#swept.catch(() => {});
    return path;
  }

  write(note: Note): void {
    localStorage.setItem(NAME, JSON.stringify(note));
  }

  /** Deletes all that is kept, and what an interrupted visit has left. End the collection's worker first. */
  async clear(): Promise<void> {
    if (this.obstacle) return;
    localStorage.removeItem(NAME);
    this.#path = undefined;
    const sweep = (): Promise<void> => this.#sweep();
    this.#swept = this.#swept.then(sweep, sweep);
    await this.#swept;
  }

  async #sweep([pause, ...later] = PAUSES): Promise<void> {
    const root = await navigator.storage.getDirectory();
    const folder = await root.getDirectoryHandle(NAME).catch(() => undefined);
    if (!folder) return;
    try {
      for await (const name of (folder as typeof folder & { keys(): AsyncIterable<string> }).keys()) {
        if (`${NAME}/${name}` !== this.#path) await folder.removeEntry(name, { recursive: true });
      }
    } catch (error) {
      if (pause === undefined) throw error;
      await new Promise((resolve) => setTimeout(resolve, pause));
      await this.#sweep(later);
    }
  }
}
