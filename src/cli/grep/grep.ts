// Runs a search over its files, and gives grep's exit status.

import { isatty } from 'node:tty';
import { compile } from '../../grep/query.js';
import { Search } from '../../grep/search.js';
import { StreamedText } from '../../grep/text/stream.js';
import { textsOf } from '../../grep/texts.js';
import { Caveats, openingOf } from '../caveats.js';
import { causeOf, Failure } from '../failure.js';
import { isSavedIndex } from '../formats.js';
import { STDERR } from '../io/descriptors.js';
import { type Input, isStandardInput, withInput } from '../io/input.js';
import { note } from '../io/messages.js';
import { stringOf } from '../io/names.js';
import type { DecompressFlags, SourceFlags } from '../options.js';
import { isCollection } from '../place.js';
import { Listing, type Request } from './listing.js';
import { gatherPatterns } from './pattern-files.js';
import { finderOf, type PatternFlags, patternsOf } from './patterns.js';
import { Printer } from './printer.js';
import { type Job, searchText, storedText } from './search.js';

export interface GrepFlags extends SourceFlags, DecompressFlags, PatternFlags {
  regexp?: string[];
  file?: string[];
  invertMatch?: boolean;
  lineNumber?: boolean;
  byteOffset?: boolean;
  count?: boolean;
  onlyMatching?: boolean;
  /** The last of -l and -L. */
  names?: 'name' | 'lack';
  maxCount?: number;
  quiet?: boolean;
  afterContext?: number;
  beforeContext?: number;
  context?: number;
  /** The last of -H and -h. */
  withName?: boolean;
  fixedStrings?: boolean;
}

const STATUS = { found: 0, notFound: 1, trouble: 2 };

const LIKE_A_REGULAR_EXPRESSION = /^\^|\$$|\.[*+?]|\[.+\]|\\[bdsw.|]|\w\|\w/;

function requestOf(given: Uint8Array[], flags: GrepFlags): Request {
  const {
    maxCount = -1,
    context,
    beforeContext = context,
    afterContext = context,
    invertMatch: invert = false,
  } = flags;
  // Of several flags, the one that prints least wins.
  const shows = flags.quiet ? 'nothing' : (flags.names ?? (flags.count ? 'count' : 'lines'));
  const patterns = patternsOf(given, flags);
  return {
    search: new Search(compile(patterns, { all: false, invert })),
    invert,
    shows,
    limit: Math.min(maxCount < 0 ? Infinity : maxCount, shows === 'lines' || shows === 'count' ? Infinity : 1),
    before: shows === 'lines' ? (beforeContext ?? 0) : 0,
    after: shows === 'lines' ? (afterContext ?? 0) : 0,
    findMatches: flags.onlyMatching && shows === 'lines' ? finderOf(patterns, flags) : undefined,
    separates: (beforeContext ?? afterContext) !== undefined,
    withName: flags.withName,
    withNumber: flags.lineNumber ?? false,
    withOffset: flags.byteOffset ?? false,
  };
}

/** GNU grep then opens no file. */
function selectsNothing(patterns: Uint8Array[], { limit, invert }: Request, flags: GrepFlags): boolean {
  const matchesAll = patterns.length === 1 && patterns[0]?.length === 0 && !flags.wordRegexp && !flags.lineRegexp;
  return limit === 0 || (invert ? matchesAll : patterns.length === 0);
}

async function* searchInput(file: Input, listing: Listing, job: Job, needsPlace: boolean): AsyncGenerator<Uint8Array> {
  const { flags, caveats } = job;
  const input = flags.decompress
    ? await (await import('../io/unpack.js')).unpackedInput(file, () => file.read())
    : file;
  const advise = async (): Promise<void> => caveats.see(input.name, await openingOf(input)).tell();
  if (!(await isSavedIndex(input, flags.as, advise))) {
    yield* searchText(new StreamedText(input.read()), listing, needsPlace);
    if (input === file) return;
  } else {
    const index = await (await import('../build.js')).loadFrom(input);
    for (const [text] of await textsOf(index, {})) {
      const stored = { name: `the text of ${input.name}`, length: index.length, text };
      yield* searchText(await storedText(stored, job), listing);
    }
    index.dispose();
  }
  // That is a place in the text, and not in the file, which counts as read to its end.
  listing.stoppedAt = undefined;
}

async function searchFile(file: string, job: Job, isOneOfMany: boolean): Promise<void> {
  const { flags, printer } = job;
  if (isCollection(file, flags)) {
    return (await import('../collection/grep.js')).grepCollection(file, job, isOneOfMany);
  }
  const { shows, limit } = printer.request;
  const listing = new Listing(printer, isStandardInput(file) ? '(standard input)' : file, isOneOfMany);
  await withInput(file, async (input) => {
    // As GNU grep does, -m leaves the lines after the last match to the next reader of standard input.
    const leavesRest = isStandardInput(file) && Number.isFinite(limit) && (shows === 'lines' || shows === 'count');
    if (leavesRest) input.holdPlace();
    await printer.print(printer.outputFor([input]), listing, searchInput(input, listing, job, leavesRest));
    if (leavesRest) await input.moveOn(listing.stoppedAt);
  });
}

function trouble(error: unknown): never {
  throw new Failure(causeOf(error), STATUS.trouble);
}

/** Returns the exit status. */
export async function grep(given: string[], files: string[], flags: GrepFlags): Promise<number> {
  const patterns = await gatherPatterns(given, flags.file ?? []).catch(trouble);
  const printer = new Printer(await (async () => requestOf(patterns, flags))().catch(trouble));
  if (printer.request.shows !== 'lack' && selectsNothing(patterns, printer.request, flags)) return STATUS.notFound;
  const job = { flags, printer, caveats: new Caveats() };
  for (const file of files) {
    await searchFile(file, job, files.length > 1).catch((error: unknown) => printer.fail(error));
    if (printer.isDone) break;
  }
  if (printer.hasMatch && (flags.quiet || !printer.hasFailed)) return STATUS.found;
  if (printer.hasFailed) return STATUS.trouble;
  if (flags.fixedStrings || flags.extendedRegexp || !isatty(STDERR)) return STATUS.notFound;
  const suspect = patterns.map(stringOf).find((pattern) => LIKE_A_REGULAR_EXPRESSION.test(pattern));
  if (suspect) await note(`'${suspect}'`, 'was searched for as it is: use -E for a regular expression');
  return STATUS.notFound;
}
