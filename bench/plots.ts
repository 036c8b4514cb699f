// A run as SVG plots, one panel for each corpus.

import { parse, View } from 'vega';
import { compile, type TopLevelSpec } from 'vega-lite';
import { MiB } from './corpora.js';
import type { Results } from './run.js';

interface Point {
  corpus: string;
  series: string;
  x: number | string;
  y: number;
}

function panels(kind: 'line' | 'bar' | 'point', xTitle: string | null, yTitle: string, values: Point[]): TopLevelSpec {
  const logarithmic = { scale: { type: 'log' as const }, axis: { format: '~g', tickCount: 5 } };
  const series = new Set(values.map((point) => point.series)).size > 1 && kind !== 'point';
  return {
    data: { values },
    background: 'white',
    facet: { field: 'corpus', title: null, header: { labelFontSize: 13 } },
    columns: 5,
    config: { legend: { orient: 'bottom' } },
    spec: {
      width: 150,
      height: 170,
      mark: kind === 'point' ? { type: kind, filled: true, size: 70, opacity: 1 } : kind,
      encoding: {
        x: { field: 'x', title: xTitle, type: kind === 'point' ? 'nominal' : 'quantitative' },
        y: { field: 'y', title: yTitle, type: 'quantitative', ...(kind !== 'bar' && logarithmic) },
        color: { field: 'series', title: null, ...(!series && { legend: null }) },
      },
    },
  };
}

function specs({ builds, rangeTimes, pathShares, strategyTimes, duels }: Results): Record<string, TopLevelSpec> {
  const overRanges = (title: string, y: (row: Results['rangeTimes'][number]) => number): TopLevelSpec =>
    panels(
      'line',
      'lg of the range length',
      title,
      rangeTimes.map((row) => ({ corpus: row.corpus, series: row.backend, x: Math.log2(row.rangeLength), y: y(row) })),
    );
  const overBackends = (title: string, y: (row: Results['builds'][number]) => number): TopLevelSpec =>
    panels(
      'point',
      null,
      title,
      builds.map((row) => ({ corpus: row.corpus, series: row.backend, x: row.backend, y: y(row) })),
    );
  const strategies = strategyTimes
    .filter(({ backend, scheme }) => backend === 'default' && scheme === 'lzd')
    .flatMap((row) =>
      (['auto', 'index', 'scan'] as const).map((series) => ({
        corpus: row.corpus,
        series,
        x: Math.log2(row.rangeLength),
        y: (1000 * row[series]) / row.rangeLength,
      })),
    );
  const speedups = duels.flatMap(({ corpus, backend, ranges }) =>
    ranges.map((row) => ({ corpus, series: backend, x: Math.log2(row.rangeLength), y: row.theirs / row.ours })),
  );
  const paths = pathShares.map(({ corpus, edges, share }) => ({
    corpus,
    series: '',
    x: Math.min(edges, 50),
    y: 100 * share,
  }));
  return {
    'index-size': overBackends('index, MiB', (row) => row.indexBytes / MiB),
    'build-time': overBackends('build, s', (row) => row.seconds),
    'build-memory': overBackends('peak, MiB', (row) => row.peakBytes / MiB),
    time: overRanges('ms', (row) => row.microseconds / 1000),
    'time-per-factor': overRanges('ns a factor', (row) => (1000 * row.microseconds) / row.factors),
    'query-memory': overRanges('scratch space, MiB', (row) => row.scratchBytes / MiB),
    'path-lengths': panels('bar', 'edges on a path, up to 50', '% of the suffixes', paths),
    strategies: panels('line', 'lg of the range length', 'lzd, ns a byte', strategies),
    ...(speedups.length > 0 && {
      authors: panels('line', 'lg of the range length', "speed over the authors'", speedups),
    }),
  };
}

/** By file name, without the extension. */
export async function plots(results: Results): Promise<Map<string, string>> {
  const pictures = new Map<string, string>();
  for (const [name, spec] of Object.entries(specs(results))) {
    pictures.set(name, await new View(parse(compile(spec).spec), { renderer: 'none' }).toSVG());
  }
  return pictures;
}
