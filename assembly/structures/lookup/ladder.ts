// The nearest value below a bound, in one direction of an array, in O(1 + lg bound) steps however long the array is.
// It takes ten words a value.
//
// Call the nearest smaller value a value's parent. The answer is an ancestor, and values fall by one or more with each
// parent, so a value v has at most v ancestors. A search starts at the nearest value below a coarse bound, which is
// tabulated and under twice the square of the real one. From there, jump pointers (Myers, "An applicative random-access
// stack") pass over d ancestors in O(lg d) steps.

import { bitLength } from '../../base/bits';
import { Records, Span } from '../../base/memory/span';
import { countSteps } from '../../base/steps';

/** Coarse bound c is 2^(2^c - 1): 1, 2, 8, 128, 2^15 and 2^31. */
const COARSE_BOUNDS: u32 = 6;

@unmanaged
class Rung {
  /** Read through `nearest`. */
  private readonly first: u64;
  private readonly second: u64;
  private readonly third: u64;
  value: u32;
  /** A zero is its own parent and jump, at depth 0. */
  parent: u32;
  jump: u32;
  depth: u32;

  /** By coarse bound: the nearest index whose value is below it, which may be this one. */
  @inline get nearest(): Span<u32> {
    return changetype<Span<u32>>(this);
  }
}

/** A view of `Ladder.bytes(count)` bytes that lie elsewhere. */
@unmanaged
export class Ladder {
  @inline static bytes(count: u32): u32 {
    return count * offsetof<Rung>();
  }

  /** For searches towards the start if `direction` is -1, or towards the end if it is 1. The value there is 0. */
  fill(values: Span<u32>, count: u32, direction: i32): void {
    const rungs = changetype<Records<Rung>>(this);
    for (let index: u32 = direction < 0 ? 0 : count - 1; index < count; index -= direction) {
      const rung = rungs[index];
      const value = values[index];
      rung.value = value;
      for (let c: u32 = 0; c < COARSE_BOUNDS; c++) {
        rung.nearest[c] = bitLength(value) < u32(1) << c ? index : rungs[index + direction].nearest[c];
      }
      rung.parent = index;
      rung.jump = index;
      rung.depth = 0;
      if (value === 0) continue;
      rung.parent += direction;
      while (rungs[rung.parent].value >= value) rung.parent = rungs[rung.parent].parent;
      const parent = rungs[rung.parent];
      const landing = rungs[parent.jump];
      // Two jumps of equal length, and the step to them, make one.
      rung.jump = parent.depth + rungs[landing.jump].depth === 2 * landing.depth ? landing.jump : rung.parent;
      rung.depth = parent.depth + 1;
    }
  }

  /** The nearest index whose value is below `bound`, from `index` itself on. The bound is from 1 to 2^31. */
  find(index: u32, bound: u32): u32 {
    const rungs = changetype<Records<Rung>>(this);
    index = rungs[index].nearest[bitLength(bitLength(bound - 1))];
    while (rungs[index].value >= bound) {
      countSteps(1);
      const rung = rungs[index];
      index = rungs[rung.jump].value >= bound ? rung.jump : rung.parent;
    }
    return index;
  }
}
