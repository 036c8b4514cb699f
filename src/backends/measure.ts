// The passes that measure a text, over its suffix arrays.

import { MeasuresField } from 'bridge:ranks';
import type { Measures } from '../base/measures.js';
import { type Phases, phase, series, sweep } from '../task/steps.js';
import type { BareTask } from '../task/task.js';
import { type BytesHandle, floatAt } from '../wasm/bytes.js';
import { type RankMachine, ranksModule } from '../wasm/ranks.js';
import { collect, suffixArrays } from './suffix-arrays.js';

function* measureText(machine: RankMachine, text: BytesHandle, length: number): Phases<Measures> {
  const kernels = machine.exports;
  const record = kernels.measuresOpen(yield* suffixArrays(kernels, text, length));
  let lz78Factors = 0;
  yield* phase(
    'measuring',
    length,
    series(
      () => sweep(length + 1, (from, to) => kernels.measureCdawg(record, from, to)),
      () => sweep(length + 1, (from, to) => kernels.measureClearCounts(record, from, to)),
      () => sweep(length + 1, (from, to) => kernels.measureLcpCounts(record, from, to)),
      () => sweep(length, (from, to) => kernels.measureComplexity(record, from, to)),
      () => sweep(length, (from, to) => kernels.measureNeighbours(record, from, to)),
      () => sweep(length, (_, to) => kernels.measureLz77(record, to)),
      () => {
        kernels.measuresFinish(record);
        const parser = kernels.lz78CountOpen(kernels.bareText(text));
        return sweep(length, (_, to) => {
          lz78Factors = kernels.lz78Count(parser, to);
        });
      },
    ),
  );
  return {
    length,
    alphabetSize: floatAt(machine, record, MeasuresField.alphabetSize),
    cdawgEdges: floatAt(machine, record, MeasuresField.cdawgEdges),
    bwtRuns: floatAt(machine, record, MeasuresField.bwtRuns),
    lz77Factors: floatAt(machine, record, MeasuresField.lz77Factors),
    lz78Factors,
    substringComplexity: floatAt(machine, record, MeasuresField.substringComplexity),
  };
}

export async function measureSource(bare: BareTask): Promise<Measures> {
  const task = bare.in(ranksModule);
  const { text, length } = await collect(task);
  return task.run(measureText(task.machine, text, length));
}
