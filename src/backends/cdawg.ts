// The recipe of the CDAWG backend, whose kernels are in assembly/backends/cdawg/.

import { type Phases, phase, type Steps, series, sweep } from '../task/steps.js';
import { type BytesHandle, sizeOf } from '../wasm/bytes.js';
import type { ArraysHandle, RankKernels, RankMachine } from '../wasm/ranks.js';
import type { FlatRecipe } from './flat.js';

function* link(machine: RankMachine, structure: BytesHandle, length: number, fresh: boolean): Phases<BytesHandle> {
  const kernels = machine.exports;
  const linker = kernels.cdawgLinkOpen(structure, length, fresh);
  yield* phase(
    'linking the CDAWG',
    length,
    sweep(sizeOf(machine, structure), (_, to) => kernels.cdawgLink(linker, to)),
  );
  kernels.cdawgLinkFinish(linker);
  return structure;
}

function* build(machine: RankMachine, arrays: ArraysHandle, length: number): Phases<BytesHandle> {
  const kernels = machine.exports;
  const builder = kernels.cdawgOpen(arrays);
  const walk = (): Steps => sweep(length + 1, (from, to) => kernels.cdawgWalk(builder, from, to));
  const overNodes = (pass: RankKernels['cdawgHashNodes']) => (): Steps =>
    sweep(kernels.cdawgNodeCount(builder), (from, to) => pass(builder, from, to));
  yield* phase(
    'building the CDAWG',
    length,
    series(
      walk,
      overNodes(kernels.cdawgHashNodes),
      () => sweep(kernels.cdawgMergingCount(builder), (from, to) => kernels.cdawgMerge(builder, from, to)),
      overNodes(kernels.cdawgSizeNodes),
      overNodes(kernels.cdawgPlaceNodes),
      overNodes(kernels.cdawgWriteNodes),
      walk,
    ),
  );
  return yield* link(machine, kernels.cdawgFinish(builder), length, true);
}

export const cdawg: FlatRecipe = {
  build,
  needsText: false,
  restore: (machine, saved, length) => link(machine, saved, length, false),
};
