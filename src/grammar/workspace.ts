// Work whose state must outlast a pause. A heap's scratch space is cleared by the next query, so such work has a
// workspace of its own.

import { HEADER_BYTES } from 'bridge:kernels';
import { runNow, type Work } from '../task/work.js';
import { copyBytes } from '../wasm/copy-block.js';
import { type Machine, workspaces } from '../wasm/kernels.js';
import type { Version } from './version.js';

export function* inWorkspace<Result>(work: (workspace: Machine) => Work<Result>): Work<Result> {
  const workspace = workspaces.take();
  try {
    return yield* work(workspace);
  } finally {
    workspaces.giveBack(workspace);
  }
}

/** Copies a version's grammar, without a kept text, and returns the header for queries on the copy. */
function* copyTo(workspace: Machine, version: Version): Work<number> {
  const { store } = version;
  const { moves } = store;
  const size = HEADER_BYTES + version.structureBytes;
  const kernels = workspace.exports;
  const block = kernels.bytesExtend(kernels.bytesOpen(size), size);
  const target = (): Uint8Array => workspace.bytes(block, size);
  for (const _ of copyBytes(size, () => store.residence.bytes, target)) {
    yield 0;
    if (store.moves === moves) continue;
    // An edit has moved the arrays. The next one might too, so the copy starts over without a pause.
    workspace.reset();
    return runNow(copyTo(workspace, version));
  }
  return kernels.grammarText(block, version.root, version.length);
}

/** Runs a query in slices on a copy of the grammar, or if it is short, at once on the grammar itself. */
export function* readGrammar<Result>(
  version: Version,
  isShort: boolean,
  query: (machine: Machine, index: number) => Work<Result>,
): Work<Result> {
  if (isShort) return version.run((machine, index) => runNow(query(machine, index)));
  return yield* inWorkspace(function* (workspace) {
    return yield* query(workspace, yield* copyTo(workspace, version));
  });
}
