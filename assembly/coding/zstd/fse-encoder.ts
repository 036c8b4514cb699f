// Chooses one field's FSE code for a block, and steps through its states. Symbols are encoded last to first.
//
// Here a state is a number in [2^log, 2^(log + 1)), whose low bits are the decoder's. To encode a symbol with a share of
// s, shift bits out of the state until it lies in [s, 2s). That picks one of the symbol's s states.

import { bitLength } from '../../base/bits';
import { Bytes } from '../../base/memory/list';
import { Records, Span } from '../../base/memory/span';
import { Distribution } from './distribution';
import { CodeSource, Field, MAX_SYMBOLS, maxLog } from './format';
import { Holdings } from './holdings';
import { appendNumber } from './output';

@unmanaged
class Transition {
  /** Added to a state, this leaves the number of bits to shift out in the high half. */
  bitsBias: u32;
  /** Added to the shifted state, this gives an index into `targets`. */
  targetBias: u32;
}

@unmanaged
export class FseEncoder {
  /** By symbol: how often the block uses it. The caller counts. */
  readonly counts: Span<u32>;
  private current: Distribution;
  private candidate: Distribution;
  private readonly transitions: Records<Transition>;
  /** The states, grouped by symbol. */
  private readonly targets: Span<u16>;
  private readonly owners: Span<u8>;

  constructor(held: Holdings, field: Field) {
    this.counts = held.keep(Span.zeroed<u32>(MAX_SYMBOLS));
    this.current = new Distribution(held, field);
    this.candidate = new Distribution(held, field);
    this.transitions = held.keep(Records.allocate<Transition>(MAX_SYMBOLS));
    this.targets = held.span<u16>(1 << maxLog(field));
    this.owners = held.span<u8>(1 << maxLog(field));
    held.keep(this);
  }

  @inline get log(): u32 {
    return this.current.log;
  }

  /** Takes the cheapest code for the `total` symbols counted, and appends what the decoder needs to know it. */
  choose(output: Bytes, total: u32): CodeSource {
    const counts = this.counts;
    const candidate = this.candidate;
    const previousCost = this.current.cost(counts);
    candidate.setPredefined();
    const predefinedCost = candidate.cost(counts);
    const start = output.size;
    let symbol: u32 = 0;
    while (counts[symbol] === 0) symbol++;
    let source = counts[symbol] === total ? CodeSource.OneSymbol : CodeSource.Described;
    if (source === CodeSource.OneSymbol) {
      candidate.setOneSymbol(symbol);
      appendNumber(output, symbol, 1);
    } else {
      candidate.fit(counts, total);
      candidate.write(output);
    }
    if (min(previousCost, predefinedCost) <= candidate.cost(counts) + f32((output.size - start) * 8)) {
      output.size = start;
      source = previousCost <= predefinedCost ? CodeSource.Previous : CodeSource.Predefined;
      candidate.setPredefined();
    }
    if (source !== CodeSource.Previous) this.adoptCandidate();
    this.clearCounts();
    return source;
  }

  /** As `choose`, where the format allows only a described code. */
  describe(output: Bytes, total: u32): void {
    this.candidate.fit(this.counts, total);
    this.candidate.write(output);
    this.adoptCandidate();
    this.clearCounts();
  }

  /** For when the decoder will not see the block that chose the current code. */
  forget(): void {
    this.current.clear();
  }

  /** The state to begin with. Unless the symbol owns every state, the decoder needs at least one bit to leave it. */
  firstState(symbol: u32): u32 {
    return this.targets[this.transitions[symbol].targetBias + this.current.states(symbol)];
  }

  /** How many low bits of the state to write before moving to one of `symbol`. */
  @inline bitsToWrite(state: u32, symbol: u32): u32 {
    return (state + this.transitions[symbol].bitsBias) >> 16;
  }

  @inline nextState(shiftedState: u32, symbol: u32): u32 {
    return this.targets[shiftedState + this.transitions[symbol].targetBias];
  }

  private clearCounts(): void {
    memory.fill(this.counts.address(), 0, 4 * MAX_SYMBOLS);
  }

  private adoptCandidate(): void {
    const code = this.candidate;
    this.candidate = this.current;
    this.current = code;
    code.spread(this.owners);
    // Each bias starts at the end of its symbol's targets, and counts down as they are filled in.
    for (let symbol: u32 = 0, end: u32 = 0; symbol < code.symbols; symbol++) {
      const share = code.states(symbol);
      const mostBits = code.log + 1 - bitLength(share);
      end += share;
      this.transitions[symbol].bitsBias = (mostBits << 16) - (share << mostBits);
      this.transitions[symbol].targetBias = end - share;
    }
    const size: u32 = 1 << code.log;
    for (let state = size; state-- > 0;) {
      const symbol: u32 = this.owners[state];
      this.targets[--this.transitions[symbol].targetBias + code.states(symbol)] = u16(size + state);
    }
  }
}
