// The factorizing queries of queries.ts as work in slices. Each runs in a workspace, on a copy of a grammar, since
// scratch space in a heap lasts for one call only. They yield 0: nobody knows how many slices there will be.

import { FactorsField } from 'bridge:kernels';
import { SCHEMES } from '../base/codes.js';
import { newBytes } from '../base/errors.js';
import type { Query } from '../input/queries.js';
import type { BytesHandle } from './bytes.js';
import { copyBytes } from './copy-block.js';
import { ADDRESS_LIMIT } from './instance.js';
import type { Handle, Machine } from './kernels.js';
import type { FactorArrays } from './queries.js';

type Slices<Result> = Generator<number, Result, void>;

/** A grammar in a workspace that nothing else uses. */
export interface Copy {
  machine: Machine;
  index: number;
  /** Where the scratch space starts. */
  end: number;
}

/** Calls a kernel that returns 0 until it has its answer. */
function* untilAnswered<Answer extends number>(runSlice: () => Answer): Slices<Answer> {
  for (;;) {
    yield 0;
    const answer = runSlice();
    if (answer !== 0) return answer;
  }
}

/** For a range that is not empty. It frees the scratch space of the parse before it. */
function parse({ machine, index, end }: Copy, query: Query): Slices<Handle<'Factors'>> {
  const kernels = machine.exports;
  kernels.resetArena(end, ADDRESS_LIMIT);
  const state = kernels.parseOpen(index, query.start, query.end, SCHEMES.indexOf(query.scheme));
  return untilAnswered(() => kernels.parseSome(state));
}

export function* countFactorsOn(copy: Copy, query: Query): Slices<number> {
  return copy.machine.word(yield* parse(copy, query), FactorsField.count);
}

export function* factorArraysOn(copy: Copy, query: Query): Slices<FactorArrays> {
  const { machine } = copy;
  const factors = yield* parse(copy, query);
  const size = 4 * machine.word(factors, FactorsField.count);
  function* field(number: number): Slices<ArrayBuffer> {
    const [source, target] = [machine.bytes(machine.word(factors, number), size), newBytes(size)];
    yield* copyBytes(
      size,
      () => source,
      () => target,
    );
    return target.buffer;
  }
  return {
    lengths: new Uint32Array(yield* field(FactorsField.lengths)),
    left: new Int32Array(yield* field(FactorsField.left)),
    right: new Int32Array(yield* field(FactorsField.right)),
  };
}

/** The range's factors as bits, in the workspace. */
export function* encodedFactorsOn(copy: Copy, query: Query): Slices<BytesHandle> {
  const kernels = copy.machine.exports;
  const encoder = kernels.encodeOpen(yield* parse(copy, query));
  return yield* untilAnswered(() => kernels.encodeSome(encoder));
}
