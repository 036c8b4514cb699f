// The state after each byte of a block, in at most two transitions a byte.
//
// One run waits for each transition's load before it can start the next. So six lanes run side by side, each over its
// part of the block and from a guessed state. Each lane's start is then run again from the true state, until the runs meet.

import { Span } from '../../base/memory/span';
import { countSteps } from '../../base/steps';
import { Dfa, UNKNOWN } from './dfa';

/** Not a power of two, or the lanes would compete for the same lines of the cache. */
const LANE: u32 = 688;
const LANES: u32 = 6;

export const TRACE_BYTES: u32 = LANES * LANE;

/** A block is given up once its new states have cost this much. */
const MOST_WORK: u64 = 1 << 23;

function ahead(columns: Span<u16>, state: u32, byte: u32): u32 {
  return load<u32>(state + u32(columns[byte]));
}

/** Takes all lanes on from offset `at`, which is not 0. Returns the offset at which one lacks a transition, or LANE. */
function runLanes(columns: Span<u16>, bytes: usize, at: u32, states: Span<u32>): u32 {
  let out = states.address(at - 1);
  let a = load<u32>(out);
  let b = load<u32>(out, 4 * LANE);
  let c = load<u32>(out, 8 * LANE);
  let d = load<u32>(out, 12 * LANE);
  let e = load<u32>(out, 16 * LANE);
  let f = load<u32>(out, 20 * LANE);
  let next = bytes + at;
  for (const end = bytes + LANE; next < end; next++) {
    out += 4;
    a = inline.always(ahead(columns, a, load<u8>(next)));
    store<u32>(out, a);
    b = inline.always(ahead(columns, b, load<u8>(next, LANE)));
    store<u32>(out, b, 4 * LANE);
    c = inline.always(ahead(columns, c, load<u8>(next, 2 * LANE)));
    store<u32>(out, c, 8 * LANE);
    d = inline.always(ahead(columns, d, load<u8>(next, 3 * LANE)));
    store<u32>(out, d, 12 * LANE);
    e = inline.always(ahead(columns, e, load<u8>(next, 4 * LANE)));
    store<u32>(out, e, 16 * LANE);
    f = inline.always(ahead(columns, f, load<u8>(next, 5 * LANE)));
    store<u32>(out, f, 20 * LANE);
    if (((a | b | c | d | e | f) & UNKNOWN) !== 0) break;
  }
  return u32(next - bytes);
}

@unmanaged
export class Trace {
  /** By byte of the last block. */
  readonly states: Span<u32> = Span.allocate<u32>(TRACE_BYTES + 16);
  private deadline: u64 = 0;

  constructor(private readonly dfa: Dfa) {}

  /** For 1 to TRACE_BYTES bytes. It begins no new epoch, and returns false if it would have to, or takes too long. */
  run(bytes: usize, size: u32, state: u32): bool {
    countSteps(size);
    this.dfa.work += size;
    this.deadline = this.dfa.work + MOST_WORK;
    if (size < TRACE_BYTES) return this.runOne(bytes, 0, size, state, false);
    const states = this.states;
    for (let at: u32 = 0; at < LANE; at = runLanes(this.dfa.columns, bytes, at + 1, states)) {
      for (let i = at; i < TRACE_BYTES; i += LANE) {
        if (!this.runOne(bytes, i, i + 1, at === 0 ? state : states[i - 1], false)) return false;
      }
    }
    for (let i = LANE; i < TRACE_BYTES; i += LANE)
      if (!this.runOne(bytes, i, i + LANE, states[i - 1], true)) return false;
    return true;
  }

  /** A bit for each eventful state among those of 16 bytes from `at`, as far as they lie before `size`. */
  @inline eventsAt(at: u32, size: u32): u32 {
    const address = this.states.address(at);
    const a = v128.load(address);
    const b = v128.load(address, 16);
    const c = v128.load(address, 32);
    const d = v128.load(address, 48);
    if (i32x4.bitmask(i32x4.shl(v128.or(v128.or(a, b), v128.or(c, d)), 31)) === 0) return 0;
    const low = i16x8.narrow_i32x4_s(i32x4.shl(a, 31), i32x4.shl(b, 31));
    const high = i16x8.narrow_i32x4_s(i32x4.shl(c, 31), i32x4.shl(d, 31));
    return i8x16.bitmask(i8x16.narrow_i16x8_s(low, high)) & ((1 << min<u32>(size - at, 16)) - 1);
  }

  private runOne(bytes: usize, at: u32, end: u32, state: u32, untilMet: bool): bool {
    const dfa = this.dfa;
    const states = this.states;
    for (; at < end; at++) {
      state = dfa.tryStep(state, load<u8>(bytes + at));
      if (state === UNKNOWN || dfa.work > this.deadline) return false;
      if (untilMet && states[at] === state) break;
      countSteps(u32(untilMet));
      states[at] = state;
    }
    return true;
  }
}
