// The table of a grammar's line ends, and how such a table is filled in slices. Two modules have its kernels.

import type { Work } from '../task/work.js';
import type { ArenaExports } from '../wasm/instance.js';
import type { Kernels } from '../wasm/kernels.js';
import type { Residence, Table } from '../wasm/residence.js';

export type LineKernels = ArenaExports & Pick<Kernels, 'updateLineCounts' | 'isTableWhole'>;

export const LINES = 'lines';

/** The symbols that a slice enters in a table: a few milliseconds. */
export const SLICE_SYMBOLS = 32_768;

export function lineCounts(symbols: number): Table<LineKernels> {
  return {
    name: LINES,
    make: ({ exports: kernels }, index, tables) => kernels.updateLineCounts(index, tables.get(LINES), symbols),
    followsEdits: true,
  };
}

/** Afterwards, and until the next pause, the table has every symbol. */
export function* fill<Exports extends LineKernels>(
  grammar: Pick<Residence<Exports>, 'run' | 'derive'>,
  table: Table<Exports>,
): Work<void> {
  for (;;) {
    grammar.derive(table);
    if (grammar.run(({ exports: kernels }, index, tables) => kernels.isTableWhole(index, tables.get(table.name))))
      return;
    yield 0;
  }
}
