/// <reference lib="esnext.disposable" preserve="true" />

// The two index classes: they check arguments and pass queries on to Wasm.

import { saveBlock, savedBytesOf } from '../backends/recipes.js';
import { describe, LzsliceError } from '../base/errors.js';
import { Hidden } from '../base/hidden.js';
import type {
  Backend,
  Bytes,
  CompressRangeOptions,
  LoadOptions,
  MeasureOptions,
  ProfileOptions,
  QueryOptions,
  Range,
  Source,
} from '../base/types.js';
import { append, replace, slice } from '../grammar/edits.js';
import { viewBytes } from '../input/bytes.js';
import { closingOnError } from '../input/discard.js';
import { checkPart, checkRange, checkTaskOptions } from '../input/options.js';
import { checkPosition, checkProfile, checkQuery } from '../input/queries.js';
import { commonExtension } from '../search/common.js';
import { byteOffsetOf, countLines, line, lineAt, stringIndexOf } from '../search/counts.js';
import { countMatches, findMatches } from '../search/matches.js';
import { checkSearch } from '../search/options.js';
import type { FindOptions, Line, MatchOptions } from '../search/types.js';
import { runInTurn } from '../task/task.js';
import { runNow } from '../task/work.js';
import { type Block, freeNow, freeWith, hasRanks, type RankedBlock } from '../wasm/block.js';
import { countFactors, extract, factorArrays, findRanks, profile } from '../wasm/queries.js';
import { checkCompress, compressRange } from './compress-range.js';
import { type Factorization, newFactorization } from './factorization.js';
import { streamFrom, streamRange } from './index-streams.js';

interface State {
  /** Absent once the index is disposed. */
  block: Block | undefined;
  /** The calls of `holding` that are under way. The block is freed only when there is none. */
  holds: number;
}

const states = new Hidden<State>();

/** @internal */
export function blockOf(index: TextIndex): Block {
  const state = states.get(index);
  if (state?.block) return state.block;
  if (state) throw new LzsliceError('DISPOSED', 'the index has been disposed');
  throw new LzsliceError('INVALID_INPUT', `expected an index from buildIndex or loadIndex, found ${describe(index)}`);
}

/**
 * Lets work that pauses go on with the block, even if the index is disposed or dropped meanwhile.
 * @internal
 */
export async function holding<T>(index: TextIndex, work: (block: Block) => Promise<T>): Promise<T> {
  const block = blockOf(index);
  const state = states.get(index) as State;
  state.holds++;
  try {
    return await work(block);
  } finally {
    if (--state.holds === 0 && !state.block) freeNow(block);
  }
}

/** @internal */
export function rankedBlockOf(index: TextIndex): RankedBlock {
  const block = blockOf(index);
  if (hasRanks(block)) return block;
  throw new LzsliceError('UNSUPPORTED', 'an index with the grammar backend has no ranks');
}

/** @internal */
export function newIndex(block: Block): TextIndex {
  const index: TextIndex = Reflect.construct(block.backend === 'grammar' ? TextIndex : SuffixIndex, [block]);
  const state = { block, holds: 0 };
  states.set(index, state);
  // The state owns the block, since a library that copies the index's properties keeps only the state alive.
  freeWith(state, block);
  return index;
}

async function* savedPieces(index: TextIndex, signal: AbortSignal): AsyncGenerator<Uint8Array> {
  const { pieces } = await holding(index, (block) => runInTurn(saveBlock(block), block.length, signal));
  for (;;) {
    blockOf(index);
    const { done, value } = pieces.next();
    if (done) return;
    yield value;
  }
}

/**
 * An index of a text. Ranges are half-open and count bytes from 0; `start` defaults to 0 and `end` to the length.
 * A range is factorized exactly as a copy of it alone would be. Every query is synchronous.
 */
export class TextIndex {
  /** The text's length in bytes. */
  readonly length: number;
  /** The data structure behind it. */
  readonly backend: Backend;
  /**
   * All the bytes that it held between queries when it was made, a kept text included. For an edited index, that is the
   * whole store that it shares with its other versions, so the figures of related versions do not add up.
   */
  readonly byteLength: number;

  /** Indexes come from `buildIndex` and `loadIndex`. */
  protected constructor(shape: { length: number; backend: Backend; size: number }) {
    if (typeof shape?.size !== 'number') {
      throw new LzsliceError('INVALID_INPUT', 'an index comes from buildIndex or loadIndex, not from its constructor');
    }
    this.length = shape.length;
    this.backend = shape.backend;
    this.byteLength = shape.size;
  }

  /** The factors of a range. */
  factorize(start?: number, end?: number, options?: QueryOptions): Factorization {
    const block = blockOf(this);
    const query = checkQuery(checkRange(block.length, start, end), options, 'lz78');
    return newFactorization(query.scheme, factorArrays(block, query));
  }

  /** The number of factors of a range. */
  countFactors(start?: number, end?: number, options?: QueryOptions): number {
    const block = blockOf(this);
    return countFactors(block, checkQuery(checkRange(block.length, start, end), options, 'lz78'));
  }

  /** A range as bytes for `decompress`, or with `format: 'zstd'` for any zstd decoder. The scheme defaults to `'lzd'`. */
  compress(start?: number, end?: number, options?: CompressRangeOptions): Uint8Array<ArrayBuffer> {
    const block = blockOf(this);
    return compressRange(block, checkCompress(block.length, start, end, options));
  }

  /** The plain bytes of a range. */
  extract(start?: number, end?: number): Uint8Array<ArrayBuffer> {
    const block = blockOf(this);
    return extract(block, checkRange(block.length, start, end));
  }

