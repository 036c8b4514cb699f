// What one user makes in a folder stays usable by the folder's other users, whatever that user's id and umask.

import { closeSync, constants, fchmodSync, fchownSync, fstatSync, openSync, type Stats } from 'node:fs';
import { ifPermitted } from './system-errors.js';

const GROUP = 0o070;
const OTHERS = 0o007;
const WRITE = 0o222;
const STICKY = 0o1000;

/** All the bits of the classes that may replace each other's files in a folder. */
function fellowWriters({ mode }: Stats): number {
  if (mode & STICKY) return 0;
  return (mode & GROUP & WRITE ? GROUP : 0) | (mode & OTHERS & WRITE ? OTHERS : 0);
}

/** Gives it the folder's group and owner, as far as this user may, and those of `bits` that the folder has. */
function share(fd: number, folder: Stats, bits: number): void {
  let own = fstatSync(fd);
  if (own.gid !== folder.gid) {
    ifPermitted(() => fchownSync(fd, -1, folder.gid));
    own = fstatSync(fd);
  }
  // To the folder, the members of any other group are just others.
  const allowed = own.gid === folder.gid ? folder.mode : (folder.mode & ~GROUP) | ((folder.mode & OTHERS) << 3);
  if (bits & allowed & ~own.mode) ifPermitted(() => fchmodSync(fd, (own.mode & 0o7777) | (bits & allowed)));
  if (own.uid !== folder.uid) ifPermitted(() => fchownSync(fd, folder.uid, -1));
}

/** Lets those read a new file who may write to its folder, or may read `sibling`, an older file there. */
export function shareFile(fd: number, folder: Stats, sibling: Stats | undefined): void {
  share(fd, folder, 0o444 & (fellowWriters(folder) | (sibling?.mode ?? 0)));
}

/** Lets those change a new folder who may change `outer`, which it lies in or below. */
export function shareFolder(path: string, outer: Stats): void {
  const bits = fellowWriters(outer);
  if (!process.geteuid || (bits === 0 && outer.uid === process.geteuid())) return;
  // Another user may have put a link in its place.
  const fd = openSync(path, constants.O_RDONLY | constants.O_DIRECTORY | constants.O_NOFOLLOW);
  try {
    share(fd, outer, bits);
  } finally {
    closeSync(fd);
  }
}
