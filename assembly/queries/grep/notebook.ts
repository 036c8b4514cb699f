// A note for each distinct symbol of a text.
//
// Leaves are numbered in the order of their first use, so a leaf mostly follows the one before it. A whole page of them
// is therefore traced as one text. A note also serves any other state whose run meets its own within the note's
// opening. Notes for further states stay in a small cache.

import { hash, pair } from '../../base/bits';
import { prefetch } from '../../base/memory/prefetch';
import { Records, Span, unset } from '../../base/memory/span';
import { countSteps } from '../../base/steps';
import { Dfa, EVENTFUL, hitsOf, UNKNOWN } from '../../structures/automaton/dfa';
import { TRACE_BYTES } from '../../structures/automaton/trace';
import { Note } from './note';
import { Scan } from './scan';

const SPARE_BITS: u32 = 12;

@unmanaged
export class Notebook {
  private readonly dfa: Dfa;
  /** By symbol. They are arbitrary until they are cleared or traced. */
  private readonly notes: Records<Note>;
  /** Notes that have been replaced, by the hash of their symbol and entry, and the symbol of each plus 1. */
  private readonly spares: Records<Note> = Records.allocate<Note>(1 << SPARE_BITS);
  private readonly owners: Span<u32> = Span.zeroed<u32>(1 << SPARE_BITS);

  constructor(
    private readonly scan: Scan,
    count: u32,
  ) {
    this.dfa = scan.dfa;
    this.notes = Records.allocate<Note>(count);
  }

  clear(first: u32, count: u32): void {
    for (let i = first; i < first + count; i++) this.notes[i].epoch = 0;
  }

  /** A note that fits the state, or none. It holds until the next one is made. */
  @inline find(symbol: u32, state: u32): Note {
    const note = this.notes[symbol];
    return note.entry === state && note.epoch === this.dfa.epoch ? note : this.findOther(symbol, state);
  }

  @inline prefetch(symbol: u32): void {
    prefetch(this.notes.address(symbol));
    prefetch(this.notes.address(symbol + 1));
  }

  /** The place for a symbol's new note. */
  @inline renew(symbol: u32): Note {
    const note = this.notes[symbol];
    if (note.epoch === this.dfa.epoch) {
      const slot = slotOf(symbol, note.entry);
      this.owners[slot] = symbol + 1;
      memory.copy(this.spares.address(slot), this.notes.address(symbol), offsetof<Note>());
    }
    return note;
  }

  /** Makes the note of one leaf. */
  runLeaf(leaf: u32, bytes: usize, length: u32, state: u32): Note {
    const dfa = this.dfa;
    const note = this.renew(leaf);
    note.beginLeaf(dfa.epoch, state, bytes, length);
    countSteps(length);
    dfa.work += 2 * length;
    for (let at: u32 = 0; at < length; at++) {
      state = dfa.step(state, load<u8>(bytes + at));
      if ((state & EVENTFUL) !== 0) this.observe(note, state, bytes + at, bytes + length);
    }
    note.exit = state;
    return note;
  }

  /** Notes `count` leaves from `first` on, as far as the automaton has room. Leaf i starts at `bytes + starts[i]`. */
  traceLeaves(first: u32, count: u32, bytes: usize, starts: Span<u32>): void {
    const trace = this.scan.trace;
    const notes = Records.at<Note>(this.notes.address(first));
    const epoch = this.dfa.epoch;
    let state = this.dfa.state;
    /** The leaves that have begun, the one of the latest event, and those that have ended. */
    let begun: u32 = 0;
    let leaf: u32 = 0;
    let ended: u32 = 0;
    for (let from = starts[0]; from < starts[count]; from += TRACE_BYTES) {
      const size = min(starts[count] - from, TRACE_BYTES);
      if (!trace.run(bytes + from, size, state)) break;
      const states = trace.states;
      for (; starts[begun] < from + size; begun++) {
        const start = starts[begun];
        const entry = start === from ? state : states[start - from - 1];
        notes[begun].beginLeaf(epoch, entry, bytes + start, starts[begun + 1] - start);
      }
      for (let base: u32 = 0; base < size; base += 16) {
        for (let events = trace.eventsAt(base, size); events !== 0; events &= events - 1) {
          const at = base + ctz(events);
          while (starts[leaf + 1] <= from + at) leaf++;
          this.observe(notes[leaf], states[at], bytes + from + at, bytes + starts[leaf + 1]);
        }
      }
      for (; ended < count && starts[ended + 1] <= from + size; ended++) {
        notes[ended].exit = states[starts[ended + 1] - from - 1];
      }
      state = states[size - 1];
    }
    this.clear(first + ended, count - ended);
  }

  /** For the eventful state after a byte of a leaf that stops at `end`. */
  @inline private observe(note: Note, state: u32, byte: usize, end: usize): void {
    note.lastHits |= hitsOf(state);
    if (this.scan.selector.endsLineAt(byte)) note.endLine(this.scan.selector, u32(end - byte) - 1);
  }

  private findOther(symbol: u32, state: u32): Note {
    const note = this.notes[symbol];
    if (note.epoch !== this.dfa.epoch) return unset<Note>();
    if (this.meets(note, state)) return note;
    const slot = slotOf(symbol, state);
    const spare = this.spares[slot];
    return this.owners[slot] === symbol + 1 && spare.entry === state && spare.epoch === note.epoch
      ? spare
      : unset<Note>();
  }

  /** Whether the run from `state` joins the note's own within its opening, and has the same hits until then. */
  @inline private meets(note: Note, state: u32): bool {
    const dfa = this.dfa;
    let own = note.entry;
    let opening = note.opening;
    for (let left = u32(opening >> 56); left > 0; left--, opening >>= 8) {
      countSteps(1);
      own = dfa.tryStep(own, u32(opening) & 255);
      state = dfa.tryStep(state, u32(opening) & 255);
      if (((own | state) & UNKNOWN) !== 0) return false;
      if (own === state) return true;
      if (((own | state) & EVENTFUL) !== 0 && hitsOf(own) !== hitsOf(state)) return false;
    }
    return false;
  }
}

function slotOf(symbol: u32, state: u32): u32 {
  return hash(pair(symbol, state)) >> (32 - SPARE_BITS);
}
