// A search's way through one text after another. It takes plain bytes, or the note of a stretch in their place, and
// counts or lists the selected lines. Its state is that of its automaton.

import { allocate, markArena, rewindArena } from '../../base/memory/arena';
import { Bytes } from '../../base/memory/list';
import { Records, unset } from '../../base/memory/span';
import { countSteps } from '../../base/steps';
import { Dfa, EVENTFUL, hitsOf, LINE_END } from '../../structures/automaton/dfa';
import { Nfa } from '../../structures/automaton/nfa';
import { TRACE_BYTES, Trace } from '../../structures/automaton/trace';
import { Needles } from '../../structures/matching/needles';
import { Note, Selector } from './note';

/** The most plain bytes that are handed over at once. */
export const INPUT_BYTES: u32 = 16 * TRACE_BYTES;

/** A slice ends once it has listed this many lines, or has taken a few milliseconds. */
const SLICE_LINES: u32 = 2048;
const SLICE_WORK: u64 = 1 << 22;

/** Bytes that are run one by one between two looks at the work done. */
const BITE: u32 = 256;

@unmanaged
class Found {
  lineEndsBefore: f64;
  start: f64;
  end: f64;
  hits: f64;
}

/** A text may be longer than 4 GiB, so its positions and counts are floats. */
@unmanaged
export class Scan {
  position: f64 = 0;
  lineStart: f64 = 0;
  lineEnds: f64 = 0;
  /** The selected lines so far. A slice ends when they reach `wanted`. */
  count: f64 = 0;
  private wanted: f64 = 0;
  /** Of the line that has not ended yet. */
  hits: u32 = 0;
  lists: bool = false;
  /** The lines that this slice has listed. */
  foundCount: u32 = 0;
  readonly found: Records<Found> = Records.allocate<Found>(SLICE_LINES + TRACE_BYTES);
  readonly input: usize = allocate(INPUT_BYTES);
  readonly trace: Trace;
  /** Where the memory for a grammar or for pages begins. */
  private mark: usize = 0;
  /** The plain bytes to run one by one, since a trace has failed. */
  private slowBytes: i32 = 0;

  constructor(
    readonly dfa: Dfa,
    readonly selector: Selector,
    /** Every selected line has one of them. They may be unset. */
    readonly needles: Needles,
  ) {
    this.trace = new Trace(dfa);
    this.mark = markArena();
  }

  @inline get isDue(): bool {
    return this.dfa.work > SLICE_WORK || this.foundCount >= SLICE_LINES || this.count >= this.wanted;
  }

  beginSlice(wanted: f64): void {
    this.wanted = wanted;
    this.foundCount = 0;
    this.dfa.work = 0;
  }

  /** Frees the grammar or the pages that it has been reading. */
  freeSource(): void {
    rewindArena(this.mark);
  }

  /**
   * Takes up to `copies` of a stretch by its note, which must fit the state. Returns how many it took, which is none if
   * the stretch ends a line that is to be listed.
   */
  @inline take(note: Note, length: u32, copies: u32): u32 {
    const dfa = this.dfa;
    countSteps(1);
    dfa.work += 8;
    if (note.lineEnds !== 0) {
      const selected = note.selected + this.selector.selects(this.hits | note.firstHits);
      if (this.lists && selected !== 0) return 0;
      this.count += f64(selected);
      this.lineEnds += f64(note.lineEnds);
      this.lineStart = this.position + f64(length - note.lastBytes);
      this.hits = 0;
    }
    this.hits |= note.lastHits;
    this.position += f64(length);
    const repeats = copies > 1 && dfa.state === note.exit;
    dfa.state = note.exit;
    return repeats ? 1 + this.repeat(note, length, copies - 1) : 1;
  }

  /** Passes a stretch that ends no selected line, and has `lastBytes` after its last line end if it has one. */
  skip(length: u32, lineEnds: u32, lastBytes: u32, hits: u32, state: u32): void {
    this.position += f64(length);
    this.lineEnds += f64(lineEnds);
    if (lineEnds !== 0) this.lineStart = this.position - f64(lastBytes);
    this.hits = hits;
    this.dfa.state = state;
    this.dfa.work += length / 16;
  }

