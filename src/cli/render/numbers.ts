// Numbers for people to read, the same in every locale.

const UNITS = ['B', 'KiB', 'MiB', 'GiB'];

export function formatNumber(value: number): string {
  return value.toLocaleString('en-US', { maximumFractionDigits: 2 });
}

export function formatCount(count: number, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function formatSize(bytes: number): string {
  const power = Math.min(UNITS.length - 1, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${formatNumber(bytes / 1024 ** power)} ${UNITS[power]}`;
}

export function formatExactSize(bytes: number): string {
  return formatCount(bytes, 'byte') + (bytes < 1024 ? '' : ` (${formatSize(bytes)})`);
}

export function formatTime(milliseconds: number): string {
  return milliseconds < 1000 ? `${formatNumber(milliseconds)} ms` : `${formatNumber(milliseconds / 1000)} s`;
}
