// Numbers as people read them.

export const formatCount = (count: number): string => count.toLocaleString('en');

export const formatBytes = (count: number): string => `${formatCount(count)} ${count === 1 ? 'byte' : 'bytes'}`;

export function formatSize(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  const value = (bytes / 1024 ** power).toLocaleString('en', { maximumSignificantDigits: 4 });
  return `${value} ${['B', 'KiB', 'MiB', 'GiB'][power]}`;
}
