// `lzslice index`: builds the index of a text and saves it.

import type { Command } from 'commander';
import type { Backend } from '../../index.js';
import { buildFrom } from '../build.js';
import { noteIfPacked } from '../formats.js';
import { withInput } from '../io/input.js';
import { Output } from '../io/output.js';
import { addCommand, backendOption, type OutputFlags } from '../options.js';
import { refuseFolder } from '../place.js';

interface Flags extends OutputFlags {
  backend: Backend | 'auto';
  keepText?: boolean;
}

export function addIndex(program: Command): void {
  addCommand(program, {
    name: 'index',
    summary: 'index a text, and save the index',
    file: 'the text',
    examples: ['lzslice index history.txt -o history.lzi', 'zcat genome.gz | lzslice index -b cdawg -o genome.lzi'],
  })
    .addOption(backendOption('the data structure; auto is grammar').default('auto'))
    .option('--keep-text', 'keep the plain text too, for quicker scans')
    .option('--no-keep-text', 'leave the plain text out, unless the backend needs it')
    .action((file: string, flags: Flags) => {
      refuseFolder(file);
      return withInput(file, async (input) => {
        const output = new Output(flags, input).refuseTerminal('a saved index');
        await noteIfPacked(input);
        const index = await buildFrom(input, flags);
        await output.write(index.saveStream());
      });
    });
}
