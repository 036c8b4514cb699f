// The visitor is asked before anything discards what they have typed.

import { formatNames } from './format.js';

export class UnsavedEdits {
  /** Of the open file, or of those documents of the open folder, that have been typed in. */
  readonly #names = new Set<string>();

  /** `areKept` says whether the browser has them all, so that leaving the page loses none. */
  constructor(areKept: () => boolean) {
    addEventListener('beforeunload', (event) => {
      if (this.#names.size > 0 && !areKept()) event.preventDefault();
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
