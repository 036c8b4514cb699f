// Copying and clearing that is put off, so that work which must pause can grow a large array in slices.

import { allocate, allocateZeroed, release, resize } from './arena';
import { List } from './list';
import { isSet } from './span';

/** About a millisecond, where the pages are new. */
const SLICE_BYTES: usize = 1 << 21;

@unmanaged
class Chore {
  target: usize;
  /** The block to copy and then release, or 0 for zeros. */
  source: usize;
  /** The bytes at the start of the target that are still to be written. */
  size: usize;
}

@unmanaged
export class Chores {
  private readonly pending: List<Chore> = new List<Chore>(4);

  /** Allocates `bytes` bytes, of which the first `size` are to come from `source`. */
  add(bytes: u64, source: usize, size: usize): usize {
    const target = allocate(bytes);
    const chore = this.pending.push();
    chore.target = target;
    chore.source = source;
    chore.size = size;
    return target;
  }

  /** Does a slice, and returns whether there was any to do. */
  doSome(): bool {
    if (this.pending.count === 0) return false;
    const chore = this.pending.last();
    const count = min(chore.size, SLICE_BYTES);
    chore.size -= count;
    if (chore.source === 0) memory.fill(chore.target + chore.size, 0, count);
    else memory.copy(chore.target + chore.size, chore.source + chore.size, count);
    if (chore.size > 0) return true;
    if (chore.source !== 0) release(chore.source);
    this.pending.pop();
    return true;
  }
}

/** As `resize`, for a block with `used` bytes of content. Unless `chores` is unset, it is ready only once they are done. */
export function resizeBy(chores: Chores, block: usize, used: usize, bytes: u64): usize {
  return isSet(chores) ? chores.add(bytes, block, used) : resize(block, bytes);
}

/** As `allocateZeroed`, on the same terms. */
export function allocateZeroedBy(chores: Chores, bytes: u64): usize {
  return isSet(chores) ? chores.add(bytes, 0, usize(bytes)) : allocateZeroed(bytes);
}
