// Checks the options of a collection's calls as plain JavaScript may pass them.

import { describe, LzsliceError } from '../base/errors.js';
import type { LoadOptions } from '../base/types.js';
import {
  checkCallback,
  checkChoice,
  checkInteger,
  checkOptions,
  checkRange,
  checkTaskOptions,
  refuseOptions,
} from '../input/options.js';
import { checkSought, withOwnPattern } from '../search/options.js';
import { MAX_TEXT_LENGTH } from './format/rows.js';
import { keyOfText, keysOfNames } from './names.js';
import type { Search } from './read/search.js';
import type { Selection } from './read/snapshot.js';
import type {
  AddOptions,
  AppendOptions,
  ListOptions,
  Location,
  OnError,
  OpenOptions,
  SearchOptions,
  WriteOptions,
} from './types.js';
import type { Writing } from './write/changes.js';
import type { Adding } from './write/intake.js';
import type { Locking } from './write/transaction.js';

const MiB = 1024 * 1024;

const DEFAULT_CACHE_BYTES = 128 * MiB;
const DEFAULT_SEGMENT_BYTES = 16 * MiB;

/** Longer than a lock outlives a writer that died on another machine. */
const DEFAULT_WAIT = 60_000;

/** What `add` and `append` never do to the bytes that they are given. */
const AS_GIVEN = { decompress: false, fasta: false, ignoreCase: false };

function checkOnError(onError: unknown): OnError | undefined {
  return checkCallback('onError', onError) as OnError | undefined;
}

function checkAmount(name: string, value: unknown, fallback = Number.POSITIVE_INFINITY): number {
  if (value === undefined) return fallback;
  return value === Number.POSITIVE_INFINITY ? value : checkInteger(name, value, 0);
}

function checkKey(name: string, value: unknown = ''): string {
  return keyOfText(value, name, 'INVALID_OPTION');
}

export function signalOf(options: LoadOptions | undefined): AbortSignal | undefined {
  return checkTaskOptions({ signal: checkOptions(options).signal }).signal;
}

export function checkOpening(options: OpenOptions | undefined): Locking & { creates: boolean; cacheBytes: number } {
  const { create, cacheBytes, wait } = checkOptions(options);
  refuseOptions(options, { readOnly: false, readonly: false });
  return {
    creates: checkChoice('create', create, [true, false], false),
    cacheBytes: checkAmount('cacheBytes', cacheBytes, DEFAULT_CACHE_BYTES),
    wait: checkAmount('wait', wait, DEFAULT_WAIT),
    signal: signalOf(options),
  };
}

export function checkWriting(options: WriteOptions | undefined): Writing {
  const { segmentBytes = DEFAULT_SEGMENT_BYTES, paged } = checkOptions(options);
  const { signal, onProgress } = checkTaskOptions(options);
  return {
    signal,
    onProgress,
    segmentBytes: checkInteger('segmentBytes', segmentBytes, 1024, 1024 * MiB),
    paged: paged === undefined ? paged : checkChoice('paged', paged, [true, false], true),
  };
}

function checkBuilding(options: AddOptions | undefined): Omit<Adding, 'onError'> {
  const { threads } = checkOptions(options);
  refuseOptions(options, AS_GIVEN);
  return {
    ...checkWriting(options),
    threads: threads === undefined ? threads : checkInteger('threads', threads, 1, 128),
  };
}

/** For the calls that put each document in the place of any with its name. */
export function checkReplacing<Options extends object | undefined>(options: Options): Options {
  refuseOptions(options, { append: false, overwrite: true, replace: true, metadata: undefined, prefix: '' });
  return options;
}

export function checkAdding(options: AddOptions | undefined): Adding {
  return { ...checkBuilding(checkReplacing(options)), onError: checkOnError(options?.onError) };
}

export function checkAppending(options: AppendOptions | undefined): Adding {
  refuseOptions(options, { append: true, overwrite: false, replace: false, create: true, position: undefined });
  return { ...checkBuilding(options), onError: undefined };
}

export function checkRemoving(options: LoadOptions | undefined): Writing {
  refuseOptions(options, { dryRun: false, recursive: false, force: false, prefix: false });
  return checkWriting({ signal: signalOf(options) });
}

export function checkLocations(parts: Iterable<Location>): Location[] {
  if (typeof parts === 'object' && parts !== null && Symbol.iterator in parts) return [...parts];
  throw new LzsliceError(
    'INVALID_INPUT',
    `the parts must be an array of collections' places, found ${describe(parts)}`,
  );
}

export function checkListing(options: ListOptions | undefined): { selection: Selection; order: 'name' | 'stored' } {
  const { prefix, after, limit, order } = checkOptions(options);
  refuseOptions(options, { reverse: false, before: undefined, offset: 0, ignoreCase: false });
  return {
    selection: {
      prefix: checkKey('prefix', prefix),
      after: checkKey('after', after),
      limit: checkAmount('limit', limit),
    },
    order: checkChoice('order', order, ['name', 'stored'], 'name'),
  };
}

export function checkSearch(pattern: unknown, options: SearchOptions | undefined): Search {
  const { names, prefix, limit, limitPerDocument, onError, shard = { index: 0, count: 1 } } = checkOptions(options);
  refuseOptions(options, { name: undefined });
  const { start, end = Number.POSITIVE_INFINITY } = options ?? {};
  const count = checkInteger('shard.count', shard?.count, 1);
  return {
    ...withOwnPattern(checkSought(pattern, options)),
    ...checkRange(MAX_TEXT_LENGTH, start, end === Number.POSITIVE_INFINITY ? undefined : end),
    keys: names === undefined ? undefined : keysOfNames(names),
    prefix: checkKey('prefix', prefix),
    limit: checkAmount('limit', limit),
    limitPerDocument: checkAmount('limitPerDocument', limitPerDocument),
    shard: { index: checkInteger('shard.index', shard.index, 0, count - 1), count },
    onError: checkOnError(onError),
    signal: signalOf(options),
  };
}
