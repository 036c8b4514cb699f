// Cuts the first LENGTH bytes of the workers' text into ranges, queues them in batches, and prints
// "start end factors" for each range, in order.

import { Queue, QueueEvents } from 'bullmq';
import { connection, QUEUE } from './queue.js';

const BATCH_RANGES = 64;

const [length = Number.NaN, rangeBytes = 65_536] = process.argv.slice(2).map(Number);
if (![length, rangeBytes].every((bytes) => Number.isInteger(bytes) && bytes > 0)) {
  console.error('usage: node submit.js LENGTH [RANGE_BYTES]');
  process.exit(2);
}

/** @type {import('./queue.js').Batch[]} */
const batches = [];
for (let start = 0; start < length; start += rangeBytes) {
  if (start % (BATCH_RANGES * rangeBytes) === 0) batches.push([]);
  batches.at(-1)?.push({ start, end: Math.min(start + rangeBytes, length) });
}

/** @type {Queue<import('./queue.js').Batch, import('./queue.js').Counts>} */
const queue = new Queue(QUEUE, { connection });
const events = new QueueEvents(QUEUE, { connection });
try {
  await events.waitUntilReady();
  for (const job of await queue.addBulk(batches.map((data) => ({ name: 'count', data })))) {
    // Redis keeps a result until it is removed, so it does not matter in which order the batches finish.
    const counts = await job.waitUntilFinished(events);
    for (const [i, { start, end }] of job.data.entries()) console.log(`${start} ${end} ${counts[i]}`);
    await job.remove();
  }
} finally {
  await Promise.all([queue.close(), events.close()]);
}
