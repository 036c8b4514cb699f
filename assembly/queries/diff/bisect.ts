// Finds a point on a shortest edit path between two sequences, by searching from both ends (Myers, "An O(ND) difference
// algorithm and its variations", 1986). For d edits it takes O(d) space, and about d^2 steps besides the matches.
//
// A point (x, y) has passed x items of the first sequence and y of the second. Its diagonal is x - y.

import { Span } from '../../base/memory/span';
import { countSteps } from '../../base/steps';

/** From each end, a search always tries so many edits, and never more than so many. */
const LEAST_EDITS: i32 = 32;
const MOST_EDITS: i32 = 2048;

/** The furthest points that some number of edits reach from one end. They are measured from that end. */
@unmanaged
class Front {
  /** By diagonal, which may be negative: the x of its point. */
  readonly reach: Span<i32>;
  /** It has every other diagonal from `low` to `high`. */
  low: i32;
  high: i32;
  /** The addresses of the items at its end. */
  first: usize;
  second: usize;

  constructor(
    /** From one item to the next, in bytes. */
    readonly stride: i32,
    mostEdits: i32,
  ) {
    this.reach = Span.at<i32>(Span.allocate<i32>(2 * mostEdits + 5).address(mostEdits + 2));
  }

  open(first: usize, second: usize): void {
    this.first = first;
    this.second = second;
    this.low = 0;
    this.high = 0;
    this.reach[0] = 0;
  }

  @inline has(diagonal: i32): bool {
    return diagonal >= this.low && diagonal <= this.high && ((diagonal - this.low) & 1) === 0;
  }
}

@unmanaged
export class Bisector {
  /** The point that `split` has found. It is neither end. */
  x: i32 = 0;
  y: i32 = 0;
  /** The steps that it took. */
  steps: i32 = 0;
  private readonly forward: Front;
  private readonly backward: Front;
  private width: i32 = 0;
  private height: i32 = 0;

  /** For sequences of at most `count` items together. */
  constructor(count: u32) {
    this.forward = new Front(4, min(i32(count), MOST_EDITS));
    this.backward = new Front(-4, min(i32(count), MOST_EDITS));
  }

  /**
   * For sequences of 32-bit items that are not empty, and differ at both ends. After `allowance` steps it settles for
   * the furthest point so far. Returns false if more than a quarter of the way to that point is edits.
   */
  split(first: Span<u32>, width: i32, second: Span<u32>, height: i32, allowance: i32): bool {
    const forward = this.forward;
    const backward = this.backward;
    this.width = width;
    this.height = height;
    this.steps = 0;
    forward.open(first.address(), second.address());
    backward.open(first.address(width - 1), second.address(height - 1));
    let edits = 0;
    for (; edits < LEAST_EDITS || (edits < MOST_EDITS && this.steps < allowance); edits++) {
      if (this.widen(forward, backward) || this.widen(backward, forward)) return true;
    }
    return this.settle(backward, this.settle(forward, 0)) >= 4 * edits;
  }

  /** Gives a front one more edit, and returns whether it has met the other. */
  private widen(front: Front, other: Front): bool {
    const width = this.width;
    const height = this.height;
    const reach = front.reach;
    const stride = front.stride;
    reach[front.low - 2] = -1;
    reach[front.high + 2] = -1;
    front.low += front.low > -height ? -1 : 1;
    front.high += front.high < width ? 1 : -1;
    let steps = 0;
    let hasMet = false;
    for (let diagonal = front.low; diagonal <= front.high && !hasMet; diagonal += 2) {
      const last = min(width, height + diagonal);
      const start = min(max(reach[diagonal - 1] + 1, reach[diagonal + 1]), last);
      const second = front.second - stride * diagonal;
      let x = start;
      while (x < last && load<u32>(front.first + stride * x) === load<u32>(second + stride * x)) x++;
      reach[diagonal] = x;
      steps += 1 + x - start;
      const opposite = width - height - diagonal;
      hasMet = other.has(opposite) && x + other.reach[opposite] >= width;
      if (hasMet) this.choose(front, diagonal);
    }
    countSteps(steps);
    this.steps += steps;
    return hasMet;
  }

  /** Chooses the front's furthest point if that is beyond `best`, and returns the further of the two. */
  private settle(front: Front, best: i32): i32 {
    // Of equal points, it takes the one nearest to the other end's diagonal.
    const isWide = this.width > this.height;
    for (let diagonal = isWide ? front.high : front.low; front.has(diagonal); diagonal += isWide ? -2 : 2) {
      const passed = 2 * front.reach[diagonal] - diagonal;
      if (passed <= best) continue;
      best = passed;
      this.choose(front, diagonal);
    }
    return best;
  }

  private choose(front: Front, diagonal: i32): void {
    const x = front.reach[diagonal];
    this.x = front.stride > 0 ? x : this.width - x;
    this.y = front.stride > 0 ? x - diagonal : this.height - (x - diagonal);
  }
}
