// A batch of ranges on a pool of one thread, and of two.

import { createPool } from 'lzslice/pool';
import { openSaved, type Setup } from '../setup.js';
import { median, medianRatio, randomRanges } from '../timing.js';

export interface ThreadTimes {
  corpus: string;
  /** Milliseconds to compress 1000 ranges of 16 KiB. */
  one: number;
  two: number;
}

export async function threadTimes(setup: Setup): Promise<ThreadTimes[]> {
  const rows: ThreadTimes[] = [];
  for (const corpus of setup.corpora) {
    const index = await openSaved(setup, corpus, 'grammar');
    const ranges = randomRanges(corpus.length, Math.min(corpus.length, 16_384), 1000);
    const lanes = await Promise.all(
      [1, 2].map(async (threads) => ({ pool: await createPool(index, { threads }), times: [] as number[] })),
    );
    index.dispose();
    // V8 optimizes each thread's code on the other core, which two threads would have to share with it.
    for (const { pool } of lanes) {
      for (const start = performance.now(); performance.now() - start < 500; ) await pool.batch('compress', ranges);
    }
    // As in `race`, a round runs both ways, and the two are compared round by round.
    const deadline = performance.now() + (setup.full ? 12_000 : 1500);
    for (let round = 0; performance.now() < deadline; round++) {
      for (const { pool, times } of [...lanes, ...lanes.toReversed()]) {
        const start = performance.now();
        await pool.batch('compress', ranges);
        times[round] = (times[round] ?? 0) + (performance.now() - start) / 2;
      }
    }
    const [one = [], two = []] = lanes.map(({ times }) => times);
    rows.push({ corpus: corpus.name, one: median(one), two: median(one) * medianRatio(two, one) });
    for (const { pool } of lanes) await pool.close();
  }
  return rows;
}
