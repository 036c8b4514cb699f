// Has the kernels write a range of an index as a zstd frame, at once or in slices.

import type { Backend, Range } from '../base/types.js';
import { runNow, type Work } from '../task/work.js';
import type { Block, QueryKernels } from '../wasm/block.js';
import { copyOf } from '../wasm/bytes.js';
import type { Instance } from '../wasm/instance.js';

export interface FrameQuery extends Range {
  base?: Range | undefined;
  /** By default there is one, unless the backend would read the range only for its sake. */
  checksum?: boolean | undefined;
}

const NO_BASE: Range = { start: 0, end: 0 };

/** Nothing else may use the machine between the slices. They yield 0, since nobody knows how many there will be. */
export function* zstdFrameSteps(
  machine: Instance<QueryKernels>,
  index: number,
  backend: Backend,
  { start, end, base = NO_BASE, checksum = backend !== 'grammar' }: FrameQuery,
): Work<Uint8Array<ArrayBuffer>> {
  const state = machine.exports.zstdOpen(index, start, end, base.start, base.end, checksum);
  for (;;) {
    const frame = machine.exports.zstdAdvance(index, state);
    if (frame !== 0) return copyOf(machine, frame);
    yield 0;
  }
}

export function writeZstdFrame(block: Block, query: FrameQuery): Uint8Array<ArrayBuffer> {
  return block.run((machine, index) => runNow(zstdFrameSteps(machine, index, block.backend, query)));
}
