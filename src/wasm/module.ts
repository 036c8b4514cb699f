// One of the Wasm modules. Each has a file of its own, so that a bundle carries only those that it uses.

import { type ArenaExports, compile, Instance } from './instance.js';
import { Spares } from './spares.js';

/** It is compiled at its first use. */
export class WasmModule<Exports extends ArenaExports> {
  readonly binary: string | WebAssembly.Module;
  /** Where builds, loads and queries without an index do their work. */
  readonly workspaces: Spares<Exports> = new Spares(() => this.instantiate());
  #compiled: WebAssembly.Module | undefined;

  /** `binary` is the default export of 'wasm:NAME'. */
  constructor(binary: string | WebAssembly.Module) {
    this.binary = binary;
  }

  /** An instance with a memory of its own. */
  instantiate(): Instance<Exports> {
    this.#compiled ??= compile(this.binary);
    return new Instance(this.#compiled);
  }
}
