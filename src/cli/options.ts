// The arguments and options that several commands share.

import { type Command, Option } from 'commander';
import { BACKENDS, SCHEMES, STRATEGIES } from '../base/codes.js';
import type { Backend, Scheme, Strategy } from '../index.js';
import { type Lines, type OpenRange, parseLines, parseName, parsePath, parseRange, parseSeconds } from './arguments.js';

export interface OutputFlags {
  output?: string;
  force?: boolean;
}

export interface WaitFlags {
  /** In milliseconds. */
  wait: number;
}

export interface SourceFlags {
  as?: 'index' | 'plain';
  document?: string;
}

export interface DecompressFlags {
  decompress?: boolean;
}

export type AppendFlags = SourceFlags & WaitFlags & DecompressFlags;

export interface RangeFlags extends SourceFlags {
  range?: OpenRange;
  lines?: Lines;
  /** Only `extract` has it. */
  tail?: number;
}

export interface QueryFlags extends RangeFlags {
  scheme: Scheme;
  strategy: Strategy;
  backend?: Backend | 'auto';
}

interface CommandHelp {
  name: string;
  summary: string;
  /** What its one argument is. */
  file: string;
  examples: string[];
}

export const ANY_SOURCE = 'a saved index, a collection or a plain file';

export function examplesHelp(examples: string[]): string {
  return `\nExamples:\n${examples.map((example) => `  ${example}`).join('\n')}`;
}

export function addBareCommand(program: Command, { name, summary, examples }: Omit<CommandHelp, 'file'>): Command {
  return program.command(name).description(summary).addHelpText('after', examplesHelp(examples));
}

/** A command that reads a collection. */
export function addReader(program: Command, help: Omit<CommandHelp, 'file'>): Command {
  const description = 'its folder, its URL, or s3://BUCKET/PREFIX';
  return addBareCommand(program, help).argument('<collection>', description, parsePath);
}

export function withOutputOptions(command: Command): Command {
  return command
    .option('-o, --output <file>', 'write to this file, not to standard output', parsePath)
    .option('-f, --force', 'replace the output file if it exists');
}

/** A command that reads one file and writes one. */
export function addCommand(program: Command, { file, ...help }: CommandHelp): Command {
  const command = addBareCommand(program, help).argument('[file]', `${file}; - for standard input`, parsePath, '-');
  return withOutputOptions(command);
}

export function backendOption(description: string): Option {
  return new Option('-b, --backend <name>', description).choices(['auto', ...BACKENDS]);
}

export function asOption(): Option {
  return new Option('--as <kind>', 'read the file as this, whatever its magic').choices(['index', 'plain']);
}

export function documentOption(description = 'the document of a collection to read'): Option {
  return new Option('--document <name>', description).argParser(parseName).conflicts('as');
}

export function decompressOption(): Option {
  return new Option('-z, --decompress', 'unpack any input that is gzip, bgzip or zstd');
}

export function waitOption(): Option {
  return new Option('--wait <seconds>', 'give up if another writer takes longer than this')
    .argParser(parseSeconds)
    .default(Number.POSITIVE_INFINITY, 'no limit');
}

export function withRangeOptions(command: Command): Command {
  const lines = new Option('--lines <first:last>', 'in place of --range: lines from 1, both included, such as 10:20');
  return command
    .option('-r, --range <start:end>', 'half-open, in bytes from 0, such as 100:200, 64KiB: or :1MiB', parseRange)
    .addOption(lines.argParser(parseLines).conflicts('range'))
    .addOption(documentOption())
    .addOption(asOption());
}

export function withQueryOptions(
  command: Command,
  defaultScheme: Scheme,
  schemes: readonly string[] = SCHEMES,
): Command {
  return withRangeOptions(command)
    .addOption(new Option('-s, --scheme <name>', 'how to cut the range').choices(schemes).default(defaultScheme))
    .addOption(new Option('--strategy <name>', 'how to find matches').choices(STRATEGIES).default('auto'))
    .addOption(backendOption('index a plain file first, rather than scan it'));
}
