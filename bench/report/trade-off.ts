// Plots the size that each tool stores against what a read then costs.

import { LOGARITHMIC, type Plot, panelsOf } from './figures.js';

interface Store {
  corpus: string;
  /** Its settings follow a comma. They share the tool's colour, and a line joins them. */
  tool: string;
  bytes?: number | undefined;
  x: number | undefined;
}

interface Axis {
  title: string;
  axis: { values: number[]; labelExpr?: string; format?: string };
}

export function sizeAgainst(description: string, stores: Store[], x: Axis): Plot {
  const points = stores
    .filter((store) => store.x !== undefined)
    .map((store) => ({ ...store, family: store.tool.replace(/,.*/, '') }));
  const domain = [...new Set(points.map(({ family }) => family))];
  const legend = { field: 'family', title: null, scale: { domain } };
  return {
    description: `${description}, for each tool and corpus`,
    spec: {
      ...panelsOf(points, 4),
      resolve: { scale: { y: 'independent' }, axis: { x: 'independent' } },
      spec: {
        width: 190,
        height: 190,
        encoding: {
          x: { ...LOGARITHMIC, field: 'x', ...x },
          y: {
            ...LOGARITHMIC,
            field: 'bytes',
            title: 'stored bytes',
            scale: { type: 'log', nice: false, padding: 14 },
          },
          color: legend,
        },
        layer: [
          { mark: { type: 'line', strokeWidth: 1 }, encoding: { order: { field: 'bytes' } } },
          { mark: { type: 'point', filled: true, size: 80, opacity: 1 }, encoding: { shape: legend } },
        ],
      },
    },
  };
}
