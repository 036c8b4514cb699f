// Reads a FASTA file as a stream: a header, then that record's bases, and so on. It writes down the layout meanwhile.

import { type Handle, SplitterField } from 'bridge:fasta';
import { LzsliceError } from '../base/errors.js';
import type { Source } from '../base/types.js';
import { MAX_KEY_BYTES } from '../collection/format/fields.js';
import { concatenate, encodeString } from '../input/bytes.js';
import { pauseIfDue } from '../task/pause.js';
import { SLICE } from '../task/steps.js';
import { Queue } from '../unpack/queue.js';
import { unpacked } from '../unpack/unpack.js';
import { type BytesHandle, copyOf } from '../wasm/bytes.js';
import { checksum } from '../wasm/checksum.js';
import { type FastaMachine, refill } from '../wasm/fasta.js';
import { BYTE_ORDER_MARK, type Entry, LayoutWriter, nameIn, type Opening } from './layout.js';

const [LINE_FEED, RETURN, HEADER, FASTQ] = [10, 13, 62, 64];

const MAX_HEADER_BYTES = 16 * 1024 * 1024;

const isLineEnd = (byte: number): boolean => byte === LINE_FEED || byte === RETURN;

function describeByte(byte: number): string {
  if (byte > 32 && byte < 127) return `"${String.fromCharCode(byte)}"`;
  return `the byte 0x${byte.toString(16).padStart(2, '0')}`;
}

/** By its byte-order mark, or by the zero in its first character. */
const isUtf16 = ([first = 1, second = 1]: Uint8Array): boolean =>
  (first >= 0xfe && second >= 0xfe) || !first || !second;

export class FastaReader {
  /** The number of the line that it has come to. */
  line = 1;
  /** The bases of all records so far. */
  bases = 0;
  readonly layout = new LayoutWriter();
  readonly #file: string;
  readonly #queue: Queue;
  readonly #machine: FastaMachine;
  readonly #splitter: Handle<'Splitter'>;
  /** The machine's copy of the piece that is being read. */
  readonly #input: BytesHandle;
  #piece: Uint8Array = new Uint8Array(0);
  #at = 0;
  readonly #opening: Opening = { crc: 0, hasByteOrderMark: false, wrapping: this.#piece };

  /** It resets the machine, and must be closed. */
  constructor(file: string, source: Source, machine: FastaMachine) {
    machine.reset();
    this.#file = file;
    this.#queue = new Queue(unpacked(source));
    this.#machine = machine;
    this.#splitter = machine.exports.splitterOpen();
    this.#input = machine.exports.bytesOpen(0);
  }

  /** Passes what may precede the first header. */
  async open(): Promise<void> {
    await this.#fill(BYTE_ORDER_MARK.length);
    const start = this.#piece;
    if (isUtf16(start)) throw this.fault('found UTF-16, expected ASCII or UTF-8; iconv converts it');
    this.#opening.hasByteOrderMark = BYTE_ORDER_MARK.every((byte, i) => start[i] === byte);
    if (this.#opening.hasByteOrderMark) this.#at = BYTE_ORDER_MARK.length;
    this.#machine.exports.splitBegin(this.#splitter);
    while (await this.#fill()) {
      const text = this.#piece.subarray(this.#at);
      const blanks = text.findIndex((byte) => !isLineEnd(byte) && byte !== 32 && byte !== 9);
      this.#split(blanks < 0 ? undefined : this.#at + blanks);
      if (blanks < 0) continue;
      if (text[blanks] !== HEADER && text[blanks] !== FASTQ) {
        throw this.fault('found text before the first header, which starts with ">"');
      }
      this.#expectHeader();
      break;
    }
    this.#machine.exports.splitEnd(this.#splitter);
    this.#opening.wrapping = this.#copy(SplitterField.wrapping);
  }

  /** The next record, whose length is not known yet. Its bases must be read before the one after it. */
  async nextEntry(): Promise<Entry | undefined> {
    const parts: Uint8Array[] = [];
    for (let [size, end] = [0, -1]; end < 0 && (await this.#fill());) {
      const rest = this.#piece.subarray(this.#at);
      end = rest.findIndex(isLineEnd);
      const part = end < 0 ? rest : rest.subarray(0, end);
      parts.push(part);
      this.#at += part.length;
      size += part.length;
      if (size > MAX_HEADER_BYTES) throw this.fault(`the header has over ${MAX_HEADER_BYTES} bytes`);
    }
    if (parts.length === 0) return undefined;
    const header = concatenate(parts);
    const name = nameIn(header);
    if (!name) throw this.fault(name === '' ? 'the header has no name' : "the record's name is not UTF-8");
    if (encodeString(name).length > MAX_KEY_BYTES) throw this.fault(`the name has over ${MAX_KEY_BYTES} bytes`);
    return { name, length: 0, header };
  }

  async *basesOf(entry: Entry): AsyncGenerator<Uint8Array> {
    this.#machine.exports.splitBegin(this.#splitter);
    for (let hasEnded = false; !hasEnded && (await this.#fill());) {
      const bases = this.#split();
      hasEnded = this.#at < this.#piece.length;
      if (hasEnded) this.#expectHeader();
      entry.length += bases.length;
      yield bases;
    }
    this.bases += entry.length;
    this.#machine.exports.splitEnd(this.#splitter);
    this.layout.add(entry, this.#copy(SplitterField.cases), this.#copy(SplitterField.wrapping));
  }

  /** Gives the layout, once there is no further record. */
  finish(): Uint8Array {
    return this.layout.finish(this.#opening);
  }

  close(): void {
    this.#queue.close();
  }

  /** The error for the current line. */
  fault(problem: string): LzsliceError {
    return new LzsliceError('INVALID_INPUT', `${this.#file}, line ${this.line}: ${problem}`);
  }

  /** Returns whether any bytes are left. A new piece has at least `count`, unless the file ends sooner. */
  async #fill(count = 1): Promise<boolean> {
    if (this.#at < this.#piece.length) return true;
    await pauseIfDue(this.#piece.length / SLICE);
    this.#piece = await this.#queue.peek(count).catch((error: unknown) => {
      const isOwn = error instanceof LzsliceError;
      throw isOwn ? new LzsliceError(error.code, `${this.#file}: ${error.message}`, { cause: error }) : error;
    });
    this.#queue.skip(this.#piece.length);
    this.#at = 0;
    this.#opening.crc = checksum(this.#piece, this.#opening.crc);
    refill(this.#machine, this.#input, this.#piece);
    return this.#piece.length > 0;
  }

  /** Takes bases and blanks, up to `end` of the piece at most, and returns the bases. */
  #split(end = this.#piece.length): Uint8Array {
    this.#at = this.#machine.exports.splitBases(this.#splitter, this.#input, this.#at, end);
    this.line += this.#machine.word(this.#splitter, SplitterField.lineEnds);
    return this.#copy(SplitterField.bases);
  }

  /** For the byte at which the splitter has stopped. */
  #expectHeader(): void {
    const byte = this.#piece[this.#at] as number;
    const previous = this.#machine.word(this.#splitter, SplitterField.previous);
    const startsLine = previous === 0 || isLineEnd(previous);
    if (byte === HEADER && startsLine) return;
    if (byte === HEADER) throw this.fault('found ">" inside a line, expected a line end before each header');
    if (byte === FASTQ && startsLine) throw this.fault('found FASTQ, expected FASTA');
    throw this.fault(`found ${describeByte(byte)}, expected bases or a header`);
  }

  #copy(field: number): Uint8Array {
    return copyOf(this.#machine, this.#machine.word(this.#splitter, field) as BytesHandle);
  }
}
