// The submitters' end of a queue.

import { setTimeout as sleep } from 'node:timers/promises';
import { Queue } from 'bullmq';
import { connection } from './queue.js';

/** A submitter that is killed cannot remove its jobs. Workers drop those once they are this many seconds old. */
const KEEP = { age: 24 * 60 * 60 };
const POLL_MS = 50;

const QUEUE_OPTIONS = {
  connection,
  defaultJobOptions: { removeOnComplete: KEEP, removeOnFail: KEEP },
  // A queue's events hold copies of its results, 10,000 by default. Nothing here listens, so only a few are kept.
  streams: { events: { maxLen: 10 } },
};

/**
 * Redis keeps a result until it is removed, so it does not matter in which order the jobs finish.
 * @param {Queue} queue
 * @param {string} id
 * @param {AbortSignal} signal
 */
async function resultOf(queue, id, signal) {
  for (; ; await sleep(POLL_MS)) {
    signal.throwIfAborted();
    const state = await queue.getJobState(id);
    if (!['completed', 'failed', 'unknown'].includes(state)) continue;
    const job = await queue.getJob(id);
    if (job && state === 'completed') return job.returnvalue;
    throw new Error(job?.failedReason ?? `job ${id} is no longer in Redis`);
  }
}

/**
 * A running job cannot be removed, so this waits until it has ended or its dead worker's lock has expired.
 * @param {Queue} queue
 * @param {string[]} ids
 */
async function removeAll(queue, ids) {
  for (let left = ids; left.length > 0;) {
    const removed = await Promise.all(left.map((id) => queue.remove(id)));
    left = left.filter((_, i) => !removed[i]);
    if (left.length > 0) await sleep(POLL_MS);
  }
}

/**
 * Queues a job for each input, and yields their results in that order. However it ends, whether by a failed job, a
 * `break`, a closed pipe, SIGINT or SIGTERM, none of its jobs is left running or in Redis. A second signal ends the process.
 * @template Result
 * @param {string} queueName
 * @param {string} name
 * @param {unknown[]} inputs
 * @returns {AsyncGenerator<Result>}
 */
export async function* runJobs(queueName, name, inputs) {
  const queue = new Queue(queueName, QUEUE_OPTIONS);
  const stopping = new AbortController();
  /** @param {Error | string} cause */
  function stop(cause) {
    process.off('SIGINT', stop).off('SIGTERM', stop);
    stopping.abort(cause instanceof Error ? cause : new Error(`stopped by ${cause}`));
  }
  /** @type {string[]} */
  let ids = [];
  let done = 0;
  try {
    await queue.waitUntilReady();
    process.on('SIGINT', stop).on('SIGTERM', stop).stdout.on('error', stop);
    ids = (await queue.addBulk(inputs.map((data) => ({ name, data })))).map(({ id }) => String(id));
    for (const id of ids) {
      yield await resultOf(queue, id, stopping.signal);
      await queue.remove(id);
      done++;
    }
  } finally {
    process.off('SIGINT', stop).off('SIGTERM', stop);
    await removeAll(queue, ids.slice(done)).finally(() => queue.close());
  }
}
