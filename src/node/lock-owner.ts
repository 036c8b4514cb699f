// The name under which a thread holds a lock, from which others can tell whether it still lives.

import { createHash, randomBytes } from 'node:crypto';
import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { attempt, errorCode, unless } from './system-errors.js';

/** `place-process-thread-birth-random`. Process ids mean the same within one place. Only Linux has a thread and birth. */
const OWNER = /^([0-9a-f]{16})-(\d+)-(\d*)-(\d*)-[0-9a-f]{16}$/;

/** Positions in /proc's `stat`, counted from the field after the command's name. */
const STAT = { state: 0, startTime: 19 };

/** This machine since its boot, and this container. */
function thisPlace(): string {
  const boot = attempt(() => readFileSync('/proc/sys/kernel/random/boot_id', 'latin1'));
  const container = attempt(() => readlinkSync('/proc/self/ns/pid'));
  return createHash('sha256').update([hostname(), boot, container].join('\n')).digest('hex').slice(0, 16);
}

/** When a thread started, which tells it from a later one with its id. Empty if it has ended, and none if it is unseen. */
function birthOf(pid: number, thread: string): string | undefined {
  const stat = unless(['ENOENT', 'ESRCH'], () => readFileSync(`/proc/${pid}/task/${thread}/stat`, 'latin1'));
  const fields = stat?.slice(stat.lastIndexOf(')') + 2).split(' ');
  return fields?.[STAT.state] === 'Z' ? '' : fields?.[STAT.startTime];
}

function describeThisThread(): string {
  const thread = attempt(() => readlinkSync('/proc/thread-self').replace(/.*\//, ''));
  const birth = thread && attempt(() => birthOf(process.pid, thread));
  return [thisPlace(), process.pid, thread, birth].join('-');
}

/** What all of this thread's names start with. Finding it costs as much as taking a lock. */
let thisThread: string | undefined;

/** A name that is never used twice. */
export function newOwner(): string {
  thisThread ??= describeThisThread();
  return `${thisThread}-${randomBytes(8).toString('hex')}`;
}

/** `undefined` where this process cannot tell, as for an owner on another machine. */
export function isAlive(owner: string): boolean | undefined {
  const [, place, pid, thread = '', birth] = OWNER.exec(owner) ?? [];
  if (place !== thisPlace()) return undefined;
  let isForeign = false;
  try {
    process.kill(Number(pid), 0);
  } catch (error) {
    if (errorCode(error) === 'ESRCH') return false;
    isForeign = true;
  }
  if (!birth) return undefined;
  return attempt(() => {
    const found = birthOf(Number(pid), thread);
    // /proc may hide the processes of other users.
    return found === undefined && isForeign ? undefined : found === birth;
  });
}

export function isOwner(name: string): boolean {
  return OWNER.test(name);
}

export function describeOwner(owner: string): string {
  const [, place, pid] = OWNER.exec(owner) ?? [];
  return place === thisPlace() ? `process ${pid}` : 'a process on another machine or in another container';
}
