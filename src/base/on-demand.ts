// Code that is imported when it is first needed. A bundler gives it a file of its own.

import { LzsliceError } from './errors.js';

/** Gives the module itself once it has arrived. After a failure, the next call tries again. `purpose` is for a message. */
export function onDemand<Module>(purpose: string, load: () => Promise<Module>): () => Module | Promise<Module> {
  let module: Module | Promise<Module> | undefined;
  async function arrive(): Promise<Module> {
    try {
      module = await load();
      return module;
    } catch (cause) {
      module = undefined;
      throw new LzsliceError('WASM_UNAVAILABLE', `the code for ${purpose} could not be imported: ${cause}`, { cause });
    }
  }
  return () => {
    module ??= arrive();
    return module;
  };
}
