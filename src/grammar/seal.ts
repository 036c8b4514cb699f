// Compresses a store's open leaves, a chunk at a time. The work is done in a workspace, so that it can run in
// slices while the store answers queries and takes other edits.

import { OpenLeavesField, SealPass } from 'bridge:kernels';
import { type Steps, series, sweep } from '../task/steps.js';
import type { Work } from '../task/work.js';
import { bytesOf, type Machine, viewOf } from '../wasm/kernels.js';
import type { Job } from '../wasm/residence.js';
import type { Store } from './store.js';
import type { Version } from './version.js';
import { inWorkspace } from './workspace.js';

/** Leaves in a slice: a few milliseconds. */
const LEAVES_PER_SLICE = 4096;

/** Fewer bytes cannot pay for a dictionary. */
const MIN_SEALED_BYTES = 4096;

/**
 * The leaves of a repetitive text stay plain while they are few. They are then a small share of the text anyway, are
 * quicker to read and to search, and save more tightly.
 */
const MAX_PLAIN_BYTES = 1024 * 1024;
const MIN_REPETITION = 4;

function* sealChunk(store: Store, workspace: Machine): Steps {
  const { generation, residence } = store;
  const kernels = workspace.exports;
  const sealer = residence.run((machine, index) => {
    const leaves = machine.exports.grammarOpenLeaves(index);
    const field = (number: number): number => machine.word(leaves, number);
    return kernels.sealOpen(field(OpenLeavesField.first), field(OpenLeavesField.count), field(OpenLeavesField.size));
  });
  const read = (pass: SealPass, from: number, to: number): void =>
    residence.run((machine, index) => {
      const ids = bytesOf(machine, viewOf(workspace, kernels.sealLeafIds(sealer, pass, from, to)));
      const batch = machine.exports.grammarReadLeaves(index, ids);
      kernels.sealRead(sealer, pass, bytesOf(workspace, viewOf(machine, batch)));
    });
  const pass =
    (name: SealPass, run = read.bind(null, name)) =>
    (): Steps =>
      sweep(kernels.sealPassLength(sealer, name), run, LEAVES_PER_SLICE);
  const write = pass(SealPass.Write, (from, to) => kernels.sealWrite(sealer, from, to));
  for (const fraction of series(pass(SealPass.Train), pass(SealPass.Probe), pass(SealPass.Split), write)) {
    yield fraction;
    // Meanwhile another edit may have renumbered these leaves, or sealed them itself.
    if (store.generation !== generation) return kernels.sealClose(sealer);
  }
  const chunk = kernels.sealFinish(sealer);
  const bytes = viewOf(workspace, chunk);
  const headBytes = bytes.length - kernels.sealPayloadBytes(chunk);
  const add: Job<void> = (machine, index) => {
    if (store.generation !== generation) return;
    const address = machine.exports.grammarAddChunk(index, bytesOf(machine, bytes.subarray(0, headBytes)));
    machine.bytes(address, bytes.length - headBytes).set(bytes.subarray(headBytes));
    store.generation++;
    store.moves++;
  };
  for (const _ of store.keepingIds(store.write(add, 0))) yield 1;
  kernels.sealClose(sealer);
}

function hasFullChunk(store: Store): boolean {
  return store.residence.run((machine, index) => Boolean(machine.exports.grammarHasFullChunk(index)));
}

/** Without a workspace, it takes one if it needs one. */
export function* sealFullChunks(store: Store, workspace?: Machine): Work<void> {
  while (hasFullChunk(store)) {
    yield* workspace ? sealChunk(store, workspace) : inWorkspace((own) => sealChunk(store, own));
  }
}

/**
 * Makes the store of a new version, which is alone in it, as small as it can be. `inOrder` says that the leaves were made
 * in the order of the text.
 */
export function* finish(version: Version, workspace: Machine, inOrder: boolean): Steps {
  const { store } = version;
  const open = version.run((machine, index) => machine.exports.grammarOpenBytes(index));
  const staysPlain = open <= MAX_PLAIN_BYTES && version.length >= MIN_REPETITION * open;
  if (open >= MIN_SEALED_BYTES && !staysPlain) yield* sealChunk(store, workspace);
  for (const _ of store.layOut(0)) yield 1;
  store.isTidy = inOrder;
  yield 1;
}
