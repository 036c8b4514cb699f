// Makes one change to a collection, with the built package: FOLDER CHANGE [CALLS NUMBER].
// It kills itself at its NUMBERth call to the file system whose name matches CALLS.

import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { openCollection } from 'lzslice/collection';
import { prose } from '../support/texts.js';
import { batchOf, ROUNDS } from './batches.js';

const [folder, change, calls, number] = process.argv.slice(2);
const options = { segmentBytes: 4096, threads: 1 };

function countCalls(owner, names) {
  for (const name of names.filter((name) => new RegExp(calls).test(name))) {
    const original = owner[name];
    owner[name] = function (...values) {
      if (--callsLeft === 0) process.kill(process.pid, 'SIGKILL');
      return original.apply(this, values);
    };
  }
}

let callsLeft = Number(number);
if (calls) {
  countCalls(fs, ['mkdirSync', 'openSync', 'writeFileSync', 'fsync', 'renameSync', 'unlinkSync', 'rmdirSync']);
  syncBuiltinESMExports();
}

async function* fromInput() {
  console.log('locked');
  yield* process.stdin;
}

const collection = await openCollection(folder, { create: true });
const CHANGES = {
  add: () => collection.add([{ name: 'new', source: prose(6000, 9) }], options),
  large: () => collection.add([{ name: 'new', source: prose(300_000, 9) }]),
  hold: () => collection.add([{ name: 'held', source: fromInput() }]),
  // It prints the log's length after each append. With these segments, tails are closed, merged and packed all the time.
  async appends() {
    for (let round = 0; round < ROUNDS; round++) {
      const { length } = await collection.append('log', batchOf(round), { segmentBytes: 2_000_000 });
      fs.writeSync(1, `${length}\n`);
    }
    await collection.close();
  },
  reclaim: () => collection.reclaim(options),
  async churn() {
    for (let round = 0; round < 5; round++) {
      const documents = [`own ${process.pid} ${round}`, 'shared'].map((name) => ({ name, source: `${name}.` }));
      await collection.add(documents);
      await collection.reclaim();
    }
  },
};
await CHANGES[change]().catch((error) => console.log(error.code));
