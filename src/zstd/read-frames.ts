// Reads zstd frames, for `decompress` and for its stream. The kernels decode, and this file hands them each part of a
// frame when it has arrived, and words what goes wrong.

import { FrameHeaderField, FrameReaderField, type Handle, type Exports as Kernels } from 'bridge:zstd-reader';
import { LzsliceError } from '../base/errors.js';
import type { Allowance } from '../format/allowance.js';
import { CHECKSUM_BYTES, fields, isCorrupt } from '../format/envelope.js';
import { isSameBytes } from '../input/bytes.js';
import type { Conversion, Feed } from '../input/feed.js';
import { addressOf, type BytesHandle, sizeOf } from '../wasm/bytes.js';
import type { Instance } from '../wasm/instance.js';
import { loadBase } from './load-base.js';
import { isSkippableFrame, MAGIC_BYTES } from './magic.js';

const BLOCK_HEADER_BYTES = 3;

/** A skippable frame opens with its magic and the size of the rest. */
const SKIPPABLE_HEADER_BYTES = 8;

/** A `dcz` body opens with a skippable frame whose magic starts so, and which holds the base's SHA-256 (RFC 9842). */
const DCZ_MAGIC = 0x5e;
const HASH_BYTES = 32;

export class FrameReader {
  readonly #feed: Feed;
  readonly #allowance: Allowance;
  readonly #base: Uint8Array;
  readonly #isStreamed: boolean;
  readonly #machine: Instance<Kernels>;
  readonly #reader: Handle<'FrameReader'>;
  readonly #buffer: number;
  readonly #text: BytesHandle;
  #baseHash: Uint8Array | undefined;
  /** Where the current frame starts, and how far it has been looked at. */
  #start = 0;
  #seen = 0;

  /**
   * Without a base, `base` is empty. A reader that `isStreamed` gives each block's content, and keeps only the window.
   * Any other gives each frame's. The caller gives `machine` back.
   */
  constructor(machine: Instance<Kernels>, feed: Feed, base: Uint8Array, allowance: Allowance, isStreamed: boolean) {
    this.#feed = feed;
    this.#allowance = allowance;
    this.#base = base;
    this.#isStreamed = isStreamed;
    this.#machine = machine;
    this.#reader = machine.exports.openReader(base.length);
    this.#buffer = machine.word(this.#reader, FrameReaderField.buffer);
    this.#text = machine.word(this.#reader, FrameReaderField.text) as BytesHandle;
  }

