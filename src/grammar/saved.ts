// The grammar's saved form, which depends on the text alone. docs/internals/formats.md specifies it.

import { PackerField, UnpackerField } from 'bridge:kernels';
import { newBytes } from '../base/errors.js';
import type { Section } from '../format/saved-index.js';
import type { Work } from '../task/work.js';
import type { Block } from '../wasm/block.js';
import { type BytesHandle, copyOf, type Machine, sizeOf, viewOf, workspaces } from '../wasm/kernels.js';
import { finish } from './seal.js';
import { transfer } from './transfer.js';
import { asVersion, Version } from './version.js';
import { inWorkspace, readGrammar } from './workspace.js';

/** A grammar of so many bytes is saved in a few milliseconds, and a saved form of so many is loaded in fewer. */
const SHORT_BYTES = 65_536;

/** Gives nothing if an edit has joined the version in its store before its grammar was copied. */
function packTidy(version: Version): Work<Uint8Array[] | undefined> {
  return readGrammar(version, version.structureBytes <= SHORT_BYTES, function* (machine, index) {
    if (!version.store.isTidy) return undefined;
    const packer = machine.exports.packOpen(index);
    const saved = machine.word(packer, PackerField.saved) as BytesHandle;
    const parts: Uint8Array[] = [];
    for (;;) {
      const isDone = machine.exports.packAdvance(packer);
      if (sizeOf(machine, saved) > 0) parts.push(copyOf(machine, saved));
      if (isDone) return parts;
      yield 0;
    }
  });
}

/** An edited text is first copied to a store of its own, which then holds what a build of that text would. */
function* packAny(version: Version): Work<Uint8Array[]> {
  const parts = version.store.isTidy && (yield* packTidy(version));
  if (parts) return parts;
  const copy = workspaces.use(Version.empty);
  try {
    yield* transfer(version, copy);
    yield* inWorkspace((workspace) => finish(copy, workspace, true));
    return yield* packAny(copy);
  } finally {
    copy.free();
  }
}

/** The block must stay alive until the work ends. */
export function* pack(block: Block): Work<Section> {
  const parts = yield* packAny(asVersion(block, 'saved as a grammar'));
  return {
    size: parts.reduce((sum, { length }) => sum + length, 0),
    read(from, to) {
      const piece = newBytes(to - from);
      let start = 0;
      for (const part of parts) {
        if (start < to) piece.set(part.subarray(Math.max(from - start, 0), to - start), Math.max(start - from, 0));
        start += part.length;
      }
      return piece;
    },
  };
}

/** `saved` lies in the workspace, and `length` is that of its text. */
export function* unpack(workspace: Machine, saved: BytesHandle, length: number): Work<Version> {
  const size = sizeOf(workspace, saved);
  const unpacker = workspace.exports.unpackOpen(saved, length);
  while (!workspace.exports.unpackAdvance(unpacker)) if (size > SHORT_BYTES) yield 0;
  const field = (number: number): number => workspace.word(unpacker, number);
  const structure = viewOf(workspace, field(UnpackerField.structure) as BytesHandle);
  const version = yield* Version.open(structure, { root: field(UnpackerField.root), length });
  const rules = field(UnpackerField.ruleBytes);
  version.savedBytes = { leaves: size - rules, rules };
  return version;
}
