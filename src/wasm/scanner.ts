// The module that factorizes a text without an index, assembly/scanner.ts.

import type { Exports } from 'bridge:scanner';
import binary from 'wasm:scanner';
import { bytesOf } from './bytes.js';
import { WasmModule } from './module.js';
import type { ParseTarget } from './queries.js';

const scannerModule = /* @__PURE__ */ new WasmModule<Exports>(binary);

export function bareText(text: Uint8Array): ParseTarget {
  return {
    run: (query) =>
      scannerModule.workspaces.use((machine) => query(machine, machine.exports.bareText(bytesOf(machine, text)))),
  };
}