  /** For at most TRACE_BYTES. */
  runBytes(bytes: usize, size: u32): void {
    const dfa = this.dfa;
    let state = dfa.state;
    countSteps(size);
    dfa.work += 2 * size;
    for (let at: u32 = 0; at < size; at++) {
      state = dfa.step(state, load<u8>(bytes + at));
      if ((state & EVENTFUL) !== 0) this.observe(state, bytes, at);
    }
    dfa.state = state;
    this.position += f64(size);
  }

  /** Runs some bytes, at least one, and returns their number. */
  runSome(bytes: usize, size: u32): u32 {
    const trace = this.trace;
    size = min(size, TRACE_BYTES);
    if (this.slowBytes <= 0 && !trace.run(bytes, size, this.dfa.state)) this.slowBytes = 8 * TRACE_BYTES;
    if (this.slowBytes > 0) {
      size = min(size, BITE);
      this.slowBytes -= size;
      this.runBytes(bytes, size);
      return size;
    }
    for (let base: u32 = 0; base < size; base += 16) {
      for (let events = trace.eventsAt(base, size); events !== 0; events &= events - 1) {
        const at = base + ctz(events);
        this.observe(trace.states[at], bytes, at);
      }
    }
    this.dfa.state = trace.states[size - 1];
    this.position += f64(size);
    return size;
  }

  private repeat(note: Note, length: u32, copies: u32): u32 {
    const selected = note.selectedInCopy(this.selector);
    if (this.lists && selected !== 0) return 0;
    this.count += f64(copies * selected);
    this.lineEnds += f64(copies * note.lineEnds);
    this.position += f64(copies * length);
    if (note.lineEnds !== 0) this.lineStart += f64(copies * length);
    return copies;
  }

  /** For the eventful state after the byte at `at` of those that start at `position`. */
  @inline private observe(state: u32, bytes: usize, at: u32): void {
    this.hits |= hitsOf(state);
    if (this.selector.endsLineAt(bytes + at)) this.endLine(this.position + f64(at));
  }

  private endLine(end: f64): void {
    const selected = this.selector.selects(this.hits);
    this.count += f64(selected);
    if (this.lists && selected !== 0) {
      const found = this.found[this.foundCount++];
      found.lineEndsBefore = this.lineEnds;
      found.start = this.lineStart;
      found.end = end;
      found.hits = f64(this.hits);
    }
    this.hits = 0;
    this.lineEnds++;
    this.lineStart = end + 1;
  }
}

/** It selects the lines whose hits have `value` under `mask`, or with `wantsOthers` all the others. `needles` may be empty. */
export function scanOpen(
  nfa: Bytes,
  needles: Bytes,
  spaceBytes: u32,
  mask: u32,
  value: u32,
  wantsOthers: bool,
  cutsAtHits: bool,
): Scan {
  const dfa = new Dfa(changetype<Nfa>(nfa.address), spaceBytes);
  return new Scan(
    dfa,
    new Selector(mask, value, u32(wantsOthers), cutsAtHits),
    needles.size > 0 ? Needles.from(needles) : unset<Needles>(),
  );
}

/** Starts a text, or a new part of one, at a position. Unless it `lists` lines, it only counts them. */
export function scanRestart(scan: Scan, position: f64, lists: bool): void {
  scan.lists = lists;
  scan.position = scan.lineStart = position;
  scan.lineEnds = scan.count = 0;
  scan.hits = 0;
  scan.dfa.state = scan.dfa.start;
}

/** Forgets the lines that have been listed. The slice ends early once the count is `wanted`. */
export function scanBeginSlice(scan: Scan, wanted: f64): void {
  scan.beginSlice(wanted);
}

export function scanIsDue(scan: Scan): bool {
  return scan.isDue;
}

/** Runs the first `size` bytes of `scan.input`, or as many as the slice allows, and returns their number. */
export function scanInput(scan: Scan, size: u32): u32 {
  let done: u32 = 0;
  while (done < size && !scan.isDue) done += scan.runSome(scan.input + done, size - done);
  return done;
}

/** Ends a last line that has no line end, unless it is empty. A match may end there even so. */
export function scanFinish(scan: Scan): void {
  if (scan.position === scan.lineStart && !scan.selector.cutsAtHits) return;
  store<u8>(scan.input, LINE_END);
  scan.runBytes(scan.input, 1);
}
