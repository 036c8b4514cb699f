// `append --document`. A file is one commit. Any other input may go on all day, and is committed as its lines arrive.

import type { Collection } from '../../collection.js';
import type { Source } from '../../index.js';
import { Caveats, noteCaveat } from '../caveats.js';
import { causeOf } from '../failure.js';
import { Batches } from '../io/batches.js';
import type { Input } from '../io/input.js';
import { tracked } from '../io/progress.js';
import { finishing } from '../io/signals.js';
import { readToStore, withText } from '../io/steady.js';
import type { AppendFlags } from '../options.js';
import { formatCount } from '../render/numbers.js';
import { touched } from './attributes.js';
import { makeFolder, restrict } from './folder.js';
import { lookUpPlain, withCollection } from './open.js';
import { change } from './write.js';

async function commit(collection: Collection, name: string, source: Source, signal?: AbortSignal): Promise<void> {
  const metadata = touched((await lookUpPlain(collection, name, signal))?.metadata);
  await collection.append(name, source, { metadata, signal });
}

async function commitAll(collection: Collection, name: string, input: Input, batches: Batches): Promise<void> {
  let [isFirst, unstored] = [true, 0];
  try {
    // Whatever stands in the way of the first line shows at once.
    await lookUpPlain(collection, name);
    await collection.append(name, '');
    for await (const batch of batches) {
      if (isFirst) await new Caveats().see(input.name, batch).tell();
      [isFirst, unstored] = [false, batch.length];
      await collection.refresh();
      await commit(collection, name, batch);
      unstored = 0;
    }
  } catch (error) {
    unstored += batches.length;
    if (unstored === 0) throw error;
    throw new Error(`${causeOf(error)}; the last ${formatCount(unstored, 'byte')} of the input may not be stored`);
  }
}

export function appendToDocument(where: string, name: string, file: string, flags: AppendFlags): Promise<void> {
  const { wait } = flags;
  return withText(file, flags, async (input) => {
    const isNew = makeFolder(where);
    if (input.stats.isFile() || input.stats.isBlockDevice()) {
      await noteCaveat(input);
      return change(where, { wait, create: true }, async (collection, { onProgress, signal }) => {
        await restrict(where, input, isNew);
        await commit(collection, name, tracked(readToStore(input), 'appending', onProgress), signal);
      });
    }
    await finishing((stopped) =>
      withCollection(where, { wait, create: true }, (collection) => {
        const batches = new Batches(input.read());
        stopped.then(() => batches.stop());
        return commitAll(collection, name, input, batches);
      }),
    );
  });
}
