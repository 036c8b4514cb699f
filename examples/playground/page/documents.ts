// What a folder and a collection behind a URL have in common: the panel with the list of their documents.

import type { Range } from 'lzslice';
import type { CollectionInfo } from 'lzslice/collection';
import type { Compared, MatchPage, Search, ShownDiff, ShownMatch } from '../protocol.js';
import { box, byId } from './dom.js';
import type { EditedFile } from './edited-file.js';
import { formatAmount, formatNames, formatSize } from './format.js';

/** What to show of a document. By default, that is its beginning. */
export interface Wanted {
  match?: ShownMatch | undefined;
  part?: Range;
}

export interface Documents {
  /** Whether it can be read and searched. */
  readonly ready: boolean;
  /** The match has its positions in the file, which may be a part of the document. */
  open(name: string, wanted: Wanted): Promise<{ file: EditedFile; match: ShownMatch | undefined }>;
  search(search: Search): Promise<MatchPage>;
  compare(names: Compared): Promise<ShownDiff>;
  stop(): void;
}

const list = byId('document', HTMLSelectElement);
const bases = byId('base', HTMLSelectElement);

export function showPanel(title: string, unread: string[] = []): void {
  box('folder-name').textContent = title;
  box('skipped').textContent = unread.length > 0 ? `Left out, as they could not be read: ${formatNames(unread)}` : '';
  box('folder').hidden = false;
}

export function showInfo({ documents, length, storedBytes }: CollectionInfo): void {
  box('folder-status').textContent =
    `${formatAmount(documents, 'document', 'documents')} of ${formatSize(length)} · collection of ${formatSize(storedBytes)}`;
}

export function showNames(names: string[]): void {
  list.replaceChildren();
  for (const name of names) list.append(new Option(name, name));
  // The document that is compared with stays so, even if the new list lacks it.
  const base = bases.value;
  bases.replaceChildren(new Option('(no comparison)', ''));
  for (const name of base === '' || names.includes(base) ? names : [base, ...names])
    bases.append(new Option(name, name));
  bases.value = base;
}

/** A name that the list lacks is put first. */
export function selectName(name: string): void {
  list.value = name;
  if (list.selectedIndex < 0) list.prepend(new Option(name, name, false, true));
}
