// Two texts, and the few things that a diff asks of them. Each goes by the grammar where they share one, and else by
// their bytes. All the work of a diff passes through here, so this is where it pauses and heeds its signal.

import { AlignmentField, type Unit } from 'bridge:diff';
import type { Range } from '../base/types.js';
import { type Comparison, commonBytes, commonInStore, nextPieces } from '../search/common.js';
import { throwIfAborted } from '../task/abort.js';
import { pauseIfDue } from '../task/pause.js';
import { SLICE } from '../task/steps.js';
import { runInTurn } from '../task/task.js';
import type { Work } from '../task/work.js';
import { append, type BytesHandle, copyOf } from '../wasm/bytes.js';
import { diffModule } from '../wasm/diff.js';
import { type Gap, lengthOf, type Match, narrowed, shorterOf } from './gap.js';
import type { Shared, Stretch, Text } from './texts.js';

/** The steps that the alignments of one diff have beyond their share, so that the diff of short texts is a shortest one. */
const CREDIT = 2 ** 25;

/** Any call takes about as long as reading so many bytes. */
const CALL_BYTES = 1024;

/** How far a stretch goes from a position, in one direction. */
function reachOf({ start, end }: Stretch, position: number, backward: boolean): number {
  if (position < start || position > end) return 0;
  return backward ? position - start : end - position;
}

export class Pair {
  readonly a: Text;
  readonly b: Text;
  readonly stretches: Shared['stretches'];
  readonly #signal: AbortSignal | undefined;
  #credit = CREDIT;
  /** Since the last slice ended, in bytes. */
  #work = 0;

  constructor(a: Text, b: Text, stretches: Shared['stretches'], signal: AbortSignal | undefined) {
    this.a = a;
    this.b = b;
    this.stretches = stretches;
    this.#signal = signal;
  }

  /** Counts work on so many bytes. Gives a promise when a pause is due. */
  pace(bytes: number): Promise<void> | undefined {
    throwIfAborted(this.#signal);
    this.#work += CALL_BYTES + bytes;
    if (this.#work < SLICE) return undefined;
    this.#work = 0;
    return pauseIfDue();
  }

  read(text: Text, range: Range): Uint8Array | Promise<Uint8Array> {
    return this.pace(lengthOf(range))?.then(() => text.read(range)) ?? text.read(range);
  }

  /** For how many bytes the texts agree. */
  async common(comparison: Comparison): Promise<number> {
    const { limit, backward } = comparison;
    let done = 0;
    for (let wanted = 0; done === wanted && done < limit;) {
      const moved = backward ? -done : done;
      const [a, b] = [comparison.a + moved, comparison.b + moved];
      const [first, second] = this.stretches ?? [];
      const reach = first && second ? Math.min(reachOf(first, a, backward), reachOf(second, b, backward)) : 0;
      if (first && second && reach > 0) {
        await this.pace(0);
        wanted = Math.min(limit, done + reach);
        const inStore = { a: a + first.shift, b: b + second.shift, limit: wanted - done, backward };
        done += commonInStore([first.version, second.version], inStore);
      } else {
        const [one, other] = nextPieces(comparison, done);
        wanted = done + lengthOf(one);
        done += commonBytes(await this.read(this.a, one), await this.read(this.b, other), backward);
      }
    }
    return done;
  }

  /** The equal bytes at the start of a gap. */
  head(gap: Gap): Promise<number> {
    return this.common({ a: gap.before.start, b: gap.after.start, limit: shorterOf(gap), backward: false });
  }

  /** The equal bytes at its end. */
  tail(gap: Gap): Promise<number> {
    return this.common({ a: gap.before.end, b: gap.after.end, limit: shorterOf(gap), backward: true });
  }

  async trim(gap: Gap): Promise<Gap> {
    const rest = narrowed(gap, await this.head(gap), 0);
    return narrowed(rest, 0, await this.tail(rest));
  }

  /** A common subsequence of the tokens of two arrays, as offsets into those. */
  align(first: Uint8Array, second: Uint8Array, unit: Unit): Promise<Match[]> {
    return runInTurn(this.#aligning(first, second, unit), first.length + second.length, this.#signal);
  }

  *#aligning(first: Uint8Array, second: Uint8Array, unit: Unit): Work<Match[]> {
    const machine = diffModule.workspaces.take();
    try {
      const content = machine.exports.bytesOpen(first.length + second.length);
      for (const part of [first, second]) append(machine, content, part);
      const alignment = machine.exports.alignOpen(content, first.length, unit, this.#credit);
      while (!machine.exports.alignAdvance(alignment)) yield 0;
      this.#credit = Math.min(Math.max(machine.word(alignment, AlignmentField.credit) | 0, 0), CREDIT);
      const words = new Uint32Array(
        copyOf(machine, machine.word(alignment, AlignmentField.matches) as BytesHandle).buffer,
      );
      const matches: Match[] = [];
      for (let i = 0; i < words.length; i += 3) {
        matches.push({ a: words[i] as number, b: words[i + 1] as number, length: words[i + 2] as number });
      }
      return matches;
    } finally {
      diffModule.workspaces.giveBack(machine);
    }
  }
}
