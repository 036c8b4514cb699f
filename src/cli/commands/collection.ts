// The commands on collections. What they run is in ../collection/, and is loaded only then.

import type { Command } from 'commander';
import { each, parseName, parsePath, parsePositiveCount } from '../arguments.js';
import type { ListFlags } from '../collection/read.js';
import type { RestoreFlags } from '../collection/restore.js';
import type { AddFlags, FormFlags } from '../collection/write.js';
import {
  addBareCommand,
  addReader,
  decompressOption,
  type WaitFlags,
  waitOption,
  withOutputOptions,
} from '../options.js';

export function addWriters(program: Command): void {
  const writer = (name: string, summary: string, ...examples: string[]): Command =>
    addBareCommand(program, { name, summary, examples })
      .argument('<collection>', 'its folder, or s3://BUCKET/PREFIX', parsePath)
      .addOption(waitOption());
  const load = (): Promise<typeof import('../collection/write.js')> => import('../collection/write.js');

  writer(
    'add',
    'add files and folders to a collection, which is made if need be',
    'lzslice add archive releases/ notes.txt',
    'pg_dump shop | lzslice add dumps --name monday.sql -',
    'lzslice add --fasta genomes samples/*.fa.gz',
  )
    .argument('[path...]', 'files and folders; with --name, - or none for standard input', each(parsePath))
    .option('--name <name>', 'the name for a single file, in place of its path', parseName)
    .option('-C, --directory <folder>', 'take the paths from this folder', parsePath)
    .addOption(decompressOption())
    .option('--fasta', 'store the records of FASTA files, plain or packed, for region and locate')
    .option('-T, --threads <count>', 'the most threads to build on', parsePositiveCount)
    .option('--no-paged', 'keep segments whole, for an archive: smaller, but a read fetches a whole one')
    .action(async (where: string, paths: string[], flags: AddFlags) => (await load()).add(where, paths, flags));

  writer('remove', 'remove documents from a collection; reclaim frees their space', 'lzslice remove archive notes.txt')
    .argument('<name...>', 'documents, folders of them, or FASTA files', each(parseName))
    .action(async (where: string, names: string[], flags: WaitFlags) => (await load()).remove(where, names, flags));

  writer('reclaim', 'free the space of removed and replaced documents', 'lzslice reclaim archive')
    .option('--paged', 'convert large segments to pages, so that a read fetches only its part')
    .option('--no-paged', 'convert all segments to the whole form, which is smaller')
    .action(async (where: string, flags: FormFlags) => (await load()).reclaim(where, flags));
}

export function addReaders(program: Command): void {
  const reader = (name: string, summary: string, ...examples: string[]): Command =>
    addReader(program, { name, summary, examples });
  const load = (): Promise<typeof import('../collection/read.js')> => import('../collection/read.js');

  withOutputOptions(
    reader('list', "list a collection's documents", 'lzslice list archive', 'lzslice list -l archive releases/'),
  )
    .argument('[prefix]', 'only names that start with this', parseName)
    .option('-l, --long', 'print lengths too')
    .option('--metadata', "print metadata too, such as a file's mode and time")
    .option('--json', 'print JSON, which has the exact names')
    .action(async (where: string, prefix: string | undefined, flags: ListFlags) =>
      (await load()).list(where, prefix, flags),
    );

  reader('verify', 'check every file of a collection', 'lzslice verify archive').action(async (where: string) =>
    (await load()).verify(where),
  );

  reader(
    'restore',
    "write a collection's documents as files",
    'lzslice restore archive -o copy',
    'lzslice restore archive releases/v2/ -o .',
  )
    .argument('[name...]', 'only these documents, or folders of them', each(parseName))
    .requiredOption('-o, --output <folder>', 'where to put them', parsePath)
    .option('-f, --force', 'replace files that exist')
    .action(async (where: string, names: string[], flags: RestoreFlags) =>
      (await import('../collection/restore.js')).restore(where, names, flags),
    );
}
