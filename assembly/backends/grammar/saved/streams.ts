// The parts of the saved form: numbers, and streams of bytes that are compressed one by one, a block at a time.

import { ensure } from '../../../base/host';
import { allocate, release } from '../../../base/memory/arena';
import { Bytes, List } from '../../../base/memory/list';
import { FrameDecoder } from '../../../coding/zstd/decode-frame';
import { FrameEncoder } from '../../../coding/zstd/encode-frame';

/** How many earlier places the zstd encoder tries for each copy. */
export enum Effort {
  Low = 1,
  High = 16,
}

export function pushByte(bytes: Bytes, byte: u32): void {
  const offset = bytes.extend(1);
  store<u8>(bytes.address + offset, byte);
}

/** Seven bits a byte from the lowest. Every byte but the last has 128 added. */
export function pushNumber(bytes: Bytes, number: u32): void {
  for (; number >= 128; number >>= 7) pushByte(bytes, number | 128);
  pushByte(bytes, number);
}

@unmanaged
class Unwritten {
  bytes: Bytes;
  effort: Effort;
}

/** A queue of streams. Each is appended to `saved`, as a zstd frame if that is shorter, and released. */
@unmanaged
export class StreamWriter {
  private readonly queue: List<Unwritten> = new List<Unwritten>(16);
  private written: u32 = 0;
  private readonly frame: Bytes = new Bytes(64);
  private encoder: FrameEncoder | null = null;

  constructor(readonly saved: Bytes) {}

  @inline get isIdle(): bool {
    return this.written === this.queue.count;
  }

  push(bytes: Bytes, effort: Effort): void {
    const stream = this.queue.push();
    stream.bytes = bytes;
    stream.effort = effort;
  }

  /** Compresses one block. */
  advance(): void {
    const stream = this.queue[this.written];
    const bytes = stream.bytes;
    const frame = this.frame;
    if (bytes.size > 0) {
      let encoder = this.encoder;
      if (encoder === null) this.encoder = encoder = new FrameEncoder(frame, bytes.address, bytes.size, stream.effort);
      encoder.appendBlock();
      if (!encoder.isDone) return;
      encoder.release();
      this.encoder = null;
    }
    const shorter = frame.size < bytes.size ? frame : bytes;
    pushNumber(this.saved, bytes.size);
    if (bytes.size > 0) pushNumber(this.saved, shorter.size);
    this.saved.append(shorter.address, shorter.size);
    frame.size = 0;
    bytes.release();
    this.written++;
  }
}

/** Reads bytes in order, and never past their end. */
@unmanaged
export class Source {
  private readonly end: usize;

  /** It releases `owned`, if that is not 0, when it is closed. */
  constructor(
    private next: usize,
    size: u32,
    private readonly owned: usize,
  ) {
    this.end = next + size;
  }

  @inline get remaining(): u32 {
    return u32(this.end - this.next);
  }

  /** The address of the next `count` bytes. */
  @inline take(count: u32): usize {
    const address = this.next;
    ensure(count <= this.remaining);
    this.next = address + count;
    return address;
  }

  @inline byte(): u32 {
    return load<u8>(this.take(1));
  }

  number(): u32 {
    let number: u32 = 0;
    for (let shift: u32 = 0, byte: u32 = 128; byte >= 128; shift += 7) {
      byte = this.byte();
      ensure(shift < 28 || byte < 16);
      number |= (byte & 127) << shift;
    }
    return number;
  }

  /** Nothing may be left. */
  close(): void {
    ensure(this.next === this.end);
    if (this.owned !== 0) release(this.owned);
  }
}

@unmanaged
class Read {
  source: Source;
}

/** Reads streams from `saved` ahead of their use, and hands them out in order. */
@unmanaged
export class StreamReader {
  private readonly queue: List<Read> = new List<Read>(16);
  private taken: u32 = 0;
  private wanted: u32 = 0;
  private decoder: FrameDecoder | null = null;
  /** Of the frame that is being decoded. */
  private frameBytes: u32 = 0;

  /** No stream may be longer than `maxBytes`. */
  constructor(
    readonly saved: Source,
    private readonly maxBytes: u64,
  ) {}

  /** Whether all the streams that were asked for can be taken. */
  @inline get isIdle(): bool {
    return this.queue.count === this.wanted && this.decoder === null;
  }

  ask(count: u32): void {
    this.wanted += count;
  }

  take(): Source {
    return this.queue[this.taken++].source;
  }

  /** Starts on a stream, or decodes one block. */
  advance(): void {
    const decoder = this.decoder;
    if (decoder === null) {
      this.open();
      return;
    }
    decoder.decodeBlock();
    if (!decoder.isDone) return;
    ensure(decoder.used === this.frameBytes);
    decoder.release();
    this.decoder = null;
  }

  private open(): void {
    const saved = this.saved;
    const size = saved.number();
    const stored: u32 = size > 0 ? saved.number() : 0;
    ensure(stored <= size && u64(size) <= this.maxBytes);
    const address = saved.take(stored);
    const owned: usize = stored < size ? allocate(size) : 0;
    if (owned !== 0) this.decoder = new FrameDecoder(address, stored, owned, size);
    this.frameBytes = stored;
    this.queue.push().source = new Source(owned !== 0 ? owned : address, size, owned);
  }
}
