// One text indexed with one backend: it runs the build and the queries, and shows the answers that are still wanted.

import type { Backend, Progress, Scheme } from 'lzslice';
import type { FactorPage, Query } from '../protocol.js';
import { box, byId } from './dom.js';
import { Engine } from './engine.js';
import type { FactorView } from './factor-view.js';
import { formatBytes, formatCount, formatSize } from './format.js';
import { drawProfile, windowFor } from './plot.js';

/** The profile is asked for in pieces of about this many bytes, so that other queries get a turn between them. */
const PROFILE_PIECE = 1024 * 1024;

function showProgress({ phase, done, total }: Progress): void {
  const status = `Building the index: ${phase}…`;
  // A screen reader announces every write.
  if (box('status').textContent !== status) box('status').textContent = status;
  byId('progress', HTMLProgressElement).value = total ? done / total : 0;
}

function showTotals({ start, end }: Query, { listed, compressedLength }: FactorPage): void {
  const length = end - start;
  box('length').textContent = formatBytes(length);
  box('capped').hidden = compressedLength !== undefined;
  box('count').textContent = `${compressedLength === undefined ? 'over ' : ''}${formatCount(listed)}`;
  box('compressed').textContent = compressedLength === undefined ? 'download to see' : ratio(compressedLength, length);
}

function ratio(compressedLength: number, length: number): string {
  const percent = length > 0 ? ` (${((100 * compressedLength) / length).toFixed(1)}%)` : '';
  return formatBytes(compressedLength) + percent;
}

function save(blob: Blob, name: string): void {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function showDownloading(downloading: boolean): void {
  box('download').ariaDisabled = String(downloading);
  box('download').textContent = downloading ? 'Compressing…' : 'Download compressed';
}

export class IndexedText {
  readonly file: File;
  readonly #view: FactorView;
  readonly #engine = new Engine(showProgress);
  /** The newest wish for factors. At most one is with the worker: those made meanwhile replace each other here. */
  #wanted: { query: Query; page: number; focus: number | undefined } | undefined;
  #asking = false;
  /** The query on show. Turning its pages keeps its totals, which a download may have completed. */
  #shown: Query | undefined;
  #profiles = 0;

  constructor(file: File, view: FactorView) {
    this.file = file;
    this.#view = view;
    showDownloading(false);
  }

  stop(): void {
    this.#engine.stop();
  }

  async build(backend: Backend): Promise<void> {
    const { file } = this;
    box('name').textContent = file.name;
    showProgress({ phase: 'starting', done: 0 });
    const began = performance.now();
    const { byteLength } = await this.#engine.call('build', { file, backend });
    const seconds = ((performance.now() - began) / 1000).toFixed(1);
    box('status').textContent =
      `${formatSize(file.size)} · ${backend} index of ${formatSize(byteLength)}, built in ${seconds} s`;
  }

  async showProfile(scheme: Scheme): Promise<void> {
    const turn = ++this.#profiles;
    const length = this.file.size;
    const window = windowFor(length);
    const piece = Math.max(window, PROFILE_PIECE);
    const counts: number[] = [];
    box('plot').ariaBusy = 'true';
    drawProfile(length, counts);
    for (let start = 0; start + window <= length; start += piece) {
      const more = await this.#engine.call('profile', { start, end: Math.min(length, start + piece), window, scheme });
      if (turn !== this.#profiles) return;
      counts.push(...more);
      drawProfile(length, counts);
    }
    box('plot').ariaBusy = 'false';
  }

  async showFactors(query: Query, page = 0, focus?: number): Promise<void> {
    const wish = { query, page, focus };
    this.#wanted = wish;
    box('factors').ariaBusy = 'true';
    if (this.#asking) return;
    this.#asking = true;
    const answer = await this.#engine.call('factors', { ...query, page }).finally(() => {
      this.#asking = false;
    });
    if (this.#wanted !== wish) return this.showFactors(this.#wanted.query, this.#wanted.page, this.#wanted.focus);
    if (query !== this.#shown) showTotals(query, answer);
    this.#shown = query;
    this.#view.show(answer, focus);
    box('factors').ariaBusy = 'false';
  }

  /** Does nothing while newer factors are on their way: the page asked for may not exist among them. */
  async turnPage(page: number, focus?: number): Promise<void> {
    if (this.#shown && !this.#asking) await this.showFactors(this.#shown, page, focus);
  }

  async download(query: Query): Promise<void> {
    if (box('download').ariaDisabled === 'true') return;
    const { start, end, scheme } = query;
    showDownloading(true);
    const compressed = await this.#engine.call('compress', query).finally(() => showDownloading(false));
    save(compressed, `${this.file.name}.${start}-${end}.${scheme}.lzs`);
    if (!this.#asking) box('compressed').textContent = ratio(compressed.size, end - start);
  }
}
