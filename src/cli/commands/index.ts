// `lzslice index`: builds the index of a text and saves it.

import type { Command } from 'commander';
import type { Backend } from '../../index.js';
import { buildFrom } from '../build.js';
import { noteCaveat } from '../caveats.js';
import { Output } from '../io/output.js';
import { withText } from '../io/steady.js';
import { addCommand, backendOption, type DecompressFlags, decompressOption, type OutputFlags } from '../options.js';
import { refuseFolder } from '../place.js';

interface Flags extends OutputFlags, DecompressFlags {
  backend: Backend | 'auto';
  keepText?: boolean;
}

export function addIndex(program: Command): void {
  addCommand(program, {
    name: 'index',
    summary: 'index a text, and save the index',
    file: 'the text',
    examples: ['lzslice index history.txt -o history.lzi', 'lzslice index -z -b cdawg history.txt.gz -o history.lzi'],
  })
    .addOption(backendOption('the data structure; auto is grammar').default('auto'))
    .option('--keep-text', 'keep the plain text too, for quicker scans')
    .option('--no-keep-text', 'leave the plain text out, unless the backend needs it')
    .addOption(decompressOption())
    .action((file: string, flags: Flags) => {
      refuseFolder(file);
      return withText(file, flags, async (input) => {
        const output = new Output(flags, input).refuseTerminal('a saved index');
        await noteCaveat(input);
        const index = await buildFrom(input, flags);
        await output.write(index.saveStream());
      });
    });
}
