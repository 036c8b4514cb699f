// Collections in a bucket, and the way of a part's files through it to a worker that cannot see their folder.

import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { s3Storage } from 'lzslice/s3';

/** A part's files are joined, and cut into objects of this size. So neither small nor huge files cost much. */
const CHUNK_BYTES = 8 * 1024 * 1024;

/** @param {string} location */
export const isBucket = (location) => location.startsWith('s3://');

/** @param {string} url */
function bucketAt(url) {
  const { env } = process;
  const storage = s3Storage(url, {
    accessKeyId: env.AWS_ACCESS_KEY_ID ?? '',
    secretAccessKey: env.AWS_SECRET_ACCESS_KEY ?? '',
    sessionToken: env.AWS_SESSION_TOKEN,
    region: env.AWS_REGION || env.AWS_DEFAULT_REGION,
    endpoint: env.AWS_ENDPOINT_URL_S3 || env.AWS_ENDPOINT_URL || undefined,
  });
  return /** @type {typeof storage & { conditional: import('lzslice/collection').ConditionalWriter }} */ (storage);
}

/**
 * What `openCollection` takes for a path or a URL.
 * @param {string} location
 */
export const locate = (location) => (isBucket(location) ? bucketAt(location) : location);

/**
 * @param {string} folder
 * @param {string[]} names
 * @param {string} place
 * @param {AbortSignal} signal
 * @returns {Promise<import('./queue.js').UploadedPart>}
 */
export async function upload(folder, names, place, signal) {
  const { conditional } = bucketAt(`${place}/input`);
  const files = names.map((name) => ({ name, length: 0 }));
  const chunk = Buffer.alloc(CHUNK_BYTES);
  let [filled, count] = [0, 0];
  async function flush() {
    await conditional.write(`${count++}`, chunk.subarray(0, filled), { signal });
    filled = 0;
  }
  for (const file of files) {
    for await (const piece of createReadStream(join(folder, file.name), { signal })) {
      file.length += piece.length;
      for (let offset = 0; offset < piece.length;) {
        const copied = piece.copy(chunk, filled, offset);
        offset += copied;
        filled += copied;
        if (filled === CHUNK_BYTES) await flush();
      }
    }
  }
  if (filled > 0) await flush();
  return { place, files };
}

/**
 * The documents of a part. Each source must be read to its end before the next, as `add` does.
 * @param {import('./queue.js').UploadedPart} part
 */
export function* download({ place, files }) {
  const storage = bucketAt(`${place}/input`);
  /** @type {Uint8Array | undefined} */
  let unread;
  let count = 0;
  /** @param {number} length */
  async function* take(length) {
    for (let left = length; left > 0;) {
      if (!unread?.length) unread = await storage.read(`${count++}`, {});
      if (!unread) throw new Error(`the files of ${place} are no longer there`);
      const piece = unread.subarray(0, left);
      unread = unread.subarray(piece.length);
      left -= piece.length;
      yield piece;
    }
  }
  for (const { name, length } of files) yield { name, source: take(length) };
}

/**
 * Deletes a part's files, and all that workers have built of them.
 * @param {string} place
 */
export async function deletePart(place) {
  for (const { conditional } of [bucketAt(`${place}/input`), bucketAt(place)]) {
    const names = await conditional.list({});
    while (names.length > 0) await conditional.remove(names.splice(0, 1000), {});
  }
}
