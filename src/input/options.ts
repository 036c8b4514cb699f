// Checks options and ranges as plain JavaScript may pass them.

import { describe, LzsliceError } from '../base/errors.js';
import type { MeasureOptions, Range } from '../base/types.js';

function invalidOption(name: string, expected: string, found: unknown): LzsliceError {
  return new LzsliceError('INVALID_OPTION', `${name} must be ${expected}, found ${describe(found)}`);
}

function isIntegerIn(value: unknown, least: number, greatest: number): value is number {
  return typeof value === 'number' && Number.isInteger(value) && value >= least && value <= greatest;
}

export function checkOptions<T extends object>(options: T | undefined): Partial<T> {
  if (options === undefined) return {};
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw invalidOption('options', 'an object', options);
  }
  return options;
}

/**
 * Unknown options are ignored, but not those whose names ask for an answer that the call does not give. `harmless` has
 * their names, each with the value that asks for nothing else.
 */
export function refuseOptions(options: object | undefined, harmless: Readonly<Record<string, unknown>>): void {
  if (options === undefined) return;
  const given = checkOptions(options) as Record<string, unknown>;
  for (const name in harmless) {
    const value = given[name] ?? harmless[name];
    if (value === harmless[name]) continue;
    throw new LzsliceError('INVALID_OPTION', `this call has no option ${name}, and would not do what it asks`);
  }
}

export function checkChoice<T>(name: string, value: T | undefined, choices: readonly T[], fallback: T): T {
  if (value === undefined) return fallback;
  if (!choices.includes(value)) throw invalidOption(name, `one of ${choices.map(describe).join(', ')}`, value);
  return value;
}

export function checkInteger(name: string, value: unknown, least: number, greatest?: number): number {
  if (isIntegerIn(value, least, greatest ?? Number.MAX_VALUE)) return value;
  throw invalidOption(name, `an integer from ${least} ${greatest === undefined ? 'up' : `to ${greatest}`}`, value);
}

export function checkCallback<Callback>(name: string, value: Callback): Callback {
  if (value === undefined || typeof value === 'function') return value;
  throw invalidOption(name, 'a function', value);
}

export function checkTaskOptions(options: MeasureOptions | undefined): MeasureOptions {
  const { onProgress, signal } = checkOptions(options);
  checkCallback('onProgress', onProgress);
  if (signal !== undefined && (typeof signal?.aborted !== 'boolean' || typeof signal.addEventListener !== 'function')) {
    throw invalidOption('signal', 'an AbortSignal', signal);
  }
  return { onProgress, signal };
}

export function checkOffset(name: string, value: unknown, least: number, greatest: number): number {
  if (isIntegerIn(value, least, greatest)) return value;
  const expected = greatest < least ? 'inside the text, which is empty' : `an integer from ${least} to ${greatest}`;
  throw new LzsliceError('INVALID_RANGE', `${name} must be ${expected}, found ${describe(value)}`);
}

export function checkRange(length: number, start: unknown = 0, end: unknown = length): Range {
  const checkedStart = checkOffset('start', start, 0, length);
  return { start: checkedStart, end: checkOffset('end', end, checkedStart, length) };
}

/** The range of a call that gives plain bytes. */
export function checkPart(length: number, start: unknown, end: unknown, options: object | undefined): Range {
  const range = checkRange(length, start, end);
  if (options !== undefined) refuseOptions(options, { ...range, encoding: undefined });
  return range;
}
