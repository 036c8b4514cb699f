// Decodes the blocks of one frame, from any bytes at all. It writes up to 32 bytes past the room that it is given.

import { ensure } from '../../base/host';
import {
  BLOCK_BYTES,
  BLOCK_HEADER_BYTES,
  Field,
  lowBits,
  MANY_SEQUENCES,
  RECENT_DISTANCES,
  RecentDistances,
  Storage,
} from './format';
import { FseDecoder } from './fse-decoder';
import { Holdings } from './holdings';
import { bitsAt, Input, streamTop } from './input';
import { LiteralsDecoder } from './literals-decoder';

/** Copies front to back, 16 bytes at a time, so the source must lie at least that far from the target. */
function copyWide(target: usize, source: usize, count: u32): void {
  v128.store(target, v128.load(source));
  for (let done: u32 = 16; done < count; done += 32) {
    v128.store(target + done, v128.load(source + done));
    v128.store(target + done, v128.load(source + done, 16), 16);
  }
}

/** Repeats the `period` bytes before the target, fewer than 16. */
function repeatShort(target: usize, period: u32, count: u32): void {
  for (let i: u32 = 0; i < min<u32>(count, 16); i++) store<u8>(target + i, load<u8>(target + i - period));
  if (count <= 16) return;
  const pattern = v128.load(target);
  const stride: u32 = 16 - (16 % period);
  for (let done = stride; done < count; done += stride) v128.store(target + done, pattern);
}

/** The bytes that a block takes, with its header, which the low three bytes of `word` are. */
export function blockBytes(word: u32): u32 {
  const size = lowBits(word >> 3, 8 * BLOCK_HEADER_BYTES - 3);
  ensure(size <= BLOCK_BYTES);
  return BLOCK_HEADER_BYTES + (lowBits(word >> 1, 2) === Storage.Run ? 1 : size);
}

@unmanaged
export class BlockDecoder {
  /** Whether the frame's last block has been read. */
  isDone: bool = false;
  /** Whether decoding failed at a copy from before the history. */
  lacksHistory: bool = false;
  private readonly literals: LiteralsDecoder;
  private readonly literalCounts: FseDecoder;
  private readonly offsets: FseDecoder;
  private readonly copyLengths: FseDecoder;
  private readonly recent: RecentDistances;
  private readonly block: Input;

  constructor(held: Holdings) {
    this.literals = new LiteralsDecoder(held);
    this.literalCounts = new FseDecoder(held, Field.LiteralCount);
    this.offsets = new FseDecoder(held, Field.Offset);
    this.copyLengths = new FseDecoder(held, Field.CopyLength);
    this.recent = held.keep(new RecentDistances());
    this.block = held.keep(new Input());
    held.keep(this);
  }

  /** Decodes the next block to `target`, and returns its size. Copies may reach back as far as the address `history`. */
  decode(input: Input, history: usize, target: usize, room: u32): u32 {
    const header = input.number(BLOCK_HEADER_BYTES);
    const storage = lowBits(header >> 1, 2);
    const size = header >> 3;
    this.isDone = (header & 1) !== 0;
    room = min(room, BLOCK_BYTES);
    if (storage === Storage.Compressed) {
      ensure(size <= BLOCK_BYTES);
      this.block.aim(input.take(size), size);
      return u32(this.decodeCompressed(history, target, target + room) - target);
    }
    ensure(size <= room && storage !== Storage.PreviousCode);
    if (storage === Storage.Raw) memory.copy(target, input.take(size), size);
    else memory.fill(target, u8(input.number(1)), size);
    return size;
  }

  private decodeCompressed(history: usize, target: usize, end: usize): usize {
    const block = this.block;
    const literals = this.literals;
    literals.read(block);
    let count = block.number(1);
    if (count === 255) count = block.number(2) + MANY_SEQUENCES;
    else if (count >= 128) count = ((count - 128) << 8) + block.number(1);
    if (count > 0) {
      const sources = block.number(1);
      ensure((sources & 3) === 0);
      this.literalCounts.read(block, sources >> 6);
      this.offsets.read(block, (sources >> 4) & 3);
      this.copyLengths.read(block, (sources >> 2) & 3);
      target = this.runSequences(count, history, target, end);
    } else {
      ensure(block.left === 0);
    }
    ensure(literals.count <= u32(end - target));
    memory.copy(target, literals.address, literals.count);
    return target + literals.count;
  }

  /** Returns where the output has come to, and leaves the unused literals in `literals`. */
  private runSequences(count: u32, history: usize, target: usize, end: usize): usize {
    const stream = this.block.address;
    const literalCounts = this.literalCounts.states;
    const offsets = this.offsets.states;
    const copyLengths = this.copyLengths.states;
    const recent = this.recent;
    let literal = this.literals.address;
    const literalsEnd = literal + this.literals.count;
    let position = streamTop(stream, this.block.left) - i32(this.literalCounts.log);
    let literalState = literalCounts[lowBits(bitsAt(stream, position), this.literalCounts.log)];
    position -= this.offsets.log;
    let offsetState = offsets[lowBits(bitsAt(stream, position), this.offsets.log)];
    position -= this.copyLengths.log;
    let lengthState = copyLengths[lowBits(bitsAt(stream, position), this.copyLengths.log)];
    while (true) {
      position -= offsetState.extraBits;
      const offset = offsetState.value + lowBits(bitsAt(stream, position), offsetState.extraBits);
      position -= i32(lengthState.extraBits) + i32(literalState.extraBits);
      const extra = bitsAt(stream, position);
      const literalCount = literalState.value + lowBits(extra, literalState.extraBits);
      const length = lengthState.value + lowBits(extra >> literalState.extraBits, lengthState.extraBits);

      let distance = offset - RECENT_DISTANCES;
      // After no literals, the latest distance would only have made the last copy longer, so the choices shift by one.
      const choice = offset + u32(literalCount === 0);
      if (offset <= RECENT_DISTANCES) {
        distance = choice === 2 ? recent.second : choice === 3 ? recent.third : recent.first - u32(choice === 4);
      }
      if (choice > 2) recent.third = recent.second;
      if (choice > 1) recent.second = recent.first;
      recent.first = distance;

      ensure(position >= 0 && literalCount <= u32(literalsEnd - literal) && literalCount + length <= u32(end - target));
      inline.always(copyWide(target, literal, literalCount));
      literal += literalCount;
      target += literalCount;
      if (distance - 1 >= u32(target - history)) {
        this.lacksHistory = distance > 0;
        ensure(false);
      }
      if (distance >= 16) inline.always(copyWide(target, target - distance, length));
      else inline.always(repeatShort(target, distance, length));
      target += length;
      if (--count === 0) break;

      const offsetBits: u32 = offsetState.nextBits;
      const lengthBits: u32 = lengthState.nextBits;
      position -= offsetBits + lengthBits + literalState.nextBits;
      const next = bitsAt(stream, position);
      offsetState = offsets[offsetState.next + lowBits(next, offsetBits)];
      lengthState = copyLengths[lengthState.next + lowBits(next >> offsetBits, lengthBits)];
      literalState =
        literalCounts[literalState.next + lowBits(next >> (offsetBits + lengthBits), literalState.nextBits)];
    }
    ensure(position === 0);
    this.literals.address = literal;
    this.literals.count = u32(literalsEnd - literal);
    return target;
  }
}
