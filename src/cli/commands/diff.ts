// `lzslice diff`: a unified diff of two files, saved indexes or documents, with the exit statuses of diff.

import { type Command, InvalidArgumentError, Option } from 'commander';
import { diff } from '../../index.js';
import { errorCode } from '../../node/system-errors.js';
import { parseName, parsePath } from '../arguments.js';
import { buildFrom, loadFrom } from '../build.js';
import { findDocument, withCollection } from '../collection/open.js';
import { causeOf, EXIT, Failure } from '../failure.js';
import { isSavedIndex } from '../formats.js';
import { isStandardInput, withInput } from '../io/input.js';
import { Output } from '../io/output.js';
import type { Original } from '../io/permissions.js';
import { addBareCommand, asOption, type OutputFlags, type SourceFlags, withOutputOptions } from '../options.js';
import { isCollection } from '../place.js';
import { type Side, unified } from '../render/unified.js';

interface Flags extends OutputFlags, Pick<SourceFlags, 'as'> {
  document?: string[];
  label?: string[];
  unified: number;
}

/** A file, or a collection with one or both of the documents. */
interface Operand {
  path: string;
  documents: string[];
}

type Work = (sides: Side[], originals: Original[]) => Promise<void>;

const STATUS = { different: 1, trouble: 2 };

function parseContext(text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Expected 0 lines or more.');
}

function gatherTwo(value: string, all: string[] = []): string[] {
  if (all.length < 2) return [...all, value];
  throw new InvalidArgumentError('Expected it at most twice.');
}

/** Each collection takes the next document's name, or failing that the same one. */
function operandsOf(paths: string[], { document: documents = [] }: Flags): Operand[] {
  const [path = ''] = paths;
  if (paths.length === 1 && documents.length === 2) return [{ path, documents }];
  const count = paths.filter((each) => isCollection(each)).length;
  if (paths.length === 1 || (count > 0 && documents.length === 0) || documents.length > count) {
    throw new Failure('expected two files, or a --document for each that is in a collection', EXIT.usage);
  }
  if (paths.every(isStandardInput)) throw new Failure('standard input can be only one of the two', EXIT.usage);
  return paths.map((each, i) => ({
    path: each,
    documents: isCollection(each) ? [documents.at(i === 0 ? 0 : -1) as string] : [],
  }));
}

function withOperand({ path, documents }: Operand, flags: Flags, work: Work): Promise<void> {
  if (documents.length > 0) {
    return withCollection(path, {}, async (collection, originals) => {
      const sides: Side[] = [];
      for (const name of documents) sides.push({ name, text: await findDocument(collection, name) });
      await work(sides, originals);
    });
  }
  return withInput(path, async (input) => {
    const text = await ((await isSavedIndex(input, flags.as)) ? loadFrom(input) : buildFrom(input, {}));
    await work([{ name: path, text }], [input]);
  });
}

async function printDiff(sides: Side[], originals: Original[], flags: Flags): Promise<void> {
  const output = new Output(flags, ...originals);
  const [a, b] = sides.map(({ name, text }, i) => ({ name: flags.label?.[i] ?? name, text })) as [Side, Side];
  const differences = await diff(a.text, b.text);
  if (differences.length > 0) process.exitCode = STATUS.different;
  await output.write(differences.length > 0 ? unified(a, b, differences, flags.unified) : []);
}

function compare([first, second]: Operand[], flags: Flags): Promise<void> {
  return withOperand(first as Operand, flags, (sides, originals) =>
    second
      ? withOperand(second, flags, (more, others) => printDiff([...sides, ...more], [...originals, ...others], flags))
      : printDiff(sides, originals, flags),
  );
}

export function addDiff(program: Command): void {
  const command = addBareCommand(program, {
    name: 'diff',
    summary: 'print the lines that differ, as diff -u does',
    examples: ['lzslice diff history.lzi history.txt', 'lzslice diff site --document v1/app.js --document v2/app.js'],
  });
  withOutputOptions(command)
    .argument('<old>', 'a saved index, a collection or a plain file; - for standard input', parsePath)
    .argument('[new]', 'the same; left out for two documents of one collection', parsePath)
    .option('--document <name>', 'a document to compare; may be given twice', (name, all?: string[]) =>
      gatherTwo(parseName(name), all),
    )
    .option('-U, --unified <lines>', 'the equal lines to print around each change', parseContext, 3)
    .option('--label <name>', 'print this in place of the old name, and a second one for the new', gatherTwo)
    .addOption(asOption())
    .addOption(new Option('-u').hideHelp())
    .action(async (old: string, fresh: string | undefined, flags: Flags) => {
      try {
        await compare(operandsOf(fresh === undefined ? [old] : [old, fresh], flags), flags);
      } catch (error) {
        throw errorCode(error) === 'EPIPE' ? error : new Failure(causeOf(error), STATUS.trouble);
      }
    });
}
