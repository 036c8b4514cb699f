// Chooses how a storage's commits are made, and makes a collection's first.

import { LzsliceError } from '../../base/errors.js';
import { newManifest, writeManifest } from '../format/encode/manifest.js';
import { isDataFile } from '../format/encode/names.js';
import { MANIFEST } from '../format/files.js';
import type { Manifest } from '../format/manifest.js';
import type { Files } from '../read/files.js';
import type { View } from '../read/view.js';
import type { ConditionalWriter } from '../types.js';
import { ConditionalCommitter, neverAccepted } from './conditional/committer.js';
import { ledgerOf } from './conditional/ledger.js';
import { checkConditions, isProbe } from './conditional/probe.js';
import { isMarker } from './leftovers.js';
import { LockedCommitter, withWriter } from './locked.js';
import type { Committer, Locking } from './transaction.js';

/** S3 may refuse both of two writes that meet, so a refusal does not say that there is a collection. */
const MAX_CREATIONS = 5;

const conditionalOf = ({ storage }: Files): ConditionalWriter | undefined =>
  storage.lock ? undefined : storage.conditional;

export function committerOf(view: View): Committer {
  const writer = conditionalOf(view.files);
  return writer ? new ConditionalCommitter(view, writer) : new LockedCommitter(view);
}

const foreign = (names: string[]): string[] =>
  names.filter((name) => !/^(\.|lost\+found$)/.test(name) && !isMarker(name) && !isProbe(name));

function refuseOthers(files: Files, names: string[]): void {
  // A new manifest would have these deleted as leftovers.
  if (names.some(isDataFile)) throw files.damaged(MANIFEST, 'is missing, though other files of it are there');
  if (names.length > 0) {
    throw new LzsliceError('INVALID_INPUT', `cannot make a collection${files.at}: the folder holds other files`);
  }
}

async function createWithoutLock(files: Files, writer: ConditionalWriter, { signal }: Locking): Promise<Manifest> {
  const names = foreign(await writer.list({ signal }));
  let found = names.length > 0 && (await files.manifest(signal));
  if (found) return found;
  if (names.includes(MANIFEST)) {
    throw new LzsliceError('UNAVAILABLE', `the store${files.at} lists a manifest, and does not serve it`);
  }
  refuseOthers(files, names);
  await checkConditions(files, writer, signal);
  const manifest = await writeManifest({ ...newManifest(), ledger: ledgerOf(undefined) });
  for (let tries = 0; !found; tries++) {
    if (tries === MAX_CREATIONS) throw neverAccepted(files);
    const tag = await writer.replace(MANIFEST, manifest.bytes, undefined, { signal });
    found = tag === undefined ? await files.manifest(signal) : { ...manifest, tag };
  }
  return found;
}

/** An empty collection, or the one that another writer has just made. */
export function create(files: Files, locking: Locking): Promise<Manifest> {
  const conditional = conditionalOf(files);
  if (conditional) return createWithoutLock(files, conditional, locking);
  return withWriter(files, locking, async (writer) => {
    const existing = await files.manifest(locking.signal);
    if (existing) return existing;
    refuseOthers(files, foreign(await writer.list()));
    const manifest = await writeManifest(newManifest());
    await writer.write(MANIFEST, manifest.bytes);
    return manifest;
  });
}