  /** Consumes the frame whose magic is at the head of the feed. */
  *read(): Conversion {
    this.#start = this.#feed.position;
    if (sizeOf(this.#machine, this.#text) < this.#base.length) yield* loadBase(this.#machine, this.#text, this.#base);
    yield* isSkippableFrame(this.#feed.peek(MAGIC_BYTES)) ? this.#skip() : this.#readContent();
  }

  *#skip(): Conversion {
    const feed = this.#feed;
    const header = yield* this.#peek(SKIPPABLE_HEADER_BYTES);
    let left = fields(header).getUint32(MAGIC_BYTES, true);
    feed.take(SKIPPABLE_HEADER_BYTES);
    // Without a base there is no wrong one, and a frame that needs one will say so.
    const namesBase = header[0] === DCZ_MAGIC && left === HASH_BYTES && this.#base.length > 0;
    if (namesBase) yield* this.#checkBase();
    while (left > 0) {
      yield* this.#peek(1);
      left -= feed.take(left).length;
    }
  }

  *#checkBase(): Conversion {
    const machine = this.#machine;
    if (!this.#baseHash) {
      const address = addressOf(machine, this.#text);
      for (let slice = 0; !machine.exports.sha256(this.#buffer, address, this.#base.length, slice); slice++) yield 0;
      this.#baseHash = machine.bytes(this.#buffer, HASH_BYTES).slice();
    }
    const hash = yield* this.#peek(HASH_BYTES);
    if (isSameBytes(this.#baseHash, hash)) return;
    throw this.#refusal(`is the header of a dcz body, and its SHA-256 is not that of this base`);
  }

  *#readContent(): Conversion {
    const machine = this.#machine;
    const kernels = machine.exports;
    const reader = this.#reader;
    const flags = (yield* this.#peek(MAGIC_BYTES + 1))[MAGIC_BYTES] as number;
    const headerBytes = this.#explaining(() => kernels.headerBytes(flags));
    yield* this.#load(headerBytes);
    const header = kernels.readHeader(reader, headerBytes);
    const sizes = fields(machine.bytes(header, 4 * FrameHeaderField.dictionary));
    const declared = sizes.getFloat64(4 * FrameHeaderField.contentSize, true);
    const window = sizes.getFloat64(4 * FrameHeaderField.window, true);
    const dictionary = machine.word(header, FrameHeaderField.dictionary);
    if (dictionary !== 0) {
      const problem = `needs the trained dictionary ${dictionary}, and lzslice takes only raw content as a base`;
      throw this.#refusal(problem, 'UNSUPPORTED');
    }
    this.#checkLength('declares', declared, window);
    let length = 0;
    for (let isLast = false; !isLast;) {
      const word = (yield* this.#peek(BLOCK_HEADER_BYTES)).reduceRight((high, byte) => (high << 8) | byte);
      const blockBytes = this.#explaining(() => kernels.blockBytes(word));
      yield* this.#load(blockBytes);
      const added = this.#explaining(() => kernels.readBlock(reader, blockBytes), length > window);
      length += added;
      isLast = (word & 1) === 1;
      if (declared >= 0 && (length > declared || (isLast && length < declared))) {
        throw this.#refusal(`declares ${declared} bytes, found ${length > declared ? 'more' : length}`);
      }
      this.#checkLength('holds at least', length, window);
      if (!this.#isStreamed) continue;
      yield added > 0 ? this.#lastBytes(added) : 0;
      kernels.slideWindow(reader);
    }
    if (machine.word(header, FrameHeaderField.hasChecksum)) {
      yield* this.#load(CHECKSUM_BYTES);
      if (!kernels.isChecksumRight(reader)) {
        throw this.#refusal(`fails its checksum: it is damaged${this.#base.length ? ', or the base is another' : ''}`);
      }
    }
    this.#allowance.spent += length;
    if (!this.#isStreamed) yield this.#lastBytes(length);
  }

  /** The next `count` bytes, once they have arrived. */
  *#peek(count: number): Conversion<Uint8Array> {
    const feed = this.#feed;
    if (feed.length < count && !(yield* feed.wait(count))) throw this.#refusal('is truncated');
    this.#seen = feed.position + count;
    return feed.peek(count);
  }

  /** Moves them to the kernels' buffer. */
  *#load(count: number): Conversion {
    if (this.#feed.length < count) yield* this.#peek(count);
    this.#machine.bytes(this.#buffer, count).set(this.#feed.take(count));
    this.#seen = this.#feed.position;
  }

  #lastBytes(count: number): Uint8Array<ArrayBuffer> {
    const machine = this.#machine;
    return new Uint8Array(machine.copy(addressOf(machine, this.#text) + sizeOf(machine, this.#text) - count, count));
  }

  #checkLength(verb: string, length: number, window: number): void {
    const held = this.#isStreamed ? Math.min(length, window) : this.#base.length + this.#allowance.spent + length;
    this.#allowance.check(`the zstd data ${verb}`, length, held);
  }

  #explaining(kernel: () => number, isPastWindow = false): number {
    try {
      return kernel();
    } catch (error) {
      if (!isCorrupt(error)) throw error;
      const machine = this.#machine;
      if (!machine.exports.lacksHistory(this.#reader)) throw this.#refusal(`is damaged before byte ${this.#seen}`);
      if (isPastWindow) {
        throw this.#refusal(`is damaged before byte ${this.#seen}: it copies from before its window`);
      }
      const length = this.#base.length;
      const need = length > 0 ? `a longer base than these ${length} bytes` : 'the base that it was made with';
      throw this.#refusal(`copies from before its start: it needs ${need}, or it is damaged`);
    }
  }

  #refusal(problem: string, code: 'CORRUPT_DATA' | 'UNSUPPORTED' = 'CORRUPT_DATA'): LzsliceError {
    return new LzsliceError(code, `the zstd frame at byte ${this.#start} ${problem}`);
  }
}
