// `lzslice factorize`: the factors or the phrases of a range.

import type { Command } from 'commander';
import { SCHEMES } from '../../base/codes.js';
import { PHRASE_SCHEMES } from '../../base/phrases.js';
import type { PhraseScheme, Scheme } from '../../index.js';
import { type OpenRange, parseRange } from '../arguments.js';
import { EXIT, Failure } from '../failure.js';
import { writeError } from '../io/messages.js';
import { Output } from '../io/output.js';
import { ANY_SOURCE, addCommand, type OutputFlags, type QueryFlags, withQueryOptions } from '../options.js';
import { asJson, asTable, type Listing, listFactors, listPhrases } from '../render/factors.js';
import { fieldLines } from '../render/fields.js';
import { formatCount, formatExactSize, formatTime } from '../render/numbers.js';
import { phrasesOf } from '../slice/phrases.js';
import type { Origin, Slice } from '../slice/slice.js';
import { withSource } from '../slice/source.js';

interface Flags extends Omit<QueryFlags, 'scheme'>, OutputFlags {
  scheme: Scheme | PhraseScheme;
  base?: OpenRange;
  json?: boolean;
  stats?: boolean;
}

function originFields(origin: Origin): Record<string, string> {
  if (origin === 'scan') return { index: 'none: the range was scanned' };
  if (origin === 'collection') return { index: "the collection's segments, whose loading counts as part of the query" };
  const { index, action, milliseconds } = origin;
  return {
    text: formatExactSize(index.length),
    index: `${index.backend}, ${formatExactSize(index.byteLength)}`,
    [action]: formatTime(milliseconds),
  };
}

function statsLines(origin: Origin, { scheme, noun, lengths, range, milliseconds }: Listing): string[] {
  const answer = formatCount(lengths.length, `${scheme} ${noun}`);
  return fieldLines({
    ...originFields(origin),
    query: `${formatTime(milliseconds)} for the ${answer} of ${range.start}:${range.end}`,
  });
}

const hasPhrases = (scheme: string): scheme is PhraseScheme => PHRASE_SCHEMES.some((name) => name === scheme);

function checkFlags({ scheme, base, strategy }: Flags): void {
  if (base && !hasPhrases(scheme)) throw new Failure(`--base does not apply to --scheme ${scheme}`, EXIT.usage);
  if (!base && scheme === 'relative') throw new Failure('--scheme relative needs --base', EXIT.usage);
  if (strategy !== 'auto' && hasPhrases(scheme)) {
    throw new Failure(`--strategy does not apply to --scheme ${scheme}`, EXIT.usage);
  }
}

async function listingOf(slice: Slice, { scheme, strategy, base }: Flags): Promise<Listing> {
  if (hasPhrases(scheme)) return listPhrases(await phrasesOf(slice, scheme, base?.start));
  return listFactors(await slice.factorize({ scheme, strategy }));
}

export function addFactorize(program: Command): void {
  const command = addCommand(program, {
    name: 'factorize',
    summary: 'list the factors of a range',
    file: ANY_SOURCE,
    examples: [
      'printf abaabaabc | lzslice factorize --scheme lzd',
      'lzslice factorize history.lzi --range 1MiB:2MiB --json -o factors.json',
      'lzslice factorize history.lzi --scheme relative --range 1MiB:2MiB --base :1MiB',
      'lzslice factorize history.txt --range :100 --backend cdawg --stats',
    ],
  });
  withQueryOptions(command, 'lz78', [...SCHEMES, ...PHRASE_SCHEMES])
    .option('--base <start:end>', 'for lz77, lz76 and relative: another range to copy from', parseRange)
    .option('--json', 'print JSON, not a table')
    .option('--stats', "print the index's size and the times to standard error")
    .action((file: string, flags: Flags) => {
      checkFlags(flags);
      return withSource(file, flags, async (source) => {
        const output = new Output(flags, ...source.originals);
        const slice = await source.slice(flags);
        const listing = await listingOf(slice, flags);
        await (flags.json ? output.writeLines(asJson(listing)) : output.write(asTable(listing)));
        if (flags.stats) await writeError(`\n${statsLines(slice.origin, listing).join('\n')}\n`);
      });
    });
}
