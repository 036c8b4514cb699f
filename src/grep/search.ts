// One query, run over any number of texts in turn. It counts their selected lines, or reads those and their context.

import { throwIfAborted } from '../task/abort.js';
import { pauseIfDue } from '../task/pause.js';
import { Context } from './context.js';
import type { Query } from './query.js';
import { type Found, Scanner } from './scanner.js';
import type { Stop, Text } from './text/text.js';
import type { GrepLine } from './types.js';

/** Lines are read together if no more bytes than this lie between them, up to a length. */
const [WIDEST_GAP, LONGEST_READ] = [256, 1024 * 1024];

/** How many lines a slice looks for at least, if it is not known which of them will do. */
const SOME_LINES = 64;

export interface Wanted {
  /** The most lines to select. */
  limit: number;
  before: number;
  after: number;
}

function* clustersOf(lines: Found[]): Generator<Found[]> {
  let first = 0;
  for (const [i, { end }] of lines.entries()) {
    const next = lines[i + 1];
    if (next && next.start - end <= WIDEST_GAP && next.end - (lines[first] as Found).start <= LONGEST_READ) continue;
    yield lines.slice(first, i + 1);
    first = i + 1;
  }
}

export class Search {
  readonly #query: Query;
  readonly #scanner: Scanner;
  readonly #signal: AbortSignal | undefined;

  /** It must be closed. */
  constructor(query: Query, signal?: AbortSignal, scanner = new Scanner(query)) {
    this.#query = query;
    this.#scanner = scanner;
    this.#signal = signal;
  }

  async count(text: Text, limit: number): Promise<number> {
    const scanner = this.#scanner;
    let total = 0;
    if (this.#query.confirm) {
      for await (const lines of this.lines(text, { limit, before: 0, after: 0 })) total += lines.length;
      return total;
    }
    for (let start: number | undefined = text.start; start !== undefined && total < limit; total += scanner.count) {
      scanner.restart(start, false);
      let stop: Stop | undefined;
      while (!stop) {
        // A line that never ends can be known to match.
        if (total + scanner.count + Number(this.#query.isSure(scanner.hits)) >= limit) return limit;
        text.keep?.(-1, scanner);
        stop = await this.#slice(text, limit - total - scanner.count);
      }
      if (!stop.isSuccessor) scanner.finish();
      start = stop.resume;
    }
    return Math.min(total, limit);
  }

  /** The lines come in order, a few at a time. An empty list says that the next may take a while. */
  async *lines(text: Text, { limit, before, after }: Wanted): AsyncGenerator<GrepLine[]> {
    const scanner = this.#scanner;
    let left = limit;
    let firstNumber: number | undefined;
    for (let start: number | undefined = text.start; start !== undefined && left > 0;) {
      const context = new Context(text, start);
      scanner.restart(start, true);
      let stop: Stop | undefined;
      while (!stop && (left > 0 || context.owed > 0)) {
        const floor = text.keep?.(before, scanner) ?? 0;
        stop = await this.#slice(text, left === 0 || this.#query.confirm ? Math.max(left, SOME_LINES) : left);
        if (stop?.isSuccessor) break;
        const settled = stop ? scanner.position : scanner.lineStart;
        if (stop) scanner.finish();
        for (const cluster of clustersOf(scanner.found().slice(0, this.#query.confirm ? undefined : left))) {
          if (left === 0) break;
          firstNumber ??= await text.firstNumber();
          const lines = await this.#read(text, cluster, firstNumber, left);
          left -= lines.length;
          yield* before + after > 0 ? surround(lines, context, before, after, floor) : [lines];
        }
        if (context.owed > 0) yield* context.following(settled);
        yield [];
      }
      start = stop?.resume;
      if (!stop?.isSuccessor) firstNumber = Number.NaN;
    }
  }

  /** What the automaton selects, a slice at a time. No line is read or confirmed. */
  async *found(text: Text): AsyncGenerator<Found[]> {
    const scanner = this.#scanner;
    for (let start: number | undefined = text.start; start !== undefined;) {
      scanner.restart(start, true);
      let stop: Stop | undefined;
      while (!stop) {
        stop = await this.#slice(text, Infinity);
        if (stop && !stop.isSuccessor) scanner.finish();
        yield scanner.found();
      }
      start = stop.resume;
    }
  }

  close(): void {
    this.#scanner.close();
  }

  async #slice(text: Text, wanted: number): Promise<Stop | undefined> {
    await pauseIfDue(1 / 16);
    throwIfAborted(this.#signal);
    this.#scanner.beginSlice(wanted);
    return text.advance(this.#scanner);
  }

  /** The first `most` lines of a cluster that are truly selected. */
  async #read(text: Text, cluster: Found[], firstNumber: number, most: number): Promise<GrepLine[]> {
    const { confirm } = this.#query;
    const offset = (cluster[0] as Found).start;
    const all = await text.read(offset, (cluster.at(-1) as Found).end);
    const lines: GrepLine[] = [];
    for (const { lineEndsBefore, start, end, hits } of cluster) {
      const bytes = all.subarray(start - offset, end - offset);
      if (lines.length === most || (confirm && !confirm(hits, bytes))) continue;
      lines.push({ number: firstNumber + lineEndsBefore, start, end, bytes, matches: true });
    }
    await pauseIfDue(all.length / LONGEST_READ);
    throwIfAborted(this.#signal);
    return lines;
  }
}

async function* surround(
  lines: GrepLine[],
  context: Context,
  before: number,
  after: number,
  floor: number,
): AsyncGenerator<GrepLine[]> {
  for (const line of lines) {
    if (context.isApart(line) && context.owed > 0) yield* context.following(line.start);
    if (context.isApart(line) && before > 0) yield* context.preceding(line, before, floor);
    context.pass(line, after);
    yield [line];
  }
}
