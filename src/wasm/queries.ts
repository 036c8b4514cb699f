// Runs queries in Wasm and copies their answers out. Arguments are already checked.

import { FactorsField, Strategy } from 'bridge:kernels';
import { RanksField } from 'bridge:ranks';
import type { Handle, Exports as ParseKernels } from 'bridge:scanner';
import { SCHEMES } from '../base/codes.js';
import { allocating, newBytes } from '../base/errors.js';
import type { Range } from '../base/types.js';
import type { ProfileQuery, Query } from '../input/queries.js';
import type { Block, RankedBlock } from './block.js';
import { viewOf } from './bytes.js';
import type { Instance } from './instance.js';

export type Target = Pick<Block, 'run'>;

type Parser = Instance<Omit<ParseKernels, 'bareText'>>;

/** An index, or a bare text. */
export interface ParseTarget {
  run<T>(query: (machine: Parser, index: number) => T): T;
}

export interface FactorArrays {
  lengths: Uint32Array;
  left: Int32Array;
  right: Int32Array;
}

/** Extracting in pieces keeps scratch space small however long the range. */
const EXTRACT_PIECE = 4 * 1024 * 1024;
const PROFILE_BATCH = 65_536;

const STRATEGY_CODES: Readonly<Record<Query['strategy'], number>> = {
  auto: Strategy.Auto,
  index: Strategy.Index,
  scan: Strategy.Scan,
  splay: Strategy.Splay,
};

function parse(machine: Parser, index: number, { start, end, scheme, strategy }: Query): Handle<'Factors'> {
  return machine.exports.factorize(index, start, end, SCHEMES.indexOf(scheme), STRATEGY_CODES[strategy]);
}

export function countFactors(target: ParseTarget, query: Query): number {
  return target.run((machine, index) => machine.word(parse(machine, index, query), FactorsField.count));
}

export function factorArrays(target: ParseTarget, query: Query): FactorArrays {
  return target.run((machine, index) => {
    const factors = parse(machine, index, query);
    const field = (number: number): ArrayBuffer =>
      machine.copy(machine.word(factors, number), 4 * machine.word(factors, FactorsField.count));
    return {
      lengths: new Uint32Array(field(FactorsField.lengths)),
      left: new Int32Array(field(FactorsField.left)),
      right: new Int32Array(field(FactorsField.right)),
    };
  });
}

/** Calls `use` with the range's factors as bits. The view is good for that call only. */
export function withEncodedFactors<T>(target: ParseTarget, query: Query, use: (payload: Uint8Array) => T): T {
  return target.run((machine, index) => {
    const encoder = machine.exports.encodeOpen(parse(machine, index, query));
    for (;;) {
      const payload = machine.exports.encodeSome(encoder);
      if (payload !== 0) return use(viewOf(machine, payload));
    }
  });
}

export function extract(target: Target, { start, end }: Range): Uint8Array<ArrayBuffer> {
  const text = newBytes(end - start);
  for (let from = start; from < end; from += EXTRACT_PIECE) {
    const to = Math.min(end, from + EXTRACT_PIECE);
    target.run((machine, index) => {
      text.set(machine.bytes(machine.exports.extract(index, from, to), to - from), from - start);
    });
  }
  return text;
}

/** A zero for each window. */
export function newProfile({ start, end, window, step }: ProfileQuery): Uint32Array {
  const total = Math.max(0, Math.floor((end - start - window) / step) + 1);
  return allocating(4 * total, () => new Uint32Array(total));
}

export function profile(target: Target, query: ProfileQuery): Uint32Array {
  const { window, step } = query;
  const counts = newProfile(query);
  const total = counts.length;
  const scheme = SCHEMES.indexOf(query.scheme);
  const strategy = STRATEGY_CODES[query.strategy];
  for (let done = 0; done < total; done += PROFILE_BATCH) {
    const count = Math.min(PROFILE_BATCH, total - done);
    target.run((machine, index) => {
      const batch = machine.exports.profile(index, query.start + done * step, window, step, count, scheme, strategy);
      counts.set(new Uint32Array(machine.copy(batch, 4 * count)), done);
    });
  }
  return counts;
}

export interface Ranks {
  /** Of the suffix at the range's start. Only for a range that is not empty. */
  rank: number;
  /** The ranks of the suffixes that begin with the range's bytes. */
  range: Range;
}

export function findRanks(block: RankedBlock, { start, end }: Range): Ranks {
  if (start === end) return { rank: 0, range: { start: 0, end: block.length } };
  return block.run((machine, index) => {
    const ranks = machine.exports.findRanks(index, start, end - start);
    const range = { start: machine.word(ranks, RanksField.start), end: machine.word(ranks, RanksField.end) };
    return { rank: machine.word(ranks, RanksField.rank), range };
  });
}
