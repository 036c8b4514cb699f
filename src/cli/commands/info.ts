// `lzslice info`: checks a saved index by loading it, and describes it or a collection.

import type { Command } from 'commander';
import { expectSavedIndex, loadFrom } from '../build.js';
import type { InfoFlags } from '../collection/read.js';
import { type Input, withInput } from '../io/input.js';
import { Output } from '../io/output.js';
import { addCommand, documentOption } from '../options.js';
import { isCollection } from '../place.js';
import { indexInfo, indexInfoLines } from '../render/index-info.js';

async function describeIndex(input: Input, json: boolean | undefined): Promise<string[]> {
  const info = indexInfo(await expectSavedIndex(input), await loadFrom(input));
  return json ? [JSON.stringify(info)] : indexInfoLines(info);
}

export function addInfo(program: Command): void {
  addCommand(program, {
    name: 'info',
    summary: 'check and describe a saved index, or describe a collection',
    file: 'a saved index or a collection',
    examples: ['lzslice info history.lzi', 'lzslice info history.lzi --json | jq .length'],
  })
    .option('--json', 'print JSON')
    .addOption(documentOption('describe this document of a collection, with its metadata'))
    .action(async (file: string, flags: InfoFlags) => {
      if (isCollection(file, flags)) return (await import('../collection/read.js')).info(file, flags);
      await withInput(file, async (input) =>
        new Output(flags, input).writeLines(await describeIndex(input, flags.json)),
      );
    });
}
