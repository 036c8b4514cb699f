// Whether an argument stands for a file or for a collection.

import { attempt } from '../node/system-errors.js';
import { EXIT, Failure } from './failure.js';
import { isStandardInput } from './io/input.js';
import { statOf } from './io/permissions.js';
import { isUrl } from './io/urls.js';
import type { SourceFlags } from './options.js';

function isFolder(path: string): boolean {
  // If that cannot be told, opening it will name the cause.
  return !isStandardInput(path) && attempt(() => statOf(path)?.isDirectory()) === true;
}

/** For `index` and `append`, whose user may be looking for `add`. */
export function refuseFolder(file: string): void {
  if (!isFolder(file)) return;
  throw new Failure(`${file}: is a folder, expected a file; lzslice add puts files and folders in a collection`);
}

/** Whether to open it as one, which may still fail. */
export function isCollection(file: string, { document }: SourceFlags = {}): boolean {
  if (!isStandardInput(file)) return document !== undefined || isUrl(file) || isFolder(file);
  if (document !== undefined) throw new Failure('--document needs a collection to be named', EXIT.usage);
  return false;
}
