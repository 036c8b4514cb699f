// The grammar's saved form, and back, in linear time and a slice at a time. docs/internals/formats.md specifies it.

import { ensure } from '../../../base/host';
import { Bytes } from '../../../base/memory/list';
import { Span } from '../../../base/memory/span';
import { IndexHeader } from '../../../base/text/header';
import { Counts, Grammar, grammarOf } from '../layout';
import { newGrammar, tightBytes } from '../store/space';
import { LeafReader, LeafWriter } from './leaves';
import { SHAPE_STREAMS, ShapeReader, ShapeWriter } from './shape';
import { pushNumber, Source, StreamReader, StreamWriter } from './streams';

/** A grammar in memory is at most this many times its saved form, so that a small file cannot claim much memory. */
const MAX_EXPANSION: u64 = 256;

const COUNT_FIELDS: u32 = offsetof<Counts>() / 4;

/** Writes the counts, the parts that hold leaves, and the rules. */
@unmanaged
export class Packer {
  /** What the latest slice has added to the saved form. */
  readonly saved: Bytes;
  private earlierBytes: u64 = 0;
  private readonly streams: StreamWriter;
  /** The parts that are queued. The rules count as one. */
  private parts: u32 = 0;
  private leaves: LeafWriter | null = null;
  private shape: ShapeWriter | null = null;

  constructor(
    private readonly grammar: Grammar,
    private readonly root: u32,
  ) {
    const saved = new Bytes(1024);
    this.saved = saved;
    this.streams = new StreamWriter(saved);
  }

  advance(): bool {
    const grammar = this.grammar;
    const streams = this.streams;
    const saved = this.saved;
    this.earlierBytes += saved.size;
    saved.size = 0;
    if (this.earlierBytes === 0) {
      const counts = changetype<Span<u32>>(grammar.used);
      for (let field: u32 = 0; field < COUNT_FIELDS; field++) pushNumber(saved, counts[field]);
    } else if (!streams.isIdle) streams.advance();
    else if (this.parts <= grammar.used.chunks) {
      if (this.leaves === null) this.leaves = new LeafWriter(grammar, this.parts, streams);
      if (!(this.leaves as LeafWriter).advance()) return false;
      this.leaves = null;
      this.parts++;
    } else if (this.parts === grammar.used.chunks + 1) {
      if (this.shape === null) this.shape = new ShapeWriter(grammar, this.root);
      if ((this.shape as ShapeWriter).advance(streams)) this.parts++;
    } else {
      const least = (tightBytes(grammar.used) + MAX_EXPANSION - 1) / MAX_EXPANSION;
      saved.extendZeroed(least - min(least, this.earlierBytes));
      return true;
    }
    return false;
  }
}

/** The grammar holds one text, with its leaves in the order of first occurrence. */
export function packOpen(index: IndexHeader): Packer {
  return new Packer(grammarOf(index), index.root);
}

/** Does a slice, and returns whether it was the last. */
export function packAdvance(packer: Packer): bool {
  return packer.advance();
}

@unmanaged
export class Unpacker {
  /** These three are the result. */
  readonly structure: Bytes;
  root: u32 = 0;
  /** Of the part that holds the rules. */
  ruleBytes: u32 = 0;
  private readonly streams: StreamReader;
  /** The parts that hold leaves, and are read. */
  private parts: u32 = 0;
  private leaves: LeafReader | null = null;
  private shape: ShapeReader | null = null;

  constructor(
    bytes: Bytes,
    private readonly length: u32,
  ) {
    const saved = new Source(bytes.address, bytes.size, 0);
    const counts = new Counts();
    for (let field: u32 = 0; field < COUNT_FIELDS; field++) changetype<Span<u32>>(counts)[field] = saved.number();
    const size = tightBytes(counts);
    ensure(size <= MAX_EXPANSION * bytes.size);
    this.streams = new StreamReader(saved, 2 * size);
    this.structure = newGrammar(counts);
  }

  advance(): bool {
    const grammar = changetype<Grammar>(this.structure.address);
    if (!this.streams.isIdle) this.streams.advance();
    else if (this.parts <= grammar.capacity.chunks) this.readLeaves(grammar);
    else return this.readShape(grammar);
    return false;
  }

  private readLeaves(grammar: Grammar): void {
    const leaves = this.leaves;
    if (leaves === null) this.leaves = new LeafReader(grammar, this.streams);
    else if (leaves.advance()) {
      this.leaves = null;
      if (this.parts++ < grammar.capacity.chunks) return;
      this.ruleBytes = this.streams.saved.remaining;
      this.streams.ask(SHAPE_STREAMS);
    }
  }

  private readShape(grammar: Grammar): bool {
    let shape = this.shape;
    if (shape === null) this.shape = shape = new ShapeReader(grammar, this.streams, this.length);
    if (!shape.advance()) return false;
    this.root = shape.close();
    const saved = this.streams.saved;
    while (saved.remaining > 0) ensure(saved.byte() === 0);
    ensure(
      memory.compare(changetype<usize>(grammar.used), changetype<usize>(grammar.capacity), offsetof<Counts>()) === 0,
    );
    return true;
  }
}

/** `length` is that of the text. */
export function unpackOpen(saved: Bytes, length: u32): Unpacker {
  return new Unpacker(saved, length);
}

/** Does a slice, and returns whether it was the last. */
export function unpackAdvance(unpacker: Unpacker): bool {
  return unpacker.advance();
}
