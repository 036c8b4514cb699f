// Writes records, or parts of them, in the case and the lines that a layout gives them.

import { CASE_BLOCK, type Handle } from 'bridge:fasta';
import type { LoadOptions, Range } from '../base/types.js';
import type { Document } from '../collection/document.js';
import { drain } from '../unpack/web-streams.js';
import { append, type BytesHandle, copyOf, sizeOf } from '../wasm/bytes.js';
import { fastaModule, refill } from '../wasm/fasta.js';
import { blockAt } from './layout.js';

/** Output is gathered until it has this size. */
const OUTPUT_BYTES = 64 * 1024;

/** The most bases that are read at once. */
const PIECE_BASES = 1024 * 1024;

export interface CasedRecord {
  bases: Document;
  /** The lines of case of the blocks from `first` to `last`. */
  cases(first: number, last: number): Uint8Array | Promise<Uint8Array>;
}

/** The pieces of a range with their positions, from its end if it `reverses`. */
async function* piecesOf(
  bases: Document,
  { start, end }: Range,
  reverses: boolean,
  options: LoadOptions,
): AsyncGenerator<[piece: Uint8Array, position: number]> {
  if (reverses || end - start <= PIECE_BASES) {
    for (let to = end; to > start; to -= PIECE_BASES) {
      const from = Math.max(start, to - PIECE_BASES);
      yield [await bases.extract(from, to, options), from];
    }
    return;
  }
  // A stream fetches ahead.
  let position = start;
  for await (const piece of drain(bases.stream(start, end, options))) {
    yield [piece, position];
    position += piece.length;
  }
}

export class Joiner {
  readonly #options: LoadOptions;
  readonly #machine = fastaModule.workspaces.take();
  readonly #bases = this.#newBytes();
  readonly #cases = this.#newBytes();
  readonly #wrapping = this.#newBytes();
  readonly #output = this.#newBytes();
  readonly #joiner: Handle<'Joiner'> = this.#machine.exports.joinerOpen(this.#bases, this.#output);

  /** It must be closed. */
  constructor(options: LoadOptions) {
    this.#options = options;
  }

  /** Starts a record, and writes what precedes its first base. Like the next, it yields the output when that is full. */
  *begin(header: Uint8Array, wrapping: Uint8Array): Generator<Uint8Array> {
    const machine = this.#machine;
    append(machine, this.#output, header);
    machine.exports.joinBegin(this.#joiner, refill(machine, this.#wrapping, wrapping));
    yield* this.#wrap();
  }

  /** The wrapping must be for just so many bases. */
  async *write(record: CasedRecord, range: Range, reverses = false): AsyncGenerator<Uint8Array> {
    const machine = this.#machine;
    for await (const [piece, position] of piecesOf(record.bases, range, reverses, this.#options)) {
      const cases = await record.cases(blockAt(position), blockAt(position + piece.length - 1));
      refill(machine, this.#bases, piece);
      machine.exports.joinBases(this.#joiner, refill(machine, this.#cases, cases), position % CASE_BLOCK, reverses);
      yield* this.#wrap();
    }
  }

  /** The output that it still holds, if any. */
  *flush(): Generator<Uint8Array> {
    if (sizeOf(this.#machine, this.#output) === 0) return;
    const output = copyOf(this.#machine, this.#output);
    this.#machine.exports.bytesClear(this.#output);
    yield output;
  }

  close(): void {
    fastaModule.workspaces.giveBack(this.#machine);
  }

  *#wrap(): Generator<Uint8Array> {
    while (!this.#machine.exports.joinLines(this.#joiner, OUTPUT_BYTES)) yield* this.flush();
  }

  #newBytes(): BytesHandle {
    return this.#machine.exports.bytesOpen(256);
  }
}
