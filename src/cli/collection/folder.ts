// The folder of a collection that is about to be written to.

import { chmodSync, mkdirSync, statSync } from 'node:fs';
import { errorCode } from '../../node/system-errors.js';
import { blame, Failure } from '../failure.js';
import { expectText } from '../io/links.js';
import { note } from '../io/messages.js';
import { allowedMode, type Original } from '../io/permissions.js';
import { isBucket, isUrl } from '../io/urls.js';

export function refuseUrl(where: string): void {
  if (isUrl(where) && !isBucket(where)) throw new Failure(`${where}: a collection behind a URL can only be read`);
}

/** Returns whether it is new. A bucket needs none. */
export function makeFolder(where: string): boolean {
  refuseUrl(where);
  if (isBucket(where)) return false;
  try {
    const exists = statSync(expectText(where), { throwIfNoEntry: false });
    return !exists && mkdirSync(where, { recursive: true }) !== undefined;
  } catch (error) {
    throw blame(where, error);
  }
}

/** Closes the collection to whoever may not read an original, with a note unless it is new. */
export async function restrict(where: string, original: Original, isNew: boolean): Promise<void> {
  if (isBucket(where) || allowedMode([original]) === 0o777) return;
  const { mode, gid } = statSync(where, { bigint: true });
  const denied = Number(mode) & 0o777 & ~allowedMode([original], gid);
  if (denied === 0) return;
  try {
    chmodSync(where, Number(mode) & 0o7777 & ~denied);
  } catch (error) {
    if (errorCode(error) !== 'EPERM') throw error;
    throw new Failure(`${where}: is open to users who may not read ${original.name}, and only its owner can close it`);
  }
  if (!isNew) await note(where, `is now closed to those who may not read ${original.name}`);
}
