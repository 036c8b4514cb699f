// `append --document`. A file is one commit. Any other input may go on all day, and is committed as its lines arrive.

import type { Collection } from '../../collection.js';
import type { Source } from '../../index.js';
import { causeOf } from '../failure.js';
import { noteFormat, noteIfPacked } from '../formats.js';
import { Batches } from '../io/batches.js';
import { type Input, withInput } from '../io/input.js';
import { tracked } from '../io/progress.js';
import { finishing } from '../io/signals.js';
import { readToStore } from '../io/steady.js';
import type { WaitFlags } from '../options.js';
import { formatCount } from '../render/numbers.js';
import { touched } from './attributes.js';
import { makeFolder, restrict } from './folder.js';
import { withCollection } from './open.js';
import { change } from './write.js';

async function commit(collection: Collection, name: string, source: Source, signal?: AbortSignal): Promise<void> {
  // For a new name, `stat` would read the manifest again.
  const [first] = await collection.list({ prefix: name, limit: 1, signal });
  const metadata = touched(first?.name === name ? first.metadata : undefined);
  await collection.append(name, source, { metadata, signal });
}

async function commitAll(collection: Collection, name: string, input: Input, batches: Batches): Promise<void> {
  let [isFirst, unstored] = [true, 0];
  try {
    // Whatever stands in the way of the first line shows at once.
    await collection.append(name, '');
    for await (const batch of batches) {
      if (isFirst) await noteFormat(input.name, batch);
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

export function appendToDocument(where: string, name: string, file: string, { wait }: WaitFlags): Promise<void> {
  return withInput(file, async (input) => {
    const isNew = makeFolder(where);
    if (input.stats.isFile() || input.stats.isBlockDevice()) {
      await noteIfPacked(input);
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
