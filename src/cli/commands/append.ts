// `lzslice append`: extends the text of a saved index.

import type { Command } from 'commander';
import { parsePath } from '../arguments.js';
import { EXIT, Failure } from '../failure.js';
import { isStandardInput } from '../io/input.js';
import { type AppendFlags, addBareCommand, asOption, waitOption } from '../options.js';
import { refuseFolder } from '../place.js';

export function addAppend(program: Command): void {
  addBareCommand(program, {
    name: 'append',
    summary: 'add a text to the end of a saved index',
    examples: ['lzslice append logs.lzi today.log', 'journalctl --since today | lzslice append logs.lzi'],
  })
    .argument('<index>', 'a saved index of the grammar backend', parsePath)
    .argument('[file]', 'a plain file or another saved index; - for standard input', parsePath, '-')
    .addOption(asOption())
    .addOption(waitOption())
    .action(async (index: string, file: string, flags: AppendFlags) => {
      if (isStandardInput(index)) throw new Failure('the index to extend must be a named file', EXIT.usage);
      for (const path of [index, file]) refuseFolder(path);
      await (await import('../append.js')).append(index, file, flags);
    });
}
