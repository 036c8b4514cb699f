// A profile as a small bar chart of block characters. Each bar is the mean of its windows, on a scale from 0.

import { formatNumber, formatSize } from './numbers.js';
import { caption, endOf, headline, type Profile, toColumns } from './profile.js';

const ROWS = 8;
const MOST_COLUMNS = 64;
const FEWEST_COLUMNS = 16;
/** For the scale and the axis. */
const MARGIN = 13;
const BLOCKS = ' ▁▂▃▄▅▆▇█';
const LEVELS = BLOCKS.length - 1;

export function* profileChart(profile: Profile, lineWidth = 80): Generator<string> {
  const width = Math.max(FEWEST_COLUMNS, Math.min(MOST_COLUMNS, lineWidth - MARGIN));
  const means = toColumns(profile.counts, width).map(({ mean }) => mean);
  const top = Math.ceil(Math.max(...means));
  const heights = means.map((mean) => Math.max(1, Math.round((mean / top) * ROWS * LEVELS)));
  const scale = formatNumber(top);
  const indent = ' '.repeat(scale.length);

  yield headline(profile);
  for (let row = ROWS - 1; row >= 0; row--) {
    const cells = heights.map((height) => BLOCKS[Math.max(0, Math.min(LEVELS, height - row * LEVELS))]);
    yield `${row === ROWS - 1 ? `${scale} ┤` : `${indent} │`}${cells.join('')}`.trimEnd();
  }
  yield `${'0'.padStart(scale.length)} └${'─'.repeat(width)}`;
  const first = `${formatSize(profile.start)} `;
  yield `${indent}  ${first}${formatSize(endOf(profile)).padStart(width - first.length)}`;
  yield caption(profile);
}
