// Numbers as people read them.

export const formatCount = (count: number): string => count.toLocaleString('en');

export const formatAmount = (count: number, one: string, many: string): string =>
  `${formatCount(count)} ${count === 1 ? one : many}`;

export const formatBytes = (count: number): string => formatAmount(count, 'byte', 'bytes');

const MAX_NAMED = 10;

export function formatNames(names: string[]): string {
  const others = names.length > MAX_NAMED ? `, and ${formatCount(names.length - MAX_NAMED)} more` : '';
  return names.slice(0, MAX_NAMED).join(', ') + others;
}

/** Browsers blur their clocks, so less than a millisecond is not worth a figure. */
export const formatTime = (milliseconds: number): string =>
  milliseconds < 1 ? 'under 1 ms' : `${formatCount(Math.round(milliseconds))} ms`;

export function formatSize(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  const value = (bytes / 1024 ** power).toLocaleString('en', { maximumSignificantDigits: 4 });
  return `${value} ${['B', 'KiB', 'MiB', 'GiB'][power]}`;
}
