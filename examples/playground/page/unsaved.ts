// What is typed exists only in this page, so the visitor is asked before anything discards it.

import { formatNames } from './format.js';

export class UnsavedEdits {
  /** Of the open file, or of those documents of the open folder, that have been typed in. */
  readonly #names = new Set<string>();

  constructor() {
    addEventListener('beforeunload', (event) => {
      if (this.#names.size > 0) event.preventDefault();
    });
  }

  add(name: string): void {
    this.#names.add(name);
  }

  /** Returns false if the visitor wants to keep them. */
  discard(): boolean {
    if (this.#names.size > 0 && !confirm(`Discard what you typed in ${formatNames([...this.#names])}?`)) return false;
    this.#names.clear();
    return true;
  }
}
