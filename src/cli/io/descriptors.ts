// Reads and writes any open descriptor. Node's standard streams serve only terminals, pipes and stream sockets: on a
// file they overlook a short write, and on a kind of descriptor that they do not know they pass no bytes at all.

import * as fs from 'node:fs';
import { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { errorCode } from '../../node/system-errors.js';
import { PIECE_BYTES, SMALL_PIECE_BYTES } from './pieces.js';

export const [STDIN, STDOUT, STDERR] = [0, 1, 2];

/** A socket of packets drops whatever part of a packet does not fit in the reader's buffer. */
const PACKET_BYTES = 16 * PIECE_BYTES;
const RETRY_MS = 2;

const read = promisify(fs.read);
const write = promisify(fs.write);

export function standardStream(fd: number): Socket | undefined {
  const name = (['stdin', 'stdout', 'stderr'] as const)[fd];
  const stream: unknown = name && process[name];
  return stream instanceof Socket ? stream : undefined;
}

/** Whoever shares a descriptor may have made it non-blocking. */
async function whenReady<T>(transfer: () => Promise<T>): Promise<T> {
  for (;;) {
    try {
      return await transfer();
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN') throw error;
      await sleep(RETRY_MS);
    }
  }
}

/** Up to `count` bytes of a regular file, from an offset or from where the descriptor stands. */
export async function* readFile(fd: number, offset: number | null, count: number): AsyncGenerator<Uint8Array> {
  for (let done = 0; done < count;) {
    // The first piece is small, since it may be all that is wanted.
    const buffer = Buffer.allocUnsafe(Math.min(count - done, done === 0 ? SMALL_PIECE_BYTES : PIECE_BYTES));
    const { bytesRead } = await read(fd, buffer, 0, buffer.length, offset === null ? null : offset + done);
    if (bytesRead === 0) return;
    done += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}

/** Never reads ahead: a read left waiting on a FIFO would keep the process alive. */
export async function* readStream(fd: number): AsyncGenerator<Uint8Array> {
  const stream = standardStream(fd);
  if (stream) return yield* stream;
  const buffer = Buffer.allocUnsafe(fs.fstatSync(fd).isSocket() ? PACKET_BYTES : SMALL_PIECE_BYTES);
  for (;;) {
    const { bytesRead } = await whenReady(() => read(fd, buffer, 0, buffer.length, null));
    if (bytesRead === 0) return;
    if (bytesRead === PACKET_BYTES) throw new RangeError(`sent a packet of ${PACKET_BYTES} bytes or more`);
    yield Buffer.from(buffer.subarray(0, bytesRead));
  }
}

/** A function that writes all of a piece, or fails. */
export function writerTo(fd: number): (piece: Uint8Array) => Promise<void> {
  const stream = standardStream(fd);
  if (stream) {
    return (piece) => new Promise((done, fail) => stream.write(piece, (error) => (error ? fail(error) : done())));
  }
  // A socket of packets refuses a long one.
  const most = fs.fstatSync(fd).isSocket() ? SMALL_PIECE_BYTES : PIECE_BYTES;
  return async (piece) => {
    for (let done = 0; done < piece.length;) {
      const { bytesWritten } = await whenReady(() => write(fd, piece, done, Math.min(most, piece.length - done)));
      done += bytesWritten;
    }
  };
}

/** Where in its file an inherited descriptor stands. Only Linux tells. */
export function offsetOf(fd: number): number | undefined {
  try {
    const [, digits] = /^pos:\s*(\d+)$/m.exec(fs.readFileSync(`/proc/self/fdinfo/${fd}`, 'latin1')) ?? [];
    return digits === undefined ? undefined : Number(digits);
  } catch {
    return undefined;
  }
}

/** Whether this is a pipe whose other end is open here too. */
function isLoop(fd: number): boolean {
  const folder = '/proc/self/fd';
  if (!fs.existsSync(folder)) return false;
  const pipe = fs.readlinkSync(`${folder}/${fd}`);
  if (!pipe.startsWith('pipe:')) return false;
  const paths = fs.readdirSync(folder).map((name) => `${folder}/${name}`);
  const ends = paths.filter((path) => fs.existsSync(path) && fs.readlinkSync(path) === pipe);
  // The mode of each link tells which way its descriptor is open.
  return new Set(ends.map((path) => fs.lstatSync(path).mode)).size > 1;
}

/** Node takes the lowest free numbers for its own pipes and event queues, so a mistyped number is often open. */
export function checkInherited(fd: number): void {
  const hasKind = (fs.fstatSync(fd).mode & fs.constants.S_IFMT) !== 0;
  if (fd > STDERR && (!hasKind || isLoop(fd))) throw new Error('is not a descriptor that the command was given');
}
