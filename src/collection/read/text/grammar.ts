// The text of a grammar in memory. A whole segment is read so by the small module, until a query needs its index.

import { IndexHeaderField } from 'bridge:kernels';
import { UnpackerField } from 'bridge:segment-reader';
import type { Range } from '../../../base/types.js';
import { readHeader, SAVED_HEADER_BYTES, savedSize } from '../../../format/saved-header.js';
import { fill, LINES, type LineKernels, lineCounts, SLICE_SYMBOLS } from '../../../search/line-table.js';
import { runInSlices, type Work } from '../../../task/work.js';
import { type BytesHandle, bytesOf, viewOf } from '../../../wasm/bytes.js';
import { houseIn } from '../../../wasm/house.js';
import type { Residence } from '../../../wasm/residence.js';
import { type ReaderKernels, segmentReader } from '../../../wasm/segment-reader.js';
import { malformed } from '../../format/fields.js';
import type { HolderText, SegmentText } from './text.js';

type Kernels = LineKernels & Pick<ReaderKernels, 'extract' | 'lineEnd' | 'lineEndsBefore'>;

/** In either module. */
type Grammar = Pick<Residence<Kernels>, 'run' | 'derive'>;

export class GrammarText implements HolderText {
  readonly grammar: Grammar;
  readonly #length: number;

  constructor(grammar: Grammar, length: number) {
    this.grammar = grammar;
    this.#length = length;
  }

  extract({ start, end }: Range): Uint8Array<ArrayBuffer> {
    return this.grammar.run(
      (machine, index) => new Uint8Array(machine.copy(machine.exports.extract(index, start, end), end - start)),
    );
  }

  countLineEnds(before: number, signal: AbortSignal | undefined): Promise<number> {
    return runInSlices(this.#ask('lineEndsBefore', before), signal);
  }

  async findLineEnd(before: number, signal: AbortSignal | undefined): Promise<number> {
    if (before >= (await this.countLineEnds(this.#length, signal))) throw malformed('it has too few line ends');
    return runInSlices(this.#ask('lineEnd', before), signal);
  }

  *#ask(kernel: 'lineEnd' | 'lineEndsBefore', argument: number): Work<number> {
    yield* fill(this.grammar, lineCounts(SLICE_SYMBOLS));
    return this.grammar.run(({ exports }, index, tables) => exports[kernel](index, tables.get(LINES), argument) >>> 0);
  }
}

/** Throws unless a saved index is one that a segment with `length` bytes of text can be. Gives its structure. */
export function structureOf(saved: Uint8Array, length: number): Uint8Array {
  const header = readHeader(saved);
  if (header.length !== length || header.backend !== 'grammar') {
    throw malformed(`it should be a grammar of ${length} bytes, found a ${header.backend} of ${header.length}`);
  }
  if (header.version !== 2 || savedSize(header) !== saved.length) throw malformed('its header does not describe it');
  return saved.subarray(SAVED_HEADER_BYTES, SAVED_HEADER_BYTES + header.structureBytes);
}

function* unpack(saved: Uint8Array, length: number): Work<Residence<ReaderKernels>> {
  const machine = segmentReader.workspaces.take();
  try {
    const unpacker = machine.exports.unpackOpen(bytesOf(machine, structureOf(saved, length)), length);
    while (!machine.exports.unpackAdvance(unpacker)) yield 0;
    const structure = viewOf(machine, machine.word(unpacker, UnpackerField.structure) as BytesHandle);
    const residence = yield* houseIn(segmentReader, { backend: 'grammar', length }, structure);
    residence.bytes.set(machine.bytes(unpacker + 4 * UnpackerField.root, 4), 4 * IndexHeaderField.root);
    return residence;
  } finally {
    segmentReader.workspaces.giveBack(machine);
  }
}

/** `saved` has been checked against its checksum, and is kept. */
export async function openWhole(saved: Uint8Array, length: number, signal: AbortSignal): Promise<SegmentText> {
  const residence = await runInSlices(unpack(saved, length), signal);
  return Object.assign(new GrammarText(residence, length), {
    bytes: residence.size + saved.length,
    file: async () => saved,
    dispose: () => residence.free(),
  });
}
