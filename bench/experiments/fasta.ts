// FASTA by the command: the size of a collection however its file is wrapped, regions against samtools, and a primer
// against seqkit. Times are by the wall clock, of whole commands.

import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Corpus, readCorpus } from '../corpora.js';
import { compressedBy, isInstalled, outputOf } from '../peers/programs.js';
import { exact, type Figure, over } from '../report/figures.js';
import { atLeast, atMost, cellsOf, type Target } from '../report/scorecard.js';
import { inTurn, named, type Setup } from '../setup.js';
import { raceTasks, randomBelow, sum } from '../timing.js';

interface Size {
  corpus: string;
  form: string;
  bytes: number;
  bgzip: number | undefined;
}

interface Time {
  corpus: string;
  job: string;
  peer: string;
  seconds: number;
  peerSeconds: number | undefined;
}

interface Result {
  sizes: Size[];
  times: Time[];
}

interface FastaRecord {
  name: string;
  bases: string;
}

const PRIMER = 'ACCCCGCATTACGTTTGGTGGACC';
const [REGIONS, REGION_BASES] = [10_000, 200];

/** Each with the width of the next record's lines, and the line end. The first is the one that is timed. */
const FORMS: [form: string, widthOf: () => number, lineEnd: string][] = [
  ['60 columns, LF', () => 60, '\n'],
  ['60 columns, CRLF', () => 60, '\r\n'],
  ['mixed widths, LF', () => 50 + randomBelow(51), '\n'],
  ['mixed widths, CRLF', () => 50 + randomBelow(51), '\r\n'],
];

/** The corpus has two lines for each record. A prefix of it ends anywhere, and its last record is then left out. */
function recordsOf(corpus: Corpus): FastaRecord[] {
  const records = `${readCorpus(corpus)}`.matchAll(/>(\S+)\n(\S+)\n/g);
  return Array.from(records, ([, name = '', bases = '']) => ({ name, bases }));
}

/** What a command prints. It runs without the user's settings, which would add the same to every start. */
function printed(words: string[]): string {
  return `${outputOf('env', ['-i', `PATH=${process.env.PATH}`, ...words])}`;
}

const sortedLines = (text: string): string => text.split('\n').sort().join('\n');

async function measure(setup: Setup, corpus: Corpus): Promise<Result> {
  const lzslice = [process.execPath, fileURLToPath(new URL('../cli/cli.js', import.meta.resolve('lzslice')))];
  const path = (name: string): string => join(setup.scratch, `${corpus.name}.${name}`);
  const records = recordsOf(corpus);
  const sizes = FORMS.map(([form, widthOf, lineEnd], i): Size => {
    const wrap = (bases: string, width: number) => bases.replace(new RegExp(`.{1,${width}}`, 'g'), `$&${lineEnd}`);
    const text = Buffer.from(records.map(({ name, bases }) => `>${name}${lineEnd}${wrap(bases, widthOf())}`).join(''));
    const folder = path(`${i}.fasta`);
    writeFileSync(path(`${i}.fa`), text);
    printed([...lzslice, 'add', '--fasta', folder, '--name', 'genomes.fa', path(`${i}.fa`)]);
    const packed = isInstalled('bgzip') ? compressedBy(setup, 'bgzip', [], [text]) : undefined;
    const bytes = sum(readdirSync(folder).map((name) => statSync(join(folder, name)).size));
    return { corpus: corpus.name, form, bytes, bgzip: packed === undefined ? packed : statSync(packed).size };
  });

  const regions = Array.from({ length: REGIONS }, () => {
    const { name, bases } = records[randomBelow(records.length)] as FastaRecord;
    const start = randomBelow(Math.max(1, bases.length - REGION_BASES));
    return `${name}:${start + 1}-${start + REGION_BASES}\n`;
  });
  writeFileSync(path('regions'), regions.join(''));
  const hasSamtools = isInstalled('samtools') && isInstalled('bgzip');
  if (hasSamtools) printed(['bgzip', '--keep', path('0.fa')]);

  const jobs = [
    {
      job: `${exact(REGIONS)} regions of ${REGION_BASES} bases`,
      ours: ['region', path('0.fasta'), '-r', path('regions')],
      theirs: hasSamtools && ['samtools', 'faidx', path('0.fa.gz'), '-r', path('regions')],
      peer: 'samtools faidx on bgzip',
      rounds: 5,
    },
    ...[0, 2].map((mismatches) => ({
      job: `a primer, ${mismatches > 0 ? `with ${mismatches} mismatches` : 'exact'}`,
      ours: ['locate', path('0.fasta'), '-m', `${mismatches}`, PRIMER],
      theirs: isInstalled('seqkit') && [
        'seqkit',
        'locate',
        '-i',
        '--bed',
        '-m',
        `${mismatches}`,
        '-p',
        PRIMER,
        path('0.fa'),
      ],
      peer: 'seqkit locate on the plain file',
      // With mismatches, seqkit takes many seconds.
      rounds: mismatches > 0 ? 1 : 5,
    })),
  ];
  const times = await inTurn(jobs, async ({ job, ours, theirs, peer, rounds }): Promise<Time> => {
    // This first run also makes the index of samtools, and warms the caches.
    const answer = sortedLines(printed([...lzslice, ...ours]));
    if (theirs && sortedLines(printed(theirs)) !== answer) throw new Error(`${peer} gives another answer for ${job}`);
    const { seconds, peerSeconds } = await raceTasks(
      {
        seconds: async () => printed([...lzslice, ...ours]),
        peerSeconds: theirs ? async () => printed(theirs) : undefined,
      },
      setup.full ? rounds : 1,
    );
    return { corpus: corpus.name, job, peer, seconds, peerSeconds };
  });
  return { sizes, times };
}

export async function run(setup: Setup): Promise<Result> {
  const [genomes] = named(setup, ['genomes']);
  return genomes ? measure(setup, genomes) : { sizes: [], times: [] };
}

const speedup = ({ seconds, peerSeconds }: Time): number | undefined => over(peerSeconds, seconds);

export function targets({ sizes, times }: Result): Target[] {
  const on = ['genomes'];
  const against = (program: string) =>
    cellsOf(
      times.filter(({ peer }) => peer.startsWith(program)),
      speedup,
      ({ job }) => job,
    );
  return [
    atMost(
      180_000,
      'add --fasta, bytes stored',
      cellsOf(
        sizes,
        ({ bytes }) => bytes,
        ({ form }) => form,
      ),
      { on, firm: true },
    ),
    atLeast(1, 'region, speed over samtools on bgzip', against('samtools'), { on, needs: 'samtools and bgzip' }),
    atLeast(3, 'locate, speed over seqkit on the plain file', against('seqkit'), { on, needs: 'seqkit' }),
  ];
}

export function figures({ sizes, times }: Result): Record<string, Figure> {
  return {
    'fasta-sizes': sizes.map(({ form, bytes, bgzip }) => ({
      'the file has': form,
      'collection, bytes': exact(bytes),
      'bgzip, bytes': exact(bgzip),
    })),
    'fasta-times': times.map((time) => ({
      job: time.job,
      'lzslice, s': time.seconds,
      peer: time.peer,
      'peer, s': time.peerSeconds,
      'times as fast': speedup(time),
    })),
  };
}
