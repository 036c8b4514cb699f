// A few labelled values, one on each line.

export function fieldLines(fields: Record<string, string>): string[] {
  const width = Math.max(...Object.keys(fields).map((label) => label.length));
  return Object.entries(fields).map(([label, value]) => `${label.padEnd(width)}  ${value}`);
}
