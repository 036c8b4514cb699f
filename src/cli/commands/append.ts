// `lzslice append`: extends the text of a saved index, or a document of a collection.

import type { Command } from 'commander';
import { parsePath } from '../arguments.js';
import { EXIT, Failure } from '../failure.js';
import { isStandardInput } from '../io/input.js';
import {
  type AppendFlags,
  addBareCommand,
  asOption,
  decompressOption,
  documentOption,
  waitOption,
} from '../options.js';
import { isCollection, refuseFolder } from '../place.js';

async function appendTo(target: string, file: string, flags: AppendFlags): Promise<void> {
  const { document } = flags;
  refuseFolder(file);
  if (!isCollection(target, flags)) {
    if (isStandardInput(target)) throw new Failure('the index to extend must be a named file', EXIT.usage);
    return (await import('../append.js')).append(target, file, flags);
  }
  if (document === undefined) {
    throw new Failure(`${target}: is not a saved index; to append to a collection, name a document with --document`);
  }
  return (await import('../collection/append.js')).appendToDocument(target, document, file, flags);
}

export function addAppend(program: Command): void {
  addBareCommand(program, {
    name: 'append',
    summary: 'add a text to the end of a saved index, or of a document',
    examples: ['lzslice append logs.lzi today.log', 'journalctl --follow | lzslice append logs --document system.log'],
  })
    .argument('<target>', 'a saved index of the grammar backend, or with --document a collection', parsePath)
    .argument('[file]', 'a plain file, or for an index another one; - for standard input', parsePath, '-')
    .addOption(documentOption('the document to extend; it and its collection are made if need be'))
    .addOption(asOption())
    .addOption(decompressOption())
    .addOption(waitOption())
    .action(appendTo);
}
