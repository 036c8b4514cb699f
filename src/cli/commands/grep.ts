// `lzslice grep`: the lines that hold a fixed string, as `LC_ALL=C grep -aF` prints them.

import { type Command, InvalidArgumentError, Option } from 'commander';
import { parsePath } from '../arguments.js';
import { EXIT, Failure } from '../failure.js';
import { type GrepFlags, grep } from '../grep/grep.js';
import { asOption, documentOption, examplesHelp } from '../options.js';

const REGULAR_EXPRESSION_FLAGS = ['-E, --extended-regexp', '-G, --basic-regexp', '-P, --perl-regexp'];

/** Common flags of grep, which deserve more than "unknown option". */
const MISSING_FLAGS = [
  '-i, --ignore-case',
  '-v, --invert-match',
  '-w, --word-regexp',
  '-x, --line-regexp',
  '-A, --after-context <lines>',
  '-B, --before-context <lines>',
  '-C, --context <lines>',
];

const EXAMPLES = [
  "lzslice grep -n 'connection reset' logs.lzi",
  'lzslice grep -bo ACGTTGCA genomes.lzi',
  "lzslice extract logs.lzi | grep -E 'error [0-9]+'   # for a regular expression",
];

function parseCount(text: string): number {
  if (/^[+-]?\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Expected a number of lines.');
}

function refuseOption(command: Command, flags: string, subject: (option: Option) => string): void {
  const option = new Option(flags).hideHelp();
  command.addOption(option).on(`option:${option.name()}`, () => {
    throw new Failure(`${subject(option)} not supported; pipe lzslice extract into grep instead`, EXIT.usage);
  });
}

export function addGrep(program: Command): void {
  const command: Command = program
    .command('grep')
    .summary('print the lines that hold a string')
    .description('print the lines that hold a string, as grep -aF does')
    .usage('[options] <pattern> [file...]')
    .helpOption('--help', 'display help for command')
    .argument('[pattern]', 'exact bytes, not a regular expression')
    .argument('[file...]', 'saved indexes, collections or plain files; - or none for standard input')
    .option('-n, --line-number', "print each line's number")
    .option('-b, --byte-offset', 'print the offset of each line, or with -o of each match')
    .option('-c, --count', 'print only the number of matching lines')
    .option('-o, --only-matching', 'print only the matches, one on each line')
    .option('-l, --files-with-matches', 'print only the names of the files that match')
    .option('-q, --quiet', 'print nothing, and stop at the first match')
    .option('-H, --with-filename', 'print the name of the file or document before each line')
    .option('-h, --no-filename', 'print no such name')
    .on('option:with-filename', () => command.setOptionValue('withName', true))
    .on('option:no-filename', () => command.setOptionValue('withName', false))
    .option('-m, --max-count <lines>', 'stop after this many matching lines of a file', parseCount)
    .option(
      '-e, --regexp <pattern>',
      'a pattern, also one that starts with -; may be repeated',
      (pattern, all: string[] = []) => [...all, pattern],
    )
    .addOption(documentOption())
    .addOption(asOption())
    .addOption(new Option('-F, --fixed-strings').hideHelp())
    .addOption(new Option('-a, --text').hideHelp())
    .addHelpText('after', examplesHelp(EXAMPLES));
  for (const flags of REGULAR_EXPRESSION_FLAGS) refuseOption(command, flags, () => 'regular expressions are');
  for (const flags of MISSING_FLAGS) refuseOption(command, flags, ({ short, long }) => `${short} (${long}) is`);
  command.action(async (first: string | undefined, rest: string[], flags: GrepFlags) => {
    const words = first === undefined ? [] : [first, ...rest];
    const patterns = flags.regexp ?? words.splice(0, 1);
    if (patterns.length === 0) throw new Failure("missing required argument 'pattern'", EXIT.usage);
    const files = words.length > 0 ? words.map(parsePath) : ['-'];
    process.exitCode = await grep(patterns, files, flags);
  });
}
