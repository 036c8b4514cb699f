// `lzslice compress`: a range in lzslice's own format, or as a zstd frame.

import { type Command, Option } from 'commander';
import { EXIT, Failure } from '../failure.js';
import { Output } from '../io/output.js';
import { ANY_SOURCE, addCommand, type OutputFlags, type QueryFlags, withQueryOptions } from '../options.js';
import type { Compression } from '../slice/slice.js';
import { withSource } from '../slice/source.js';

interface Flags extends QueryFlags, OutputFlags {
  format: 'lzslice' | 'zstd';
  base?: string;
  checksum: boolean;
}

function compressionOf({ format, base, checksum, scheme, strategy }: Flags, command: Command): Compression {
  if (format === 'lzslice') {
    if (base !== undefined) throw new Failure('--base needs --format zstd', EXIT.usage);
    if (!checksum) throw new Failure('--no-checksum needs --format zstd', EXIT.usage);
    return { scheme, strategy };
  }
  const misplaced = ['scheme', 'strategy'].find((name) => command.getOptionValueSource(name) === 'cli');
  if (misplaced) throw new Failure(`--${misplaced} does not apply to --format zstd`, EXIT.usage);
  return { format, checksum };
}

export function addCompress(program: Command): void {
  const command = addCommand(program, {
    name: 'compress',
    summary: 'compress a range',
    file: ANY_SOURCE,
    examples: [
      'lzslice compress history.lzi --range 1MiB:2MiB -o part.lzc',
      'lzslice compress history.lzi --range 1MiB:2MiB --format zstd | zstd -d',
      'lzslice compress site --document v2/app.js --format zstd --base v1/app.js -o delta.zst',
    ],
  });
  withQueryOptions(command, 'lzd')
    .addOption(new Option('--format <name>', 'what to write').choices(['lzslice', 'zstd']).default('lzslice'))
    .option('--base <start:end|name>', 'for zstd: a range, or in a collection a document, that the receiver has')
    .option('--no-checksum', 'for zstd: leave out the checksum, for which an index must unpack the range')
    .action((file: string, flags: Flags) => {
      const compression = compressionOf(flags, command);
      return withSource(file, flags, async (source) => {
        const output = new Output(flags, ...source.originals).refuseTerminal('compressed data');
        const slice = await source.slice(flags);
        await output.write(slice.compress(compression));
      });
    });
}
