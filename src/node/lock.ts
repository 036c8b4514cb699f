// A lock between processes that outlives no holder. Node has no flock, so it is made of renames in a folder:
//
//   LOCK/OWNER/OWNER/   a contender's bid
//   LOCK/held/OWNER/    the holder's own folder
//   LOCK/OWNER/         the folder of a holder that was evicted, until the next one finds it
//
// Renaming a bid to `held` works only while `held` is absent or empty, so exactly one contender wins. A dead holder is
// evicted by its own name, which nobody uses again, so a slow contender cannot evict the next holder by mistake.
// A holder that makes its changes by renames from its own folder can change nothing once it has been evicted.
//
// Contenders poll. Each bid changes the time of LOCK, from which a holder learns that it should let another have a turn.
// The calls are synchronous, since they touch only names, and handing one to a thread costs more than the call.

import {
  accessSync,
  constants,
  mkdirSync,
  readdirSync,
  renameSync,
  rmdirSync,
  rmSync,
  type Stats,
  statSync,
  utimesSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { LzsliceError } from '../base/errors.js';
import { describeOwner, isAlive, isOwner, newOwner } from './lock-owner.js';
import { shareFolder } from './sharing.js';
import { attempt, errorCode, excuse, unless } from './system-errors.js';

/** An owner whose process cannot be seen counts as dead after this many milliseconds without a heartbeat. */
const LEASE = 30_000;
const HEARTBEAT = 2_000;

/** The milliseconds between a contender's bids. A holder that makes way does so for longer. */
const POLL = { least: 25, most: 75 };
const MAKE_WAY = POLL.most + POLL.least;

/** After so many bids in a row that found no holder and still failed, something other than a contender is in the way. */
const MAX_FAILED_BIDS = 200;

export interface LockOptions {
  /** Milliseconds to wait for another holder before LOCKED. */
  wait: number;
  signal?: AbortSignal | undefined;
  /** The caller's last hold on this lock. If another writer asked for it then, that one goes first. */
  previous?: Lock | undefined;
}

export interface Lock {
  /** For the holder's temporary files. It is deleted with the lock, also after a kill. */
  readonly folder: string;
  /** Whether this is the first holder to find that a writer before it has died. */
  readonly recovered: boolean;
  /** Until when, after the release, its holder should leave the lock to others. */
  makesWayUntil: number;
  /** Throws LOCKED if the holder was taken for dead and evicted. */
  check(): void;
  /** Never throws. */
  release(): void;
}

function timeOf(path: string): number | undefined {
  return statSync(path, { throwIfNoEntry: false })?.mtimeMs;
}

/** Changes a folder's time by the file system's clock, which all machines share. */
function touch(folder: string): void {
  unless(['EEXIST'], () => mkdirSync(join(folder, '.beat')));
  rmdirSync(join(folder, '.beat'));
}

function removeTree(path: string): void {
  rmSync(path, { recursive: true, force: true, maxRetries: 3 });
}

function isDead(parent: string, owner: string, now: number): boolean {
  const alive = isAlive(owner);
  return alive === undefined ? now - (timeOf(join(parent, owner)) ?? now) > LEASE : !alive;
}

/** Deletes what dead writers have left, and returns whether there was any. `folder` is new, and so tells the time. */
function clearDead(path: string, folder: string): boolean {
  const others = (attempt(() => readdirSync(path)) ?? []).filter(isOwner);
  const dead = others.filter((other) => attempt(() => isDead(path, other, statSync(folder).mtimeMs)));
  for (const other of dead) attempt(() => removeTree(join(path, other)));
  return dead.length > 0;
}

function hold(path: string, what: string, owner: string): Lock {
  const folder = join(path, 'held', owner);
  const recovered = clearDead(path, folder);
  // Against this time any bid shows, however coarse the file system's clock is.
  attempt(() => utimesSync(path, 0, 0));
  const heartbeat = setInterval(() => attempt(() => touch(folder)), HEARTBEAT).unref();
  const lock: Lock = {
    folder,
    recovered,
    makesWayUntil: 0,
    check() {
      if (timeOf(folder) !== undefined) return;
      throw new LzsliceError('LOCKED', `another writer took over ${what}, as this one seemed to have died`);
    },
    release() {
      clearInterval(heartbeat);
      if (attempt(() => timeOf(path))) lock.makesWayUntil = performance.now() + MAKE_WAY;
      try {
        rmdirSync(folder);
      } catch {
        attempt(() => removeTree(folder));
      }
      for (const parent of [dirname(folder), path]) attempt(() => rmdirSync(parent));
    },
  };
  return lock;
}

/** Returns the holder if it lives, and otherwise clears the way for the next bid. */
function evictDead(path: string, now: number): string | undefined {
  const held = join(path, 'held');
  for (const holder of readdirSync(held)) {
    if (!isOwner(holder)) removeTree(join(held, holder));
    else if (isDead(held, holder, now)) renameSync(join(held, holder), join(path, holder));
    else return holder;
  }
  // Windows does not rename onto an empty folder.
  rmdirSync(held);
  return undefined;
}

/** Bids once. Returns the holder, which is `owner` on success, or `undefined` if it is worth bidding again at once. */
function bid(path: string, owner: string, outer: Stats): string | undefined {
  const [held, mine] = [join(path, 'held'), join(path, owner)];
  function makeFolder(folder: string): void {
    mkdirSync(folder);
    shareFolder(folder, outer);
  }
  let hasWon = false;
  try {
    unless(['EEXIST'], () => makeFolder(path));
    makeFolder(mine);
    makeFolder(join(mine, owner));
    try {
      renameSync(mine, held);
    } catch (error) {
      if (errorCode(error) !== 'EPERM' || timeOf(held) === undefined) excuse(['ENOTEMPTY', 'EEXIST'], error);
      return evictDead(path, statSync(mine).mtimeMs);
    }
    hasWon = true;
    return owner;
  } catch (error) {
    // Another contender has overtaken this one.
    return excuse(['ENOENT', 'ENOTEMPTY', 'EEXIST'], error);
  } finally {
    if (!hasWon) {
      attempt(() => removeTree(mine));
      attempt(() => rmdirSync(path));
    }
  }
}

/** The live holder of a lock that is closed to this user, as that of an earlier release may be. */
function closedHolder(path: string): string | undefined {
  const held = join(path, 'held');
  return attempt(() => readdirSync(held).find((holder) => isOwner(holder) && !isDead(held, holder, Date.now())));
}

/** Takes the lock at `path`, a folder that exists only while it is in use. `what` is what a message says is locked. */
export async function takeLock(path: string, what: string, { wait, signal, previous }: LockOptions): Promise<Lock> {
  const deadline = performance.now() + wait;
  if (previous && previous.makesWayUntil > performance.now()) await sleep(previous.makesWayUntil - performance.now());
  let obstacle = `no folder can be made in ${path}`;
  for (let failed = 0; failed < MAX_FAILED_BIDS;) {
    signal?.throwIfAborted();
    const owner = newOwner();
    let holder: string | undefined;
    try {
      holder = bid(path, owner, statSync(dirname(path)));
    } catch (error) {
      excuse(['EACCES'], error);
      accessSync(dirname(path), constants.W_OK);
      obstacle = `${path} belongs to another user, who must delete it if no writer is at work`;
      holder = closedHolder(path);
      // Its maker may be just about to share it.
      if (holder === undefined) await sleep(1);
    }
    if (holder === owner) return hold(path, what, owner);
    failed = holder === undefined ? failed + 1 : 0;
    if (holder === undefined) continue;
    if (performance.now() >= deadline) {
      throw new LzsliceError('LOCKED', `${what} is being written by ${describeOwner(holder)}`);
    }
    await sleep(POLL.least + (POLL.most - POLL.least) * Math.random());
  }
  throw new LzsliceError('LOCKED', `cannot lock ${what}: ${obstacle}`);
}
