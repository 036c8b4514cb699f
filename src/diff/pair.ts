// Two texts, and the few things that a diff asks of them. Each goes by the grammar where they share one, and else by
// their bytes. All the work of a diff passes through here, so this is where it pauses and heeds its signal.

import { AlignmentField, type Unit } from 'bridge:diff';
import type { Range } from '../base/types.js';
import type { Comparison, Piece } from '../search/common.js';
import type { Work } from '../task/work.js';
import { addressOf, append, type BytesHandle, sizeOf } from '../wasm/bytes.js';
import { diffModule } from '../wasm/diff.js';
import { type Gap, lengthOf, type Match, narrowed, shorterOf } from './gap.js';
import type { Library, Request, Text } from './request.js';
import type { Shared, Stretch } from './shared.js';

/** The steps that the alignments of one diff have beyond their share, so that the diff of short texts is a shortest one. */
const CREDIT = 2 ** 23;

/** Work is counted in bytes read: so many for any call, and so many to a slice. */
const [CALL_BYTES, SLICE] = [1024, 262_144];

/** How far a stretch goes from a position, in one direction. */
function reachOf({ start, end }: Stretch, position: number, backward: boolean): number {
  if (position < start || position > end) return 0;
  return backward ? position - start : end - position;
}

export class Pair {
  readonly a: Text;
  readonly b: Text;
  readonly stretches: Shared['stretches'];
  readonly library: Library;
  readonly #signal: AbortSignal | undefined;
  #credit = CREDIT;
  /** Since the last slice ended, in bytes. */
  #work = 0;

  constructor(request: Request, stretches: Shared['stretches']) {
    this.a = request.a;
    this.b = request.b;
    this.stretches = stretches;
    this.library = request.library;
    this.#signal = request.signal;
  }

  /** Counts work on so many bytes. Gives a promise when a pause is due. */
  pace(bytes: number): Promise<void> | undefined {
    if (this.#signal?.aborted) throw this.#signal.reason;
    this.#work += CALL_BYTES + bytes;
    if (this.#work < SLICE) return undefined;
    this.#work = 0;
    return this.library.pauseIfDue();
  }

  read(text: Text, range: Range): Piece | Promise<Piece> {
    const signal = this.#signal;
    return this.pace(lengthOf(range))?.then(() => text.read(range, signal)) ?? text.read(range, signal);
  }

  /** For how many bytes the texts agree. */
  async common(comparison: Comparison): Promise<number> {
    const { commonBytes, commonInStore, nextPieces } = this.library;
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
        done += commonInStore(first.version, second.version, inStore);
      } else {
        const [one, other] = nextPieces(comparison, done);
        wanted = done + lengthOf(one);
        done += commonBytes([await this.read(this.a, one), await this.read(this.b, other)], lengthOf(one), backward);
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

  /** A common subsequence of the tokens of two texts, as offsets into them. Together they have `size` bytes. */
  align(first: Piece[], second: Piece[], size: number, unit: Unit): Promise<Match[]> {
    return this.run(this.#aligning(first, second, size, unit), size);
  }

  /** Runs work on so many bytes in slices. */
  run<Result>(work: Work<Result>, size: number): Promise<Result> {
    return this.library.runInTurn(work, size, this.#signal);
  }

  *#aligning(first: Piece[], second: Piece[], size: number, unit: Unit): Work<Match[]> {
    const machine = diffModule.workspaces.take();
    try {
      const content = machine.exports.bytesOpen(size);
      for (const piece of first) append(machine, content, piece());
      const firstSize = sizeOf(machine, content);
      for (const piece of second) append(machine, content, piece());
      const alignment = machine.exports.alignOpen(content, firstSize, unit, this.#credit);
      while (!machine.exports.alignAdvance(alignment)) yield 0;
      this.#credit = Math.min(Math.max(machine.word(alignment, AlignmentField.credit) | 0, 0), CREDIT);
      const records = machine.word(alignment, AlignmentField.matches) as BytesHandle;
      const [address, words] = [addressOf(machine, records), sizeOf(machine, records) / 4];
      const matches: Match[] = [];
      for (let i = 0; i < words; i += 3) {
        matches.push({
          a: machine.word(address, i),
          b: machine.word(address, i + 1),
          length: machine.word(address, i + 2),
        });
      }
      return matches;
    } finally {
      diffModule.workspaces.giveBack(machine);
    }
  }
}
