// Runs a search over its files, and gives grep's exit status.

import { isatty } from 'node:tty';
import { errorCode } from '../../node/system-errors.js';
import { loadFrom } from '../build.js';
import type { GrepFlags } from '../commands/grep.js';
import { causeOf } from '../failure.js';
import { isSavedIndex } from '../formats.js';
import { STDERR } from '../io/descriptors.js';
import { type Input, isStandardInput, withInput } from '../io/input.js';
import { note, tell } from '../io/messages.js';
import { bytesOf } from '../io/names.js';
import { Output } from '../io/output.js';
import { isCollection } from '../slice/source.js';
import { searchIndex } from './indexed.js';
import { Listing, type Request } from './listing.js';
import { scanText } from './scan.js';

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
  if (await isSavedIndex(input, as)) {
    const index = await loadFrom(input);
    yield* searchIndex(index, listing);
    index.dispose();
  } else yield* scanText(input.read(), listing);
  listing.addSummary();
  yield* listing.take();
}

/** Returns whether a line matched. */
async function searchFile(file: string, request: Request, flags: GrepFlags, isOneOfMany: boolean): Promise<boolean> {
  if (isCollection(file, flags)) {
    const { grepCollection } = await import('../collection/grep.js');
    return grepCollection(file, request, flags.document, isOneOfMany);
  }
  const listing = new Listing(request, isStandardInput(file) ? '(standard input)' : file, isOneOfMany);
  await withInput(file, (input) => new Output({}, input).write(searchInput(input, listing, flags)));
  return listing.count > 0;
}

/** A line end in a pattern separates two patterns. A file that fails does not stop the others. */
export async function grep(given: string[], files: string[], flags: GrepFlags): Promise<number> {
  const patterns = given.flatMap((pattern) => pattern.split('\n'));
  const request = requestOf(patterns, flags);
  if (request.limit === 0) return STATUS.notFound;
  let found = false;
  let failed = false;
  for (const file of files) {
    try {
      if (await searchFile(file, request, flags, files.length > 1)) found = true;
      if (found && flags.quiet) return STATUS.found;
    } catch (error) {
      if (errorCode(error) === 'EPIPE') throw error;
      failed = true;
      await tell(causeOf(error));
    }
  }
  if (failed) return STATUS.trouble;
  if (found) return STATUS.found;
  const suspect = patterns.find((pattern) => LIKE_A_REGULAR_EXPRESSION.test(pattern));
  if (suspect && !flags.fixedStrings && isatty(STDERR)) {
    await note(`'${suspect}'`, 'was searched for as it is: regular expressions are not supported');
  }
  return STATUS.notFound;
}
