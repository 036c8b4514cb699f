// Who may read a new file: nobody who could not read all that it was made from.

import { type BigIntStats, fchmodSync, fchownSync, fstatSync, statSync } from 'node:fs';
import { ifPermitted } from '../../node/system-errors.js';
import { bytesOf } from './names.js';

/** A file or folder whose content a command reads. */
export interface Original {
  name: string;
  stats: BigIntStats;
  /** As the file in which a shell keeps a here-document. Nobody chose its mode. */
  isNameless?: boolean;
}

const OWNER = 0o700;
const GROUP = 0o070;
const OTHERS = 0o007;
const READ = 0o444;

/** Follows links. Inode numbers may need more bits than a number has. */
export function statOf(path: string): BigIntStats | undefined {
  return statSync(bytesOf(path), { bigint: true, throwIfNoEntry: false });
}

export function isSameFile(a: BigIntStats, b: BigIntStats): boolean {
  return a.dev === b.dev && a.ino === b.ino;
}

/** The mode of a pipe or a terminal says nothing of the data that passes through it. */
export function holdsData(stats: BigIntStats): boolean {
  return stats.isFile() || stats.isBlockDevice() || stats.isDirectory();
}

function grants({ mode }: BigIntStats, readers: number): boolean {
  return (Number(mode) & readers & READ) === (readers & READ);
}

function isRestricted({ stats, isNameless }: Original): boolean {
  return holdsData(stats) && !isNameless && !grants(stats, GROUP | OTHERS);
}

/** The permission bits that a file of the group `gid` may have. Without a group, those that suit any. */
export function allowedMode(originals: readonly Original[], gid?: bigint): number {
  let allowed = OWNER | GROUP | OTHERS;
  for (const { stats } of originals.filter(isRestricted)) {
    // In another group, each of the two classes may hold members of both of the original's.
    for (const readers of [GROUP, OTHERS]) if (stats.gid !== gid || !grants(stats, readers)) allowed &= ~readers;
  }
  return allowed;
}

/** The mode to create a file with, before its group is settled. */
export function initialMode(originals: readonly Original[], replaced: BigIntStats | undefined): number {
  return 0o666 & (replaced ? OWNER : allowedMode(originals));
}

/** Lets in the group that may read the originals, if there is one. */
export function shareAsOriginals(fd: number, originals: readonly Original[]): void {
  const gid = originals.find(isRestricted)?.stats.gid;
  if (gid === undefined || allowedMode(originals, gid) === OWNER) return;
  ifPermitted(() => fchownSync(fd, -1, Number(gid)));
  const allowed = allowedMode(originals, fstatSync(fd, { bigint: true }).gid);
  ifPermitted(() => fchmodSync(fd, 0o666 & ~process.umask() & allowed));
}

/** Gives a file the owner, group and mode of the one that it replaces. Returns whether it has that owner and group. */
export function takeOver(fd: number, replaced: Original, originals: readonly Original[]): boolean {
  const { uid, gid, mode } = replaced.stats;
  ifPermitted(() => fchownSync(fd, -1, Number(gid)));
  const allowed = allowedMode([replaced, ...originals], fstatSync(fd, { bigint: true }).gid);
  ifPermitted(() => fchmodSync(fd, Number(mode) & allowed));
  ifPermitted(() => fchownSync(fd, Number(uid), -1));
  const now = fstatSync(fd, { bigint: true });
  return now.uid === uid && now.gid === gid;
}
