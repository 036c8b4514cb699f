// `lzslice grep`: the lines that match, as `LC_ALL=C grep -a` prints them.

import { type Command, InvalidArgumentError, Option } from 'commander';
import { parsePath } from '../arguments.js';
import { EXIT, Failure } from '../failure.js';
import { type GrepFlags, grep } from '../grep/grep.js';
import { asOption, decompressOption, documentOption, examplesHelp } from '../options.js';

/** Other syntaxes of grep, which deserve more than "unknown option". */
const OTHER_SYNTAXES = ['-G, --basic-regexp', '-P, --perl-regexp'];

const EXAMPLES = [
  "lzslice grep -n 'connection reset' logs.lzi",
  "lzslice grep -iE -C 2 'error [0-9]+' archive",
  'lzslice grep -c -f ids.txt archive',
  'lzslice grep -z timeout app.log app.log.1.gz',
];

function parseCount(text: string): number {
  if (/^[+-]?\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Expected a number of lines.');
}

function parseContext(text: string): number {
  if (parseCount(text) >= 0) return Number(text);
  throw new InvalidArgumentError('Expected 0 lines or more.');
}

const gather = (value: string, all: string[] = []): string[] => [...all, value];

function refuseSyntax(command: Command, flags: string): void {
  const option = new Option(flags).hideHelp();
  command.addOption(option).on(`option:${option.name()}`, () => {
    throw new Failure(`${option.short} (${option.long}) is not supported; use -E for a regular expression`, EXIT.usage);
  });
}

export function addGrep(program: Command): void {
  const command: Command = program
    .command('grep')
    .summary('print the lines that match a pattern')
    .description('print the lines that match a pattern, as grep -a does in the C locale')
    .usage('[options] <pattern> [file...]')
    .helpOption('--help', 'display help for command')
    .argument('[pattern]', 'exact bytes, or with -E a regular expression')
    .argument('[file...]', 'saved indexes, collections or plain files; - or none for standard input')
    .addOption(
      new Option('-E, --extended-regexp', 'patterns are extended regular expressions').conflicts('fixedStrings'),
    )
    .option('-F, --fixed-strings', 'patterns are exact bytes, which is the default')
    .option('-e, --regexp <pattern>', 'a pattern, also one that starts with -; may be repeated', gather)
    .option('-f, --file <file>', 'a file with a pattern on each line; may be repeated', gather)
    .option('-i, --ignore-case', 'let ASCII letters match in either case')
    .option('-w, --word-regexp', 'match only whole words')
    .option('-x, --line-regexp', 'match only whole lines')
    .option('-v, --invert-match', 'select the lines that do not match')
    .option('-A, --after-context <lines>', 'also print this many lines after each', parseContext)
    .option('-B, --before-context <lines>', 'also print this many lines before each', parseContext)
    .option('-C, --context <lines>', 'also print this many lines on both sides', parseContext)
    .option('-n, --line-number', "print each line's number")
    .option('-b, --byte-offset', 'print the offset of each line, or with -o of each printed match')
    .option('-c, --count', 'print only the number of matching lines')
    .option('-o, --only-matching', 'print only the matches, one on each line')
    .option('-l, --files-with-matches', 'print only the names of the files that match')
    .option('-L, --files-without-match', 'print only the names of the files that do not')
    .on('option:files-with-matches', () => command.setOptionValue('names', 'name'))
    .on('option:files-without-match', () => command.setOptionValue('names', 'lack'))
    .option('-q, --quiet', 'print nothing, and stop at the first match')
    .option('-H, --with-filename', 'print the name of the file or document before each line')
    .option('-h, --no-filename', 'print no such name')
    .on('option:with-filename', () => command.setOptionValue('withName', true))
    .on('option:no-filename', () => command.setOptionValue('withName', false))
    .option('-m, --max-count <lines>', 'stop after this many matching lines of a file', parseCount)
    .addOption(decompressOption())
    .addOption(documentOption())
    .addOption(asOption())
    .addOption(new Option('-a, --text').hideHelp())
    .addHelpText('after', examplesHelp(EXAMPLES));
  for (const flags of OTHER_SYNTAXES) refuseSyntax(command, flags);
  command.action(async (first: string | undefined, rest: string[], flags: GrepFlags) => {
    const words = first === undefined ? [] : [first, ...rest];
    const patterns = flags.regexp ?? (flags.file ? [] : words.splice(0, 1));
    if (patterns.length === 0 && !flags.file) throw new Failure("missing required argument 'pattern'", EXIT.usage);
    const files = words.length > 0 ? words.map(parsePath) : ['-'];
    process.exitCode = await grep(patterns, files, flags);
  });
}
