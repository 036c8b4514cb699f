// The list of commands, and the help that introduces them. A command's code is loaded only if it may be needed.

import { Command, CommanderError, type ParseOptionsResult } from 'commander';
import { examplesHelp } from './options.js';
import { VERSION_FLAGS, version } from './version.js';

type Declare = (program: Command) => void;

/** The names that each module declares. */
const COMMANDS: [names: string[], load: () => Promise<Declare>][] = [
  [['index'], async () => (await import('./commands/index.js')).addIndex],
  [['append'], async () => (await import('./commands/append.js')).addAppend],
  [['info'], async () => (await import('./commands/info.js')).addInfo],
  [['measure'], async () => (await import('./commands/measure.js')).addMeasure],
  [['factorize'], async () => (await import('./commands/factorize.js')).addFactorize],
  [['compress'], async () => (await import('./commands/compress.js')).addCompress],
  [['decompress'], async () => (await import('./commands/decompress.js')).addDecompress],
  [['extract'], async () => (await import('./commands/extract.js')).addExtract],
  [['profile'], async () => (await import('./commands/profile.js')).addProfile],
  [['grep'], async () => (await import('./commands/grep.js')).addGrep],
  [['diff'], async () => (await import('./commands/diff.js')).addDiff],
  [['add', 'remove', 'reclaim'], async () => (await import('./commands/collection.js')).addWriters],
  [['list', 'verify', 'restore'], async () => (await import('./commands/collection.js')).addReaders],
  [['region'], async () => (await import('./commands/fasta.js')).addRegion],
  [['locate'], async () => (await import('./commands/fasta.js')).addLocate],
];

const EXAMPLES = [
  'lzslice index history.txt -o history.lzi',
  'lzslice factorize history.lzi --range 1000:1100',
  'lzslice compress history.lzi --range 1MiB:2MiB | lzslice decompress',
  'lzslice profile history.txt',
  'lzslice grep -n TODO history.lzi',
  'lzslice add archive releases/',
  'lzslice help factorize',
];

/** It takes a flag for the version only as a word of its own, and not as an option's value or the start of a word. */
class Subcommand extends Command {
  override parseOptions(words: string[]): ParseOptionsResult {
    const parsed = super.parseOptions(words);
    if (!VERSION_FLAGS.includes(parsed.unknown[0] ?? '')) return parsed;
    this.configureOutput().writeOut?.(`${version()}\n`);
    throw new CommanderError(0, 'commander.version', version());
  }
}

/** `print` gets the text of the help or the version. If `wanted` names a command, the others may be left out. */
export async function newProgram(print: (text: string) => void, wanted = ''): Promise<Command> {
  const program = new Command('lzslice')
    .description('Index a text once, then search it, and factorize, compress or extract any range of it.')
    .version(version())
    .enablePositionalOptions()
    .addHelpText('after', examplesHelp(EXAMPLES))
    // run.ts reports usage errors, so that they are escaped and take one line like the rest.
    .exitOverride()
    .configureOutput({ writeOut: print, writeErr: print, outputError: () => {} });
  program.createCommand = (name) => new Subcommand(name);
  const own = COMMANDS.find(([names]) => names.includes(wanted));
  for (const declare of await Promise.all((own ? [own] : COMMANDS).map(([, load]) => load()))) declare(program);
  return program;
}
