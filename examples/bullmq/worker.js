// Loads a saved index, then counts the factors of batches of ranges until it is stopped. Run one for each core.

import { createReadStream } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { Worker } from 'bullmq';
import { loadIndex } from 'lzslice';
import { connection, QUEUE } from './queue.js';

/** A worker that is silent for this long counts as dead, and its batch goes to another. Longer than any one query. */
const LOCK_MS = Number(process.env.LOCK_MS ?? 30_000);

const [path] = process.argv.slice(2);
if (!path) {
  console.error('usage: node worker.js INDEX');
  process.exit(2);
}
const index = await loadIndex(createReadStream(path));

/**
 * Has no effect but its result, so running it again after a death is harmless.
 * @param {import('bullmq').Job<import('./queue.js').Batch>} job
 * @returns {Promise<import('./queue.js').Counts>}
 */
async function countBatch(job) {
  console.log(`started ${job.id}`);
  const counts = [];
  for (const { start, end } of job.data) {
    counts.push(index.countFactors(start, end));
    // Queries are synchronous, and BullMQ renews its lock from a timer.
    await setImmediate();
  }
  return counts;
}

const worker = new Worker(QUEUE, countBatch, {
  connection,
  lockDuration: LOCK_MS,
  stalledInterval: LOCK_MS,
  // By default a batch fails when it loses its second worker.
  maxStalledCount: 10,
});
worker.on('completed', (job) => console.log(`finished ${job.id}`));
worker.on('error', (error) => console.error(error.message));
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => worker.close());
