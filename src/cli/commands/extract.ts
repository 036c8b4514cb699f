// `lzslice extract`: the plain bytes of a range.

import { type Command, Option } from 'commander';
import { parseLineCount } from '../arguments.js';
import { Output } from '../io/output.js';
import { ANY_SOURCE, addCommand, type OutputFlags, type RangeFlags, withRangeOptions } from '../options.js';
import { withSource } from '../slice/source.js';

export function addExtract(program: Command): void {
  const command = addCommand(program, {
    name: 'extract',
    summary: 'write the plain bytes of a range',
    file: ANY_SOURCE,
    examples: ['lzslice extract history.lzi --range 64KiB:65KiB', 'lzslice extract history.lzi -o history.txt'],
  });
  const tail = new Option('--tail <count>', 'in place of --range: the last lines, as tail -n');
  withRangeOptions(command)
    .addOption(tail.argParser(parseLineCount).conflicts(['range', 'lines']))
    .action((file: string, flags: RangeFlags & OutputFlags) =>
      withSource(file, flags, async (source) =>
        new Output(flags, ...source.originals).write((await source.slice(flags)).extract()),
      ),
    );
}
