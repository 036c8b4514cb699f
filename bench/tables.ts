// A run as Markdown tables, the ones that docs/performance.md shows.

import { MiB } from './corpora.js';
import type { Results } from './run.js';
import { findBuild, type Target, targets } from './targets.js';
import { geometricMean } from './timing.js';

type Row = Record<string, string | number>;

const rounded = (value: number): string => value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
const exact = (value: number): string => value.toLocaleString('en-US', { maximumFractionDigits: 2 });

/** A corpus is named by its file, which may hold anything. */
const escaped = (text: string): string =>
  text.replace(/[\p{Cc}\p{Cf}|<>&[\]\\`]/gu, (mark) => `&#${mark.codePointAt(0)};`);

function table(title: string, rows: Row[]): string {
  if (!rows[0]) return '';
  const columns = Object.keys(rows[0]);
  const cells = [
    columns,
    ...rows.map((row) => Object.values(row).map((cell) => (typeof cell === 'number' ? rounded(cell) : escaped(cell)))),
  ];
  const widths = columns.map((_, i) => Math.max(3, ...cells.map((row) => row[i]?.length ?? 0)));
  cells.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  const lines = cells.map((row) => `| ${row.map((cell, i) => cell.padEnd(widths[i] ?? 0)).join(' | ')} |`);
  return `## ${title}\n\n${lines.join('\n')}\n\n`;
}

function targetRow({ what, goal, bound, cells }: Target): Row {
  const sign = goal === 'at least' ? 1 : -1;
  const [where, value] = cells.reduce((worst, cell) => (sign * cell[1] < sign * worst[1] ? cell : worst));
  const missed = cells.filter((cell) => !(sign * cell[1] >= sign * bound)).length;
  const verdict = cells.length > 1 ? `**missed in ${missed} of ${cells.length}**` : '**missed**';
  return { ratio: what, target: `${goal} ${bound}`, worst: value, where, result: missed === 0 ? 'met' : verdict };
}

export function tables(results: Results): string {
  const { builds, measures, duels, rangeTimes, strategyTimes, compressions, decompressions, extractions } = results;
  const perFactor = (corpus: string, backend: string): number | string => {
    const row = rangeTimes.find(
      (time) => time.corpus === corpus && time.backend === backend && time.rangeLength === 2 ** 15,
    );
    return row ? (1000 * row.microseconds) / row.factors : '';
  };
  return [
    `Measured on ${results.machine}.\n\n`,
    table('Targets', targets(results).map(targetRow)),
    table(
      'Measures',
      measures.map((row) => {
        const delta = row.substringComplexity;
        const bound = delta * Math.log2(row.length / delta);
        return {
          corpus: row.corpus,
          σ: exact(row.alphabetSize),
          e: exact(row.cdawgEdges),
          r: exact(row.bwtRuns),
          z77: exact(row.lz77Factors),
          z78: exact(row.lz78Factors),
          δ: exact(delta),
          'δ lg(n/δ)': exact(Math.round(bound)),
          'grammar bytes over that': (findBuild(builds, row.corpus, 'grammar')?.indexBytes ?? Number.NaN) / bound,
        };
      }),
    ),
    table(
      'Indexes',
      builds.map((row) => ({
        corpus: row.corpus,
        backend: row.backend,
        'text, MiB': row.length / MiB,
        'index, MiB': row.indexBytes / MiB,
        'saved, MiB': (row.savedBytes ?? Number.NaN) / MiB,
        'build, s': row.seconds,
        'a tenth, s': row.tenth.seconds,
        'peak, MiB': row.peakBytes / MiB,
        'ns a factor': perFactor(row.corpus, row.backend),
      })),
    ),
    table(
      "Against the authors' program",
      duels.map(({ corpus, backend, ours, theirs, ranges }) => ({
        corpus,
        backend,
        'our ns a factor': geometricMean(ranges.map((row) => (1000 * row.ours) / row.factors)),
        theirs: geometricMean(ranges.map((row) => (1000 * row.theirs) / row.factors)),
        'our build, s': ours.buildSeconds,
        'our first, s': ours.firstBuildSeconds,
        'their build, s': theirs.buildSeconds,
        'our MiB': ours.indexBytes / MiB,
        'their MiB': theirs.indexBytes / MiB,
      })),
    ),
    table(
      'Strategies',
      [
        ...strategyTimes.filter(
          (row) => row.backend === 'default' && row.rangeLength === 2 ** 20 && ['lz78', 'lzd'].includes(row.scheme),
        ),
        results.longFactorTimes,
      ].map((row) => ({
        corpus: row.corpus,
        'range, MiB': row.rangeLength / MiB,
        scheme: row.scheme,
        'scan, ms': row.scan / 1000,
        'index, ms': row.index / 1000,
        'auto, ms': row.auto / 1000,
      })),
    ),
    table(
      'Compression',
      compressions.map((row) => ({
        corpus: row.corpus,
        ...Object.fromEntries(Object.entries(row.bytes).map(([name, bytes]) => [name, exact(bytes)])),
      })),
    ),
    table(
      'Decompression',
      decompressions.map((row) => ({
        corpus: row.corpus,
        'text, MiB': row.length / MiB,
        'decompress, MB/s': row.length / row.decompress,
        'gunzip, MB/s': row.length / row.gunzip,
      })),
    ),
    table(
      'Extraction',
      extractions.map((row) => ({
        corpus: row.corpus,
        'range, KiB': row.rangeLength / 1024,
        'grammar, µs': row.grammar,
        'gzip blocks, µs': row.gzipBlocks,
        'gzip blocks, MiB': row.gzipBlocksBytes / MiB,
      })),
    ),
  ].join('');
}
