// Where `restore` puts a document, and which document wins where two cannot both be files.

/** On Windows also separators, drives, devices, and the endings that it drops. */
const UNFIT_PART = process.platform === 'win32' ? /[\0\\:]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i : /\0|^\.\.$/;

/** The parts of its path, unless the name would lead out of the folder. */
export function partsOf(name: string): string[] | undefined {
  const parts = name.split('/').filter((part) => part !== '' && part !== '.');
  return parts.length === 0 || parts.some((part) => UNFIT_PART.test(part)) ? undefined : parts;
}

/** For each name that loses, a later one that wants its path, or a file or a folder in place of the other. */
export function displaced(names: readonly string[]): Map<string, string> {
  const [files, folders, losers] = [new Map<string, string>(), new Map<string, string>(), new Map<string, string>()];
  for (const name of names.toReversed()) {
    const parts = partsOf(name);
    if (!parts) continue;
    const paths = parts.map((_, i) => parts.slice(0, i + 1).join('/'));
    const own = paths.at(-1) as string;
    const winner = folders.get(own) ?? paths.map((path) => files.get(path)).find(Boolean);
    if (winner !== undefined) losers.set(name, winner);
    else for (const path of paths) (path === own ? files : folders).set(path, name);
  }
  return losers;
}
