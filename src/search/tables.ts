// The tables that searches derive from a grammar. One can be filled a number of symbols at a time.

import type { Table } from '../wasm/block.js';

export const ALL_SYMBOLS = 2 ** 32 - 1;

export const LINKS = 'links';

export function links(symbols: number): Table {
  return {
    name: LINKS,
    make: ({ exports: kernels }, index, tables) => kernels.updateLinks(index, tables.get(LINKS), symbols),
    followsEdits: true,
  };
}

export const USES: Table = {
  name: 'uses',
  make: ({ exports: kernels }, index, tables) => kernels.updateUses(index, tables.get(USES.name)),
  followsEdits: true,
};
