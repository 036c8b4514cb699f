// Turns a location into a storage.

import { describe, LzsliceError, typeTag } from '../../base/errors.js';
import { fileStorage, HAS_FILES } from '../node.js';
import type { Location, Storage } from '../types.js';
import { httpStorage } from './http.js';

export function storageAt(where: Location): Storage {
  if (typeof where === 'string' || typeTag(where) === 'URL') {
    const text = String(where);
    if (/^file:\/\//i.test(text)) return fileStorage(new URL(text));
    if (/^https?:\/\//i.test(text)) return httpStorage(text);
    if (!/^[a-z][a-z\d+.-]+:\/\//i.test(text)) return HAS_FILES ? fileStorage(text) : httpStorage(text);
    const scheme = text.slice(0, text.indexOf(':'));
    const advice = /^s3$/i.test(scheme) ? "s3Storage(url, options) from 'lzslice/s3'" : 'a Storage of your own';
    throw new LzsliceError('UNSUPPORTED', `no storage is built in for ${scheme}: URLs; pass ${advice}`);
  }
  if (typeof (where as Storage | undefined)?.read === 'function') return where as Storage;
  throw new LzsliceError(
    'INVALID_INPUT',
    `a collection's place must be a path, a URL or a Storage, found ${describe(where)}`,
  );
}
