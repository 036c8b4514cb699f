// The recipe of the grammar backend, whose parts are in src/grammar/. A build is an append to the empty text, and never
// holds the text.

import { newBytes } from '../base/errors.js';
import { upgrade } from '../grammar/format-1.js';
import { unpack } from '../grammar/saved.js';
import { finish } from '../grammar/seal.js';
import { Version } from '../grammar/version.js';
import { readInto } from '../grammar/writer.js';
import { phase, sweep } from '../task/steps.js';
import type { Task } from '../task/task.js';
import { grammarModule, viewOf } from '../wasm/kernels.js';
import { extract } from '../wasm/queries.js';
import type { Recipe } from './recipe.js';

async function textOf(task: Task, version: Version): Promise<Uint8Array> {
  const text = newBytes(version.length);
  const steps = sweep(version.length, (start, end) => text.set(extract(version, { start, end }), start));
  await task.run(phase('keeping the text', version.length, steps));
  return text;
}

export const grammar: Recipe = {
  module: grammarModule,
  savedVersion: 2,

  // A kept text would make the index larger than the text, so 'auto' keeps none.
  async build(task, keepText) {
    const version = Version.empty(task.machine);
    try {
      await readInto(version, task);
      await task.run(phase('compressing the leaves', version.length, finish(version, task.machine, true)));
      return keepText === true ? await task.runQuietly(version.withText(await textOf(task, version))) : version;
    } catch (error) {
      version.free();
      throw error;
    }
  },

  async load(task, { header, structure, text }) {
    const { machine } = task;
    const version = await task.runQuietly((header.version === 1 ? upgrade : unpack)(machine, structure, header.length));
    return header.keepsText ? task.runQuietly(version.withText(viewOf(machine, text))) : version;
  },
};
