// A pool's query methods: they check arguments on the calling thread and pass the queries to a dispatcher.

import { checkCompress } from '../api/compress-range.js';
import { type Factorization, newFactorization } from '../api/factorization.js';
import { streamRange } from '../api/index-streams.js';
import { describe, LzsliceError } from '../base/errors.js';
import { Hidden } from '../base/hidden.js';
import type {
  Backend,
  Bytes,
  CompressRangeOptions,
  LoadOptions,
  ProfileOptions,
  QueryOptions,
  Range,
} from '../base/types.js';
import { checkChoice, checkOffset, checkPart, checkRange, checkTaskOptions } from '../input/options.js';
import { checkPosition, checkProfile, checkQuery } from '../input/queries.js';
import { checkSearch, withOwnPattern } from '../search/options.js';
import type { FindOptions, Line, MatchOptions } from '../search/types.js';
import type { FactorArrays } from '../wasm/queries.js';
import type { Dispatcher } from './dispatcher.js';
import type { AnswerOf, Method, QueryOf } from './methods.js';
import type { BatchOptions, BatchResults, IndexPool, SuffixIndexPool } from './types.js';

const BATCH_METHODS: readonly (keyof BatchResults)[] = ['factorize', 'countFactors', 'compress', 'extract'];

function invalidRanges(found: unknown): LzsliceError {
  return new LzsliceError('INVALID_RANGE', `ranges must be an array of { start, end }, found ${describe(found)}`);
}

function checkRanges(length: number, ranges: readonly Range[]): Range[] {
  if (!Array.isArray(ranges)) throw invalidRanges(ranges);
  return Array.from(ranges, (range) => {
    if (typeof range !== 'object' || range === null || !('start' in range && 'end' in range)) {
      throw invalidRanges(range);
    }
    return checkRange(length, range.start, range.end);
  });
}

/** Options that are no object have no signal, so that `positions.map(pool.rank, pool)` works. */
function signalOf(options: LoadOptions | undefined): AbortSignal | undefined {
  return checkTaskOptions({ signal: options?.signal }).signal;
}

const NO_RANGE: Range = { start: 0, end: 0 };

const dispatchers = new Hidden<Dispatcher>();

function dispatcherOf(pool: Pool): Dispatcher {
  return dispatchers.get(pool) as Dispatcher;
}

async function ask<M extends Method>(
  pool: Pool,
  method: M,
  query: QueryOf<M>,
  options: LoadOptions | undefined,
): Promise<AnswerOf<M>> {
  const [answer] = await dispatcherOf(pool).run(method, query, [query], signalOf(options));
  return answer as AnswerOf<M>;
}

async function batchOfOne<M extends keyof BatchResults>(
  pool: Pool,
  method: M,
  start?: number,
  end?: number,
  options?: BatchOptions<M>,
): Promise<BatchResults[M]> {
  const [result] = await pool.batch(method, [checkRange(pool.length, start, end)], options);
  return result as BatchResults[M];
}

export class Pool implements IndexPool {
  readonly length: number;
  readonly backend: Backend;
  readonly threads: number;

  constructor(index: { length: number; backend: Backend }, threads: number, dispatcher: Dispatcher) {
    this.length = index.length;
    this.backend = index.backend;
    this.threads = threads;
    dispatchers.set(this, dispatcher);
  }

  get pending(): number {
    return dispatcherOf(this).backlog.pending;
  }

  factorize(start?: number, end?: number, options?: QueryOptions & LoadOptions): Promise<Factorization> {
    return batchOfOne(this, 'factorize', start, end, options);
  }

  countFactors(start?: number, end?: number, options?: QueryOptions & LoadOptions): Promise<number> {
    return batchOfOne(this, 'countFactors', start, end, options);
  }

  compress(
    start?: number,
    end?: number,
    options?: CompressRangeOptions & LoadOptions,
  ): Promise<Uint8Array<ArrayBuffer>> {
    return batchOfOne(this, 'compress', start, end, options);
  }

  async extract(start?: number, end?: number, options?: LoadOptions): Promise<Uint8Array<ArrayBuffer>> {
    return ask(this, 'extract', checkPart(this.length, start, end, options), options);
  }

  stream(start?: number, end?: number, options?: LoadOptions): ReadableStream<Uint8Array> {
    const range = checkPart(this.length, start, end, options);
    return streamRange(range, (piece) => ask(this, 'extract', piece, options), signalOf(options));
  }

  async profile(options: ProfileOptions & LoadOptions): Promise<Uint32Array> {
    return ask(this, 'profile', checkProfile(this.length, options), options);
  }

  async countMatches(pattern: Bytes, options?: MatchOptions & LoadOptions): Promise<number> {
    return ask(this, 'countMatches', withOwnPattern(checkSearch(this.length, pattern, options)), options);
  }

  async findMatches(pattern: Bytes, options?: FindOptions & LoadOptions): Promise<Uint32Array<ArrayBuffer>> {
    return ask(this, 'findMatches', withOwnPattern(checkSearch(this.length, pattern, options)), options);
  }

  countLines(options?: LoadOptions): Promise<number> {
    return ask(this, 'countLines', NO_RANGE, options);
  }

  async line(number: number, options?: LoadOptions): Promise<Line> {
    // A thread checks the number, since only it knows the lines. But not every other value can be sent there.
    if (typeof number !== 'number') checkOffset('the line number', number, 1, await this.countLines(options));
    return ask(this, 'line', { ...NO_RANGE, number }, options);
  }

  async lineAt(position: number, options?: LoadOptions): Promise<Line> {
    const start = checkOffset('position', position, 0, this.length);
    return ask(this, 'lineAt', { start, end: start }, options);
  }

  async batch<M extends keyof BatchResults>(
    method: M,
    ranges: readonly Range[],
    options?: BatchOptions<M>,
  ): Promise<BatchResults[M][]> {
    checkChoice<unknown>('method', method ?? null, BATCH_METHODS, method);
    const query =
      method === 'compress' ? checkCompress(this.length, 0, 0, options) : checkQuery(NO_RANGE, options, 'lz78');
    const checked = checkRanges(this.length, ranges);
    const answers = await dispatcherOf(this).run<keyof BatchResults>(method, query, checked, signalOf(options));
    const results =
      method === 'factorize'
        ? answers.map((arrays) => newFactorization(query.scheme, arrays as FactorArrays))
        : answers;
    return results as BatchResults[M][];
  }

  ready(): Promise<void> {
    return dispatcherOf(this).backlog.ready();
  }

  close(): Promise<void> {
    return dispatcherOf(this).close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}

export class SuffixPool extends Pool implements SuffixIndexPool {
  async rank(position: number, options?: LoadOptions): Promise<number> {
    return (await ask(this, 'findRanks', checkPosition(this.length, position), options)).rank;
  }

  async suffixRange(start: number, end: number, options?: LoadOptions): Promise<Range> {
    return (await ask(this, 'findRanks', checkRange(this.length, start, end), options)).range;
  }
}
