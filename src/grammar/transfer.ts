// Copies a text from one store to another, in time linear in the size of its grammar.

import { OutlineField } from 'bridge:kernels';
import type { Work } from '../task/work.js';
import { append, type BytesHandle, bytesOf, copyOf, type Machine, sizeOf, viewOf } from '../wasm/kernels.js';
import type { Job } from '../wasm/residence.js';
import { sealFullChunks } from './seal.js';
import type { Store } from './store.js';
import type { Version } from './version.js';
import { readGrammar } from './workspace.js';

/** The 32-bit ids of about a quarter of a megabyte of leaves. */
const LEAF_BATCH_BYTES = 16_384;

/** About ten thousand rules. */
const RULE_BATCH_BYTES = 262_144;

/** Each batch of rules is given all the symbols so far. So that this costs little, batches grow with the store. */
const MAX_RULE_BATCHES = 256;

/** A text or a store of so many bytes is outlined in a few milliseconds. */
const SHORT_BYTES = 2 * 1024 * 1024;

/** A batch of an outline, as assembly/backends/grammar/store/outline.ts describes it. */
type Batch = [leaves: Uint8Array, rules: Uint8Array];

/** Adds the leaves with these 32-bit ids to a store, unless it has them, and gives their symbols there. */
export function copyLeaves(source: Version, ids: Uint8Array, store: Store): Work<Uint8Array> {
  const leaves = source.run((machine, index) =>
    copyOf(machine, machine.exports.grammarReadLeaves(index, bytesOf(machine, ids))),
  );
  return store.write(
    (machine, index) => copyOf(machine, machine.exports.grammarAddLeaves(index, bytesOf(machine, leaves))),
    leaves.length,
  );
}

function outline(source: Version): Work<Batch[]> {
  const batchBytes = Math.max(RULE_BATCH_BYTES, source.size / MAX_RULE_BATCHES);
  return readGrammar(source, Math.min(source.length, source.size) <= SHORT_BYTES, function* (machine, index) {
    const record = machine.exports.outlineOpen(index);
    const part = (field: number): Uint8Array => copyOf(machine, machine.word(record, field) as BytesHandle);
    const batches: Batch[] = [];
    for (;;) {
      const isLast = machine.exports.outlineAdvance(record, batchBytes);
      batches.push([part(OutlineField.leaves), part(OutlineField.rules)]);
      if (isLast) return batches;
      yield 0;
    }
  });
}

function joined(machine: Machine, pieces: Uint8Array[]): BytesHandle {
  const bytes = machine.exports.bytesOpen(pieces.reduce((sum, { length }) => sum + length, 0));
  for (const piece of pieces) append(machine, bytes, piece);
  return bytes;
}

/** Returns the root in the target. */
function* copySymbols(source: Version, store: Store): Work<number> {
  /** The 32-bit symbols that the outline's leaves and rules have in the target. */
  const leaves: Uint8Array[] = [];
  const rules: Uint8Array[] = [];
  for (const [ids, words] of yield* outline(source)) {
    for (let from = 0; from < ids.length; from += LEAF_BATCH_BYTES) {
      yield 0;
      leaves.push(yield* copyLeaves(source, ids.subarray(from, from + LEAF_BATCH_BYTES), store));
      yield* sealFullChunks(store);
    }
    yield 0;
    const add: Job<Uint8Array> = (machine, index) => {
      const [batch, leafSymbols, ruleSymbols] = [
        bytesOf(machine, words),
        joined(machine, leaves),
        joined(machine, rules),
      ];
      const known = sizeOf(machine, ruleSymbols);
      machine.exports.grammarAddRules(index, batch, leafSymbols, ruleSymbols);
      return viewOf(machine, ruleSymbols).slice(known);
    };
    if (words.length > 0) rules.push(yield* store.write(add, words.length));
  }
  // The root ends last.
  return new Uint32Array((rules.at(-1) ?? (leaves[0] as Uint8Array)).buffer).at(-1) as number;
}

/** Makes `target`, which no index has yet, the text of `source`. Its leaves are added in the order of that text. */
export function* transfer(source: Version, target: Version): Work<void> {
  if (source.length === 0) return;
  const { store } = target;
  const before = store.usedBytes;
  target.root = yield* source.store.keepingIds(store.keepingIds(copySymbols(source, store)));
  target.length = source.length;
  target.addedBytes += Math.max(store.usedBytes - before, 0);
}
