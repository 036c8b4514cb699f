// Finds the record and the range that a region names, by the rules of samtools.

import { describe, LzsliceError } from '../base/errors.js';
import type { LoadOptions, Range } from '../base/types.js';
import type { Collection } from '../collection/collection.js';
import type { Document } from '../collection/document.js';
import { fileOf, isLayout, lineOf, lookUp, quote } from './documents.js';
import type { CasedRecord } from './joiner.js';
import { openLayout, readEntry } from './layout.js';

/** Its range lies within the record. */
export interface Located extends Range {
  record: CasedRecord;
  /** Whether the region reaches outside the record. */
  isOutside: boolean;
}

const NUMBER = /(?:\s*\+?(\d[\d,]*(?:\.\d*)?|\.\d+)(e[+-]?\d+|[kmg])?)?/;
const UNITS: Record<string, string> = { k: 'e3', m: 'e6', g: 'e9' };

/** An absent one is 0. */
function numberOf(digits = '0', suffix = ''): number {
  return Math.trunc(Number(digits.replaceAll(',', '') + (UNITS[suffix.toLowerCase()] ?? suffix)));
}

let span: RegExp | undefined;

/** `text` is FIRST, FIRST-, -LAST or FIRST-LAST, from 1. A LAST of 0 is the record's end. */
function rangeOf(text: string, region: string, length: number): Omit<Located, 'record'> {
  span ??= new RegExp(`^${NUMBER.source}(-${NUMBER.source})?$`, 'i');
  const [match, firstDigits, firstUnit, hasLast, lastDigits, lastUnit] = span.exec(text) ?? [];
  const invalid = (problem: string) => new LzsliceError('INVALID_RANGE', `the region ${quote(region)} ${problem}`);
  if (match === undefined) throw invalid('must end in :FIRST-LAST or :FIRST, in whole numbers');
  const [first, last] = [numberOf(firstDigits, firstUnit), numberOf(lastDigits, lastUnit)];
  if (last > 0 && last < first) throw invalid('ends before it starts');
  // samtools has no bases for a range that starts at 0.
  if (first === 0 && hasLast && (firstDigits || !lastDigits)) return { start: 0, end: 0, isOutside: true };
  const start = Math.max(first - 1, 0);
  const isOutside = last > length || (start > 0 && start >= length);
  return { start: Math.min(start, length), end: Math.min(last || length, length), isOutside };
}

/** It remembers what it has looked up, so it serves one call. */
export class Records {
  readonly #collection: Collection;
  readonly #options: LoadOptions;
  readonly #layouts = new Map<string, Document>();
  readonly #records = new Map<string, CasedRecord | undefined>();
  /** Names that no other name continues with a colon. */
  readonly #unambiguous = new Set<string>();

  constructor(collection: Collection, options: LoadOptions) {
    this.#collection = collection;
    this.#options = options;
  }

  async locate(region: unknown): Promise<Located> {
    if (typeof region !== 'string' || region === '') {
      throw new LzsliceError('INVALID_INPUT', `a region must be NAME or NAME:FIRST-LAST, found ${describe(region)}`);
    }
    const [name, range] = await this.#divide(region);
    const record = await this.#find(name);
    if (!record) throw new LzsliceError('NOT_FOUND', `the collection has no record named ${quote(name)}`);
    return { record, ...rangeOf(range, region, record.bases.length) };
  }

  /** A name may have colons. Braces around it settle any doubt. */
  async #divide(region: string): Promise<[name: string, range: string]> {
    const [, braced, after = ''] = /^\{([^}]+)\}(?::(.*))?$/s.exec(region) ?? [];
    if (braced) return [braced, after];
    const colon = region.lastIndexOf(':');
    if (colon <= 0) return [region, ''];
    const [name, range] = [region.slice(0, colon), region.slice(colon + 1)];
    if (this.#unambiguous.has(name)) return [name, range];
    const longer = await this.#collection.list({ ...this.#options, prefix: `${name}:`, limit: 1 });
    if (longer.length === 0) this.#unambiguous.add(name);
    if (longer.length === 0 || fileOf(await lookUp(this.#collection, region, this.#options)) === undefined)
      return [name, range];
    if (fileOf(await lookUp(this.#collection, name, this.#options)) === undefined) return [region, ''];
    const advice = `write {${region}} or {${name}}:${range}`;
    throw new LzsliceError('INVALID_INPUT', `the region ${quote(region)} may mean either of two records; ${advice}`);
  }

  async #find(name: string): Promise<CasedRecord | undefined> {
    if (!this.#records.has(name)) {
      const exists = await this.#collection.stat(name, this.#options);
      this.#records.set(name, exists && (await this.#open(await this.#collection.document(name, this.#options))));
    }
    return this.#records.get(name);
  }

  async #open(bases: Document): Promise<CasedRecord> {
    const { name, length } = bases;
    const [file, line, options] = [fileOf(bases), lineOf(bases), this.#options];
    if (file === undefined) {
      const kind = isLayout(bases) ? 'a FASTA file, and a region names one of its records' : 'not a record of FASTA';
      throw new LzsliceError('NOT_FOUND', `the document ${quote(name)} is ${kind}`);
    }
    const layout = this.#layouts.get(file) ?? (await openLayout(this.#collection, file, options));
    this.#layouts.set(file, layout);
    async function linesOf(first: number, last: number): Promise<Uint8Array> {
      const opening = await layout.line(first, options);
      return layout.extract(opening.start, (last > first ? await layout.line(last, options) : opening).end, options);
    }
    const entry = await linesOf(line, line).then(readEntry, (error: unknown) => {
      if (Object(error).code !== 'INVALID_RANGE') throw error;
    });
    if (entry?.name !== name || entry.length !== length) {
      const problem = `has been changed, or its file ${file} has; add that file again`;
      throw new LzsliceError('NOT_FOUND', `the record ${quote(name)} ${problem}`);
    }
    let known: { first: number; last: number; lines: Uint8Array } | undefined;
    async function cases(first: number, last: number): Promise<Uint8Array> {
      if (known?.first !== first || known.last !== last) {
        known = { first, last, lines: await linesOf(line + 1 + first, line + 1 + last) };
      }
      return known.lines;
    }
    return { bases, cases };
  }
}
