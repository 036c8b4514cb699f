// The figures above the factors, and the two downloads.

import type { CompressedFormat } from 'lzslice';
import type { Query, RangeAnswer } from '../protocol.js';
import { box } from './dom.js';
import { formatBytes, formatCount, formatTime } from './format.js';

/** The ids of each format's figure and button, and the button's words. */
export const FORMATS = [
  { format: 'lzslice', figure: 'compressed', button: 'download', label: 'as .lzs' },
  { format: 'zstd', figure: 'zstd', button: 'download-zstd', label: 'as .zst' },
] as const satisfies { format: CompressedFormat; [id: string]: string }[];

export type Format = (typeof FORMATS)[number];

export function showSize({ figure }: Format, size: number, { start, end }: Query): void {
  const percent = end > start ? ` (${((100 * size) / (end - start)).toFixed(1)}%)` : '';
  box(figure).textContent = formatBytes(size) + percent;
}

export function showTotals(query: Query, { listed, milliseconds, sizes }: RangeAnswer): void {
  box('length').textContent = formatBytes(query.end - query.start);
  box('capped').hidden = sizes !== undefined;
  box('count').textContent = `${sizes ? '' : 'over '}${formatCount(listed)}`;
  box('time').textContent = formatTime(milliseconds);
  for (const format of FORMATS) {
    if (sizes) showSize(format, sizes[format.format], query);
    else box(format.figure).textContent = 'download to see';
  }
}

export function clearTotals(): void {
  for (const id of ['length', 'count', 'time', ...FORMATS.map(({ figure }) => figure)]) box(id).textContent = '';
  for (const format of FORMATS) showDownloading(format, false);
}

export function showDownloading({ button, label }: Format, downloading: boolean): void {
  box(button).ariaDisabled = String(downloading);
  box(button).textContent = downloading ? 'Compressing…' : label;
}

export const isDownloading = ({ button }: Format): boolean => box(button).ariaDisabled === 'true';

export function save(blob: Blob, name: string): void {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
