// Writes a frame straight from the grammar, in slices. The grammar gives the long copies, and only the gaps between them
// are expanded and go through the ordinary match finder. docs/internals/zstd.md has the method and its cost.

import { Sightings } from '../../backends/grammar/sightings';
import { allocate } from '../../base/memory/arena';
import { Bytes } from '../../base/memory/list';
import { isSet, unset } from '../../base/memory/span';
import { CHECKSUM_BYTES } from '../../coding/zstd/format';
import { appendFrameHeader, appendNumber, appendRawBlock } from '../../coding/zstd/output';
import { Checksum } from '../../coding/zstd/xxhash';
import { Excerpts } from './excerpts';
import { Extender } from './extend-copies';
import { Walk } from './find-copies';
import { RangeReader } from './range-reader';
import { SequenceWriter } from './sequence-writer';
import { Stream } from './stream';
import { Survey } from './survey-base';

/** The checksum reads so many bytes in a slice. They are whole stripes. */
const CHECKSUM_PIECE: u32 = 1 << 20;

enum Phase {
  Survey = 0,
  Walk = 1,
  Extend = 2,
  Expand = 3,
  Write = 4,
  Sum = 5,
  Done = 6,
}

@unmanaged
export class FrameFromGrammar {
  readonly output: Bytes = new Bytes(1 << 16);
  private phase: Phase = Phase.Survey;
  /** Each of these is made as its phase begins. */
  private survey: Survey = unset<Survey>();
  private walk: Walk = unset<Walk>();
  private extender: Extender = unset<Extender>();
  private excerpts: Excerpts = unset<Excerpts>();
  private sequences: SequenceWriter = unset<SequenceWriter>();
  private checksum: Checksum = unset<Checksum>();
  /** For the checksum: where each piece goes, and how many bytes of the range have been read. */
  private piece: usize = 0;
  private summed: u32 = 0;

  constructor(
    private readonly reader: RangeReader,
    private readonly stream: Stream,
    private readonly hasChecksum: bool,
  ) {
    appendFrameHeader(this.output, stream.end - stream.start, stream.window, hasChecksum);
    if (stream.start === stream.end) {
      appendRawBlock(this.output, 0, 0, true);
      this.phase = Phase.Sum;
    }
  }

  /** Runs a slice, and returns whether it was the last. */
  advance(): bool {
    if (this.advancePhase()) this.phase++;
    return this.phase === Phase.Done;
  }

  private advancePhase(): bool {
    const stream = this.stream;
    switch (this.phase) {
      case Phase.Survey:
        if (stream.baseSize === 0) return true;
        if (!isSet(this.survey)) this.survey = new Survey(stream);
        return this.survey.advance();
      case Phase.Walk:
        if (!isSet(this.walk))
          this.walk = new Walk(stream, isSet(this.survey) ? this.survey.sightings : new Sightings());
        return this.walk.advance();
      case Phase.Extend:
        if (!isSet(this.extender)) this.extender = new Extender(stream, this.walk.copies);
        return this.extender.advance();
      case Phase.Expand:
        if (!isSet(this.excerpts)) this.excerpts = new Excerpts(stream, this.walk.copies);
        return this.excerpts.expand(this.reader);
      case Phase.Write:
        if (!isSet(this.sequences)) {
          this.sequences = new SequenceWriter(this.output, this.reader, stream, this.walk.copies, this.excerpts);
        }
        return this.sequences.advance();
      default:
        return !this.hasChecksum || this.sum();
    }
  }

  /** The one phase that reads every byte of the range. */
  private sum(): bool {
    const start = this.stream.start + this.summed;
    const count = min(this.stream.end - start, CHECKSUM_PIECE);
    if (!isSet(this.checksum)) {
      this.checksum = new Checksum();
      this.piece = allocate(count);
    }
    this.reader.read(this.piece, start, start + count);
    this.checksum.add(this.piece, count);
    this.summed += count;
    if (start + count < this.stream.end) return false;
    appendNumber(this.output, this.checksum.finish(this.piece + count), CHECKSUM_BYTES);
    return true;
  }
}
