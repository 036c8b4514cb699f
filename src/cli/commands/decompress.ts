// `lzslice decompress`: the bytes that `lzslice compress` or zstd was given.

import { type Command, Option } from 'commander';
import { decompressStream, type FrameError } from '../../api/decompress-stream.js';
import { LzsliceError } from '../../base/errors.js';
import { checkLimit, DEFAULT_MAX_LENGTH, PLAIN_TEXT_LIMIT } from '../../base/limits.js';
import { parsePath, parseSize } from '../arguments.js';
import { EXIT, Failure } from '../failure.js';
import { formatOf, noteIfPacked } from '../formats.js';
import { type Input, isStandardInput, withInput } from '../io/input.js';
import { Output } from '../io/output.js';
import { collect, through } from '../io/pieces.js';
import { addCommand, type OutputFlags } from '../options.js';
import { formatCount } from '../render/numbers.js';

interface Flags extends OutputFlags {
  maxLength: number;
  base?: string;
}

function readBase(path: string): Promise<{ input: Input; bytes: Uint8Array }> {
  return withInput(path, async (input) => {
    checkLimit(input.size ?? 0, PLAIN_TEXT_LIMIT);
    await noteIfPacked(input);
    return { input, bytes: await collect(input.read(), PLAIN_TEXT_LIMIT) };
  });
}

/** Why the input cannot be decoded, in the terms of files and flags. */
function explain({ size }: Input, { message, offset, found }: FrameError): string {
  if (!found) return message.replace('maxLength', '--max-length');
  const format = formatOf(found);
  if (offset === 0) {
    if (format) return `is ${format.what}; use ${format.unpack}`;
    return `${found.length === 0 ? 'is empty' : 'has the wrong magic'}, expected the output of lzslice compress or of zstd`;
  }
  const trailing = size === undefined ? 'trailing bytes' : formatCount(size - offset, 'trailing byte');
  return `has ${trailing}${format ? ` (${format.what})` : ''} after ${offset} bytes of intact compressed data`;
}

async function decompressInput(input: Input, flags: Flags): Promise<void> {
  input.refuseTerminal('compressed data');
  const base = flags.base === undefined ? undefined : await readBase(flags.base);
  const output = new Output(flags, input, ...(base ? [base.input] : []));
  try {
    await output.write(through(input.read(), decompressStream({ maxLength: flags.maxLength, base: base?.bytes })));
  } catch (error) {
    throw error instanceof LzsliceError ? new Error(explain(input, error as FrameError)) : error;
  }
}

export function addDecompress(program: Command): void {
  const maxLength = new Option('--max-length <size>', 'refuse data that holds more bytes than this');
  addCommand(program, {
    name: 'decompress',
    summary: 'restore the bytes of compressed ranges',
    file: 'outputs of lzslice compress or of zstd',
    examples: [
      'lzslice decompress part.lzc -o part.txt',
      'lzslice decompress --max-length 1GiB < big.zst > big.txt',
      'lzslice decompress delta.zst --base old.txt -o new.txt',
    ],
  })
    .addOption(maxLength.argParser(parseSize).default(DEFAULT_MAX_LENGTH, `${DEFAULT_MAX_LENGTH / 2 ** 20}MiB`))
    .option('--base <file>', 'the bytes that a zstd frame was compressed against', parsePath)
    .action((file: string, flags: Flags) => {
      if (isStandardInput(file) && flags.base === file) {
        throw new Failure('standard input cannot be both the data and its base', EXIT.usage);
      }
      return withInput(file, (input) => decompressInput(input, flags));
    });
}
