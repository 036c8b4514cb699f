// Searches a collection, one shard to a job, and prints "position name" for each match, as one search would order them.

import { resolve } from 'node:path';
import { openCollection } from 'lzslice/collection';
import { locate } from './bucket.js';
import { COLLECTION_QUEUE } from './queue.js';
import { runJobs } from './run-jobs.js';
import { arePositiveIntegers, fail, printable, usage } from './terminal.js';

const [where, pattern, ...numbers] = process.argv.slice(2);
// A shard's matches travel through Redis as one value, so there is always a limit.
const [count = 8, limit = 100_000] = numbers.map(Number);
if (!where || !pattern || !arePositiveIntegers(count, limit))
  usage('node search.js COLLECTION PATTERN [SHARDS [LIMIT]]');

/**
 * @param {string} location
 * @param {string} pattern
 */
async function printMatches(location, pattern) {
  const collection = await openCollection(locate(location));
  const info = await collection.info().finally(() => collection.close());
  /** @type {import('./queue.js').Shard[]} */
  const shards = Array.from({ length: count }, (_, index) => {
    return { location, info, pattern, shard: { index, count }, limit: limit + 1 };
  });
  /** @type {AsyncGenerator<import('lzslice/collection').Match[]>} */
  const results = runJobs(COLLECTION_QUEUE, 'search', shards);
  let printed = 0;
  for await (const matches of results) {
    for (const { name, position } of matches) {
      if (printed++ === limit) return console.error(`there are more matches than the limit of ${limit}`);
      console.log(`${position} ${printable(name)}`);
    }
  }
}

await printMatches(/^(https?|s3):/.test(where) ? where : resolve(where), pattern).catch(fail);
