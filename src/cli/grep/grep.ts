// Runs a search over its files, and gives grep's exit status.

import { isatty } from 'node:tty';
import { loadFrom } from '../build.js';
import { isSavedIndex } from '../formats.js';
import { STDERR } from '../io/descriptors.js';
import { type Input, isStandardInput, withInput } from '../io/input.js';
import { note } from '../io/messages.js';
import { bytesOf } from '../io/names.js';
import type { SourceFlags } from '../options.js';
import { isCollection } from '../place.js';
import { Listing, type Request } from './listing.js';
import { Printer } from './printer.js';
import { scanText } from './scan.js';
import { searchText } from './search.js';

export interface GrepFlags extends SourceFlags {
  regexp?: string[];
  lineNumber?: boolean;
  byteOffset?: boolean;
  count?: boolean;
  onlyMatching?: boolean;
  filesWithMatches?: boolean;
  maxCount?: number;
  quiet?: boolean;
  /** The last of -H and -h. */
  withName?: boolean;
  fixedStrings?: boolean;
}

const STATUS = { found: 0, notFound: 1, trouble: 2 };

const LIKE_A_REGULAR_EXPRESSION = /^\^|\$$|\.[*+?]|\[.+\]|\\[bdsw.|]|\w\|\w/;

/** Of several flags, the one that prints least wins. */
function shownBy(flags: GrepFlags): Request['shows'] {
  if (flags.quiet) return 'nothing';
  if (flags.filesWithMatches) return 'name';
  if (flags.count) return 'count';
  return flags.onlyMatching ? 'matches' : 'lines';
}

function requestOf(patterns: string[], flags: GrepFlags): Request {
  const { maxCount = -1 } = flags;
  const limit = maxCount < 0 ? Number.POSITIVE_INFINITY : maxCount;
  return {
    patterns: [...new Set(patterns)].filter((pattern) => pattern !== '').map(bytesOf),
    matchesAll: patterns.includes(''),
    shows: shownBy(flags),
    limit: flags.quiet || flags.filesWithMatches ? Math.min(limit, 1) : limit,
    withName: flags.withName,
    withNumber: flags.lineNumber ?? false,
    withOffset: flags.byteOffset ?? false,
  };
}

async function* searchInput(input: Input, listing: Listing, { as }: GrepFlags): AsyncGenerator<Uint8Array> {
  if (!(await isSavedIndex(input, as))) return yield* scanText(input.read(), listing);
  const index = await loadFrom(input);
  yield* searchText(index, listing);
  index.dispose();
  // That is a place in the text, and the file has been read to its end.
  listing.stoppedAt = undefined;
}

async function searchFile(file: string, printer: Printer, flags: GrepFlags, isOneOfMany: boolean): Promise<void> {
  if (isCollection(file, flags)) {
    return (await import('../collection/grep.js')).grepCollection(file, printer, flags.document, isOneOfMany);
  }
  const { shows, limit } = printer.request;
  const listing = new Listing(printer.request, isStandardInput(file) ? '(standard input)' : file, isOneOfMany);
  await withInput(file, async (input) => {
    // As GNU grep does, -m leaves the lines after the last match to the next reader of standard input.
    const leavesRest = isStandardInput(file) && Number.isFinite(limit) && shows !== 'name' && shows !== 'nothing';
    if (leavesRest) input.holdPlace();
    await printer.print(printer.outputFor([input]), listing, searchInput(input, listing, flags));
    if (leavesRest) await input.moveOn(listing.stoppedAt);
  });
}

/** A line end in a pattern separates two patterns. Returns the exit status. */
export async function grep(given: string[], files: string[], flags: GrepFlags): Promise<number> {
  const patterns = given.flatMap((pattern) => pattern.split('\n'));
  const printer = new Printer(requestOf(patterns, flags));
  if (printer.request.limit === 0) return STATUS.notFound;
  for (const file of files) {
    await searchFile(file, printer, flags, files.length > 1).catch((error: unknown) => printer.fail(error));
    if (printer.isDone) break;
  }
  if (printer.hasMatch && (flags.quiet || !printer.hasFailed)) return STATUS.found;
  if (printer.hasFailed) return STATUS.trouble;
  const suspect = patterns.find((pattern) => LIKE_A_REGULAR_EXPRESSION.test(pattern));
  if (suspect && !flags.fixedStrings && isatty(STDERR)) {
    await note(`'${suspect}'`, 'was searched for as it is: regular expressions are not supported');
  }
  return STATUS.notFound;
}
