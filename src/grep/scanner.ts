// A scan in a Wasm memory of its own, which it keeps until it is closed. assembly/queries/grep/scan.ts has the kernels.

import { type Handle, INPUT_BYTES, ScanField } from 'bridge:grep';
import { bytesOf } from '../wasm/bytes.js';
import { type GrepKernels, grepModule } from '../wasm/grep.js';
import type { Instance } from '../wasm/instance.js';
import type { Query } from './query.js';

/** For the states of the automaton, whatever the patterns and the text. */
export const STATE_BYTES = 16 * 1024 * 1024;

/** A line that the automaton selects. */
export interface Found {
  lineEndsBefore: number;
  start: number;
  end: number;
  hits: number;
}

export class Scanner {
  readonly machine: Instance<GrepKernels> = grepModule.workspaces.take();
  readonly scan: Handle<'Scan'>;
  /** Its first four fields. A growth of the memory empties the view. */
  #fields = new Float64Array(0);

  constructor({ nfa, needles, selector }: Pick<Query, 'nfa' | 'needles' | 'selector'>, stateBytes = STATE_BYTES) {
    const { machine } = this;
    const [mask, value, wantsOthers, cutsAtHits = false] = selector;
    this.scan = machine.exports.scanOpen(
      bytesOf(machine, nfa),
      bytesOf(machine, needles ?? new Uint8Array(0)),
      stateBytes,
      mask,
      value,
      wantsOthers,
      cutsAtHits,
    );
  }

  get position(): number {
    return this.#float(ScanField.position);
  }

  /** Of the line that has not ended yet. */
  get lineStart(): number {
    return this.#float(ScanField.lineStart);
  }

  get hits(): number {
    return this.machine.word(this.scan, ScanField.hits);
  }

  /** Since the last restart. */
  get lineEnds(): number {
    return this.#float(ScanField.lineEnds);
  }

  /** The selected lines since the last restart. */
  get count(): number {
    return this.#float(ScanField.count);
  }

  /** Whether the slice should end. */
  get isDue(): boolean {
    return this.machine.exports.scanIsDue(this.scan) === 1;
  }

  restart(position: number, lists: boolean): void {
    this.machine.exports.scanRestart(this.scan, position, lists);
  }

  /** It ends early once it has selected `wanted` more lines. */
  beginSlice(wanted: number): void {
    this.machine.exports.scanBeginSlice(this.scan, this.count + wanted);
  }

  /** Runs the next bytes of the text, as far as the slice allows. */
  feed(bytes: Uint8Array): void {
    const { machine, scan } = this;
    const input = machine.word(scan, ScanField.input);
    for (let done = 0; done < bytes.length && !this.isDue; done += INPUT_BYTES) {
      const piece = bytes.subarray(done, done + INPUT_BYTES);
      machine.bytes(input, piece.length).set(piece);
      machine.exports.scanInput(scan, piece.length);
    }
  }

  /** Ends a last line that has no line end. */
  finish(): void {
    this.machine.exports.scanFinish(this.scan);
  }

  /** The lines that this slice has listed. */
  found(): Found[] {
    const { machine, scan } = this;
    const count = machine.word(scan, ScanField.foundCount);
    if (count === 0) return [];
    const numbers = new Float64Array(machine.copy(machine.word(scan, ScanField.found), 32 * count));
    const at = (index: number): number => numbers[index] as number;
    return Array.from({ length: count }, (_, i) => ({
      lineEndsBefore: at(4 * i),
      start: at(4 * i + 1),
      end: at(4 * i + 2),
      hits: at(4 * i + 3),
    }));
  }

  close(): void {
    grepModule.workspaces.giveBack(this.machine);
  }

  /** It is read several times for each document, so it makes no copy. */
  #float(field: number): number {
    if (this.#fields.length === 0) this.#fields = new Float64Array(this.machine.memory.buffer, this.scan >>> 0, 4);
    return this.#fields[field / 2] as number;
  }
}
