// What the submitter and the workers agree on.

/** @typedef {import('lzslice').Range[]} Batch A job's data. */
/** @typedef {number[]} Counts A job's result: the number of factors of each range. */

export const QUEUE = 'lzslice-ranges';

export const connection = { url: process.env.REDIS_URL ?? 'redis://127.0.0.1:6379' };
