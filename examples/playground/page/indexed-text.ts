// One text indexed with one backend: it runs the build, the edits and the queries, and shows the answers that are still
// wanted.

import type { Backend } from 'lzslice';
import type { MatchPage, Place, Query, Search, TextMethods } from '../protocol.js';
import { box } from './dom.js';
import type { Change, EditedFile } from './edited-file.js';
import { Engine } from './engine.js';
import type { FactorView } from './factor-view.js';
import { formatSize, formatTime } from './format.js';
import { drawProfile, windowFor } from './plot.js';
import { showProgress } from './status.js';
import { type Format, isDownloading, save, showDownloading, showSize, showTotals } from './totals.js';

/** The profile is asked for in pieces of about this many bytes, so that other queries get a turn between them. */
const PROFILE_PIECE = 1024 * 1024;
/** After an edit, the profile waits this many milliseconds for the next key. */
const TYPING_PAUSE = 300;

export class IndexedText {
  readonly file: EditedFile;
  readonly #backend: Backend;
  readonly #view: FactorView;
  readonly #engine = new Engine<TextMethods>(
    new Worker(new URL('../worker/text.ts', import.meta.url), { type: 'module' }),
    (progress) => showProgress('index', progress),
  );
  /** Whether newer factors than those on show are on their way. */
  #asking = false;
  /** The query on show. Turning its pages keeps its totals, which a download may have completed. */
  #shown: Query | undefined;
  #profiles = 0;
  #plotted = { window: 0, counts: [] as number[] };

  constructor(file: EditedFile, backend: Backend, view: FactorView) {
    this.file = file;
    this.#backend = backend;
    this.#view = view;
  }

  get editable(): boolean {
    return this.#backend === 'grammar' && !this.file.isRemote;
  }

  stop(): void {
    this.#profiles++;
    this.#engine.stop();
  }

  async build(): Promise<void> {
    showProgress('index', { phase: 'starting', done: 0 });
    const began = performance.now();
    const { byteLength } = await this.#engine.call('build', { file: this.file.current(), backend: this.#backend });
    const seconds = (performance.now() - began) / 1000;
    if (this.file.onDisk) {
      showProgress('index', { phase: 'copying the text', done: 0 });
      this.file.detach(await this.#engine.call('copy', undefined));
    }
    this.#showStatus(byteLength, `built in ${seconds.toFixed(1)} s`);
  }

  /** Queries that are asked after this call see the change, even before it has resolved. */
  async edit(change: Change): Promise<void> {
    const { byteLength, milliseconds } = await this.#engine.call('edit', this.file.apply(change));
    this.#showStatus(byteLength, `edited in ${formatTime(milliseconds)}`);
  }

  #showStatus(byteLength: number, how: string): void {
    box('status').textContent =
      `${formatSize(this.file.length)} · ${this.#backend} index of ${formatSize(byteLength)}, ${how}`;
  }

  /** After an edit, the old profile stays on show and is drawn over. */
  async showProfile(query: Query, edited = false): Promise<void> {
    const turn = ++this.#profiles;
    box('plot').ariaBusy = 'true';
    if (edited) await new Promise((resolve) => setTimeout(resolve, TYPING_PAUSE));
    if (turn !== this.#profiles) return;
    const { length } = this.file;
    const window = windowFor(length);
    const piece = Math.max(window, PROFILE_PIECE);
    const counts = edited && window === this.#plotted.window ? this.#plotted.counts.slice(0, length / window) : [];
    this.#plotted = { window, counts };
    drawProfile(length, counts);
    for (let start = 0; start + window <= length; start += piece) {
      const more = await this.#engine.call('profile', {
        ...query,
        start,
        end: Math.min(length, start + piece),
        window,
      });
      if (turn !== this.#profiles) return;
      counts.splice(start / window, more.length, ...more);
      drawProfile(length, counts);
    }
    box('plot').ariaBusy = 'false';
  }

  async showFactors(query: Query, place: Place = { page: 0 }, focus?: number): Promise<void> {
    this.#asking = true;
    box('factors').ariaBusy = 'true';
    const answer = await this.#engine.callNewest('factors', { query, place }).finally(() => {
      this.#asking = false;
    });
    if (query !== this.#shown) showTotals(query, answer);
    this.#shown = query;
    this.#view.show(answer, focus);
    if (answer.found) this.#view.point(answer.found);
    box('factors').ariaBusy = 'false';
  }

  /** Does nothing while newer factors are on their way: the page asked for may not exist among them. */
  async turnPage(page: number, focus?: number): Promise<void> {
    if (this.#shown && !this.#asking) await this.showFactors(this.#shown, { page }, focus);
  }

  search(search: Search): Promise<MatchPage> {
    return this.#engine.callNewest('search', search);
  }

  async download(query: Query, kind: Format): Promise<void> {
    if (isDownloading(kind)) return;
    const { format } = kind;
    showDownloading(kind, true);
    const compressed = await this.#engine
      .call('compress', { ...query, format })
      .finally(() => showDownloading(kind, false));
    const extension = format === 'zstd' ? 'zst' : `${query.scheme}.lzs`;
    save(compressed, `${this.file.name}.${query.start}-${query.end}.${extension}`);
    if (!this.#asking) showSize(kind, compressed.size, query);
  }
}
