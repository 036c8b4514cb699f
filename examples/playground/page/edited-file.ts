// A file and what has been typed into it. This is the text: an index or a collection that lacks an edit gets it from here.

import type { Edit } from '../protocol.js';

/** What the text box held, from `start` in the text, before and after one input. */
export interface Change {
  start: number;
  before: Uint8Array;
  after: Uint8Array<ArrayBuffer>;
}

/** The change without the bytes that stayed at its two ends. */
function shortest({ start, before, after }: Change): Edit {
  const most = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < most && before[head] === after[head]) head++;
  while (head + tail < most && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  return { start: start + head, end: start + before.length - tail, bytes: after.slice(head, after.length - tail) };
}

export class EditedFile {
  readonly name: string;
  length: number;
  /** Whether its bytes are still read from the disk, where they may change. Such a file must not be edited. */
  onDisk: boolean;
  /** Whether it comes from a collection behind a URL, which takes no edits. */
  readonly isRemote: boolean;
  /** Whether it is only a part of its document. */
  readonly isPart: boolean;
  #file: File;
  /** Changes that `#file` lacks. Those that follow each other in one box are joined, so a key makes no new Blob. */
  #pending: Change | undefined;

  constructor(file: File, { onDisk = false, isRemote = false, isPart = false } = {}) {
    this.#file = file;
    this.name = file.name;
    this.length = file.size;
    this.onDisk = onDisk;
    this.isRemote = isRemote;
    this.isPart = isPart;
  }

  /** Goes on with a copy of the bytes, whatever becomes of the file on the disk. */
  detach(copy: Blob): void {
    this.#file = new File([copy], this.name);
    this.onDisk = false;
  }

  /** Gives the bytes as they are at the call. */
  async read(start: number, end: number): Promise<Uint8Array> {
    return new Uint8Array(await this.current().slice(start, end).arrayBuffer());
  }

  /** Returns the edit that makes the same change in an index. */
  apply(change: Change): Edit {
    const pending = this.#pending;
    const continues = pending?.start === change.start && pending.after.length === change.before.length;
    if (!continues) this.current();
    this.#pending = continues ? { ...pending, after: change.after } : change;
    this.length += change.after.length - change.before.length;
    return shortest(change);
  }

  /** The text as it is now. It is the same object until the next change. */
  current(): File {
    if (this.#pending) {
      const { start, before, after } = this.#pending;
      this.#file = new File([this.#file.slice(0, start), after, this.#file.slice(start + before.length)], this.name);
      this.#pending = undefined;
    }
    return this.#file;
  }
}
