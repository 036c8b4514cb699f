// A collection behind a URL. It may be far larger than the page should fetch, so a long document is shown a part at a
// time, and a long list of names by their beginning.

import type { Range } from 'lzslice';
import type { CollectionInfo } from 'lzslice/collection';
import {
  type Compared,
  MAX_NAMES,
  type MatchPage,
  type RemoteMethods,
  type Search,
  type ShownDiff,
  type ShownMatch,
} from '../protocol.js';
import { type Documents, selectName, showInfo, showNames, showPanel, type Wanted } from './documents.js';
import { box, byId } from './dom.js';
import { EditedFile } from './edited-file.js';
import { Engine } from './engine.js';
import { formatBytes, formatCount } from './format.js';
import { showError } from './status.js';

const PART_BYTES = 32 * 1024;

const prefix = byId('prefix', HTMLInputElement);
const partStart = byId('part-start', HTMLInputElement);

const partFrom = (start: number): Range => ({ start, end: start + PART_BYTES });
const shifted = ({ start, end }: Range, by: number): Range => ({ start: start + by, end: end + by });

/** The parts follow each other from the document's start. One is widened if the match's line crosses its edge. */
function partAround({ start, lineRange }: ShownMatch): Range {
  const part = partFrom(start - (start % PART_BYTES));
  return { start: Math.min(part.start, lineRange.start), end: Math.max(part.end, lineRange.end) };
}

export class Remote implements Documents {
  /** Whether it is on show. Until then the page goes on with what it had. */
  ready = false;
  readonly #engine = new Engine<RemoteMethods>(
    new Worker(new URL('../worker/remote.ts', import.meta.url), { type: 'module' }),
    ({ done }) => {
      this.#fetched = done;
      if (this.ready) this.#showFetched();
    },
  );
  #fetched = 0;
  /** The document that was asked for last. */
  #name = '';

  stop(): void {
    this.#engine.stop();
    if (this.ready) for (const id of ['folder', 'remote']) box(id).hidden = true;
  }

  /** Changes nothing in the page. Resolves to what `show` takes. */
  async connect(url: string): Promise<{ info: CollectionInfo & { label: string }; names: string[] }> {
    const info = await this.#engine.call('open', url);
    const names = await this.#engine.call('list', '');
    if (names.length === 0) throw new Error('This collection has no documents.');
    return { info, names };
  }

  /** `onPart` is told when the visitor asks for another part of a document. */
  show({ info, names }: Awaited<ReturnType<Remote['connect']>>, onPart: (name: string, part: Range) => void): void {
    this.ready = true;
    showInfo(info);
    showNames(names);
    showPanel(info.label);
    this.#showFetched();
    box('remote').hidden = false;
    box('filter').hidden = info.documents <= MAX_NAMES;
    prefix.value = '';
    prefix.oninput = () => this.#filter().catch(showError);
    const go = (part: Range): void => onPart(this.#name, part);
    partStart.onchange = () => partStart.reportValidity() && go(partFrom(partStart.valueAsNumber));
    const step = (parts: number): void => go(partFrom(Math.max(0, Number(partStart.value) + parts * PART_BYTES)));
    box('previous-part').onclick = () => step(-1);
    box('next-part').onclick = () => step(1);
    box('fetch-whole').onclick = () => go({ start: 0, end: Number.POSITIVE_INFINITY });
  }

  #showFetched(): void {
    box('fetched').textContent = `${formatBytes(this.#fetched)} fetched`;
  }

  async #filter(): Promise<void> {
    showNames(await this.#engine.callNewest('list', prefix.value));
    selectName(this.#name);
  }

  async open(name: string, { match, part = match ? partAround(match) : partFrom(0) }: Wanted) {
    if (name !== this.#name) box('parts').hidden = true;
    this.#name = name;
    selectName(name);
    const { bytes, start, length } = await this.#engine.call('read', { name, ...part });
    const end = start + bytes.size;
    const isWhole = bytes.size === length;
    box('parts').hidden = isWhole;
    box('part-total').textContent = `of ${formatCount(length)}`;
    Object.assign(partStart, { value: start, max: length - 1 });
    byId('previous-part', HTMLButtonElement).disabled = start === 0;
    byId('next-part', HTMLButtonElement).disabled = end === length;
    const title = isWhole ? name : `${name}, bytes ${start}-${end}`;
    return {
      file: new EditedFile(new File([bytes], title), { isRemote: true, isPart: !isWhole }),
      match: match && { ...match, ...shifted(match, -start), lineRange: shifted(match.lineRange, -start) },
    };
  }

  compare(names: Compared): Promise<ShownDiff> {
    return this.#engine.call('compare', names);
  }

  search(search: Search): Promise<MatchPage> {
    return this.#engine.call('search', search);
  }

  stopSearch(): void {
    this.#engine.call('stopSearch', undefined);
  }
}
