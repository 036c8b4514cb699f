// The passes that parse a range into phrases. They read its bytes, so every backend gives the same phrases.

import { type Exports, type Handle, ParseField, PhraseScheme as SchemeCode, SortLevelField } from 'bridge:phrases';
import type { PhraseScheme, Phrases } from '../base/phrases.js';
import type { Range } from '../base/types.js';
import { SLICE } from '../task/steps.js';
import { runNow } from '../task/work.js';
import { append, type BytesHandle, copyOf } from '../wasm/bytes.js';
import type { Instance } from '../wasm/instance.js';
import { phrasesModule } from '../wasm/phrases.js';
import { sortPlainly } from './sort-plainly.js';

/** A checked request. */
export interface PhraseQuery extends Range {
  scheme: PhraseScheme;
  base: Range;
}

type Machine = Instance<Exports>;

const PIECE_BYTES = 1024 * 1024;

/** Runs slices until one returns false. An engine turns to its optimized code only between calls. */
function inSlices(total: number, run: (from: number, to: number) => unknown): boolean {
  for (let from = 0; from < total; from += SLICE) if (run(from, Math.min(total, from + SLICE)) === 0) return false;
  return true;
}

/** Returns the length of the level's text. */
function sort(machine: Machine, level: Handle<'SortLevel'>): number {
  const length = machine.word(level, SortLevelField.length);
  runNow(sortPlainly(machine.exports, level, length));
  return length;
}

/** Returns false if the text is better parsed in one piece. `cutLength` is its length, or 0 to parse it so. */
function runPasses(machine: Machine, parse: Handle<'Parse'>, rangeLength: number, cutLength: number): boolean {
  const kernels = machine.exports;
  if (!inSlices(cutLength, (from, to) => kernels.parseCut(parse, from, to))) return false;
  inSlices(sort(machine, kernels.parseSortDigest(parse)), (from, to) => kernels.parseNeighbours(parse, from, to));
  if (cutLength > 0) sort(machine, kernels.parseSortAnchors(parse));
  return inSlices(rangeLength, (from, to) => kernels.parsePhrases(parse, from, to));
}

/** The range is not empty. */
export function parsePhrases(read: (piece: Range) => Uint8Array, query: PhraseQuery): Phrases {
  const { start, end, base } = query;
  const scheme = { lz77: SchemeCode.Lz77, lz76: SchemeCode.Lz76, relative: SchemeCode.Relative }[query.scheme];
  const length = end - start + (base.end - base.start);
  return phrasesModule.workspaces.use((machine) => {
    const kernels = machine.exports;
    const text = kernels.bytesOpen(length);
    for (const range of [query, base]) {
      for (let from = range.start; from < range.end; from += PIECE_BYTES) {
        append(machine, text, read({ start: from, end: Math.min(range.end, from + PIECE_BYTES) }));
      }
    }
    const mark = kernels.markArena();
    let parse = kernels.parseOpen(text, end - start, scheme, start, base.start);
    if (!runPasses(machine, parse, end - start, length)) {
      kernels.rewindArena(mark);
      parse = kernels.parseOpen(text, end - start, scheme, start, base.start);
      runPasses(machine, parse, end - start, 0);
    }
    const field = (number: number): ArrayBuffer => copyOf(machine, machine.word(parse, number) as BytesHandle).buffer;
    const lengths = new Uint32Array(field(ParseField.lengths));
    return { count: lengths.length, lengths, sources: new Float64Array(field(ParseField.sourcesFound)) };
  });
}