  /** The bytes of `extract`, made as they are read. Disposing of the index before the end fails the stream. */
  stream(start?: number, end?: number, options?: LoadOptions): ReadableStream<Uint8Array> {
    const range = checkPart(blockOf(this).length, start, end, options);
    return streamRange(range, (piece) => extract(blockOf(this), piece), checkTaskOptions(options).signal);
  }

  /** The number of factors of each whole window: low where the text is repetitive. */
  profile(options: ProfileOptions): Uint32Array {
    const block = blockOf(this);
    return profile(block, checkProfile(block.length, options));
  }

  /** How often the bytes of `pattern` occur. Matches may overlap. */
  countMatches(pattern: Bytes, options?: MatchOptions): number {
    const block = blockOf(this);
    return countMatches(block, checkSearch(block.length, pattern, options));
  }

  /** The positions where the bytes of `pattern` occur, in ascending order. Matches may overlap. */
  findMatches(pattern: Bytes, options?: FindOptions): Uint32Array<ArrayBuffer> {
    const block = blockOf(this);
    return findMatches(block, checkSearch(block.length, pattern, options));
  }

  /** One more than the number of bytes 10. As in an editor, the last line may be empty. */
  countLines(): number {
    return countLines(blockOf(this));
  }

  /** The line with this number, from 1. */
  line(number: number): Line {
    return line(blockOf(this), number);
  }

  /** The line that holds `position`, which may be the text's length. A byte 10 belongs to the line that it ends. */
  lineAt(position: number): Line {
    return lineAt(blockOf(this), position);
  }

  /**
   * The position of the character at an index of the text's string, which counts UTF-16 units. That string is the one of
   * `TextDecoder`, with a byte-order mark kept and U+FFFD for each invalid sequence. An index inside a surrogate pair
   * gives the pair's start.
   */
  byteOffset(stringIndex: number): number {
    return byteOffsetOf(blockOf(this), stringIndex);
  }

  /** The index in the text's string of the character that holds a byte. The text's length gives the string's. */
  stringIndex(byteOffset: number): number {
    return stringIndexOf(blockOf(this), byteOffset);
  }

  /** For how many bytes this text from `a` on, and `other` (by default this text) from `b` on, are the same. */
  commonPrefix(a: number, b: number, other: TextIndex = this): number {
    return commonExtension(blockOf(this), blockOf(other), a, b, false);
  }

  /** As `commonPrefix`, but backwards, for the bytes before `a` and before `b`. */
  commonSuffix(a: number, b: number, other: TextIndex = this): number {
    return commonExtension(blockOf(this), blockOf(other), a, b, true);
  }

  /** The index of this text with a range replaced. This index stays as it is, and the two share what is common. */
  replace(start: number, end: number, replacement: Bytes | TextIndex): TextIndex {
    const block = blockOf(this);
    const range = checkRange(block.length, start ?? null, end ?? null);
    const inserted = states.get(replacement) ? blockOf(replacement as TextIndex) : viewBytes(replacement);
    return newIndex(runNow(replace(block, range, inserted)));
  }

  /** The index of a range of this text. This index stays as it is, and the two share what is common. */
  slice(start?: number, end?: number): TextIndex {
    const block = blockOf(this);
    return newIndex(runNow(slice(block, checkRange(block.length, start, end))));
  }

  /** The index of this text followed by another. This index stays as it is, and the two share what is common. */
  append(source: Source | TextIndex, options?: MeasureOptions): Promise<TextIndex> {
    return closingOnError(source, () =>
      holding(this, async (block) => {
        const checked = checkTaskOptions(options);
        if (!states.get(source)) return newIndex(await append(block, source, checked));
        const end = { start: block.length, end: block.length };
        return holding(source as TextIndex, async (other) =>
          newIndex(await runInTurn(replace(block, end, other), other.length, checked.signal)),
        );
      }),
    );
  }

  /** The index as bytes for `loadIndex`. */
  save(): Uint8Array<ArrayBuffer> {
    return runNow(savedBytesOf(blockOf(this)));
  }

  /** The bytes of `save`, made as they are read. Disposing of the index before the end fails the stream. */
  saveStream(options?: LoadOptions): ReadableStream<Uint8Array> {
    blockOf(this);
    return streamFrom((stop) => savedPieces(this, stop), checkTaskOptions(options).signal);
  }

  /**
   * Lets go of the memory now. The system gets a large index's memory back only at the next garbage collection. Later
   * queries get DISPOSED. Safe to repeat.
   */
  dispose(): void {
    const state = states.get(this);
    const block = state?.block;
    if (!block) return;
    state.block = undefined;
    if (state.holds === 0) freeNow(block);
  }

  /** As `dispose`, for `using`. */
  [Symbol.dispose](): void {
    this.dispose();
  }
}

/** An index whose backend also knows the order of the suffixes: `'cdawg'`, `'rlbwt'` or `'suffix-tree'`. */
export class SuffixIndex extends TextIndex {
  /** The rank of the suffix at `position` among the non-empty suffixes, from 0. */
  rank(position: number): number {
    const block = rankedBlockOf(this);
    return findRanks(block, checkPosition(block.length, position)).rank;
  }

  /** The ranks of the suffixes that begin with a range's bytes. There is one for each occurrence of those bytes. */
  suffixRange(start: number, end: number): Range {
    const block = rankedBlockOf(this);
    return findRanks(block, checkRange(block.length, start, end)).range;
  }
}
