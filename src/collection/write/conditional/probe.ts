// Finds out whether a store honours the conditions of writes. One that ignores them would let writers undo each other's
// commits in silence. The trials use a file of their own, so that they cannot harm the collection.

import { LzsliceError } from '../../../base/errors.js';
import { newName } from '../../format/encode/names.js';
import type { Files } from '../../read/files.js';
import type { ConditionalWriter } from '../../types.js';
import { currentHour } from './ledger.js';

const trusted = /* @__PURE__ */ new WeakSet<ConditionalWriter>();

export const isProbe = (name: string): boolean => /^[0-9a-f]{16,22}\.probe$/.test(name);

/** What is wrong with the store, if anything. It goes by what is read, since a write that has landed may seem refused. */
async function faultOf(writer: ConditionalWriter, name: string, signal: AbortSignal | undefined): Promise<string> {
  const tryWriting = async (byte: number, tag: string | undefined) => {
    await writer.replace(name, Uint8Array.of(byte), tag, { signal });
    const file = await writer.read(name, { signal });
    return { hasLanded: file?.bytes[0] === byte, tag: file?.tag };
  };
  const { tag } = await tryWriting(1, undefined);
  if (!tag) return 'gives no tag for a file that was just written';
  if (!(await tryWriting(2, tag)).hasLanded) return 'refuses a write whose condition holds';
  const ignores = (await tryWriting(3, tag)).hasLanded || (await tryWriting(4, undefined)).hasLanded;
  return ignores ? 'ignores the conditions of writes' : '';
}

/**
 * Throws UNSUPPORTED for a store that cannot be trusted. With the tag of another file it takes one request, unless the
 * store accepts that tag for a missing file, as some sound ones do.
 */
export async function checkConditions(
  files: Files,
  writer: ConditionalWriter,
  signal: AbortSignal | undefined,
  otherTag?: string,
): Promise<void> {
  if (trusted.has(writer)) return;
  const name = newName('probe', currentHour());
  // S3 may answer with 403 for a missing key, which says nothing about the condition.
  const isRefused = (tag: string): Promise<boolean> =>
    writer.replace(name, Uint8Array.of(0), tag, { signal }).then(
      (written) => written === undefined,
      (error) => (error?.status === 403 ? false : Promise.reject(error)),
    );
  if (otherTag === undefined || !(await isRefused(otherTag))) {
    const fault = await faultOf(writer, name, signal).finally(() => writer.remove([name], {}).catch(() => {}));
    if (fault) throw untrusted(files, fault);
  }
  trusted.add(writer);
}

export function untrusted(files: Files, fault: string): LzsliceError {
  return new LzsliceError('UNSUPPORTED', `cannot write safely to the collection${files.at}: its store ${fault}`);
}
