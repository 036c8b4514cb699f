// A file's mode and modification time, as they stand in its document's metadata.

import type { Metadata } from '../../collection.js';
import type { Attributes } from '../io/output-file.js';
import type { Original } from '../io/permissions.js';

const MODE = /^[0-7]{3,4}$/;
const TIME = /^((?:\d{4}|[+-]\d{6})-\d\d-\d\dT\d\d:\d\d:\d\d)(\.\d+)?Z$/;
const NANOSECONDS = 10n ** 9n;

/** In ISO 8601, with no more digits than it needs. Some file systems hold times that are past any date. */
function formatTime(nanoseconds: bigint): Metadata {
  const fraction = ((nanoseconds % NANOSECONDS) + NANOSECONDS) % NANOSECONDS;
  const date = new Date(1000 * Number((nanoseconds - fraction) / NANOSECONDS));
  if (Number.isNaN(date.getTime())) return {};
  const decimals = `.${String(fraction).padStart(9, '0')}`.replace(/\.?0*$/, '');
  return { mtime: date.toISOString().replace('.000', decimals) };
}

/** Only a file has any: the mode and time of a pipe say nothing of its data. */
export function metadataOf({ stats, isNameless }: Original): Metadata | undefined {
  if (!stats.isFile() || isNameless) return undefined;
  return { mode: (stats.mode & 0o7777n).toString(8).padStart(4, '0'), ...formatTime(stats.mtimeNs) };
}

/** For a document that is about to grow. Gives nothing if there is no time to bring up to date. */
export function touched(metadata: Metadata | undefined): Metadata | undefined {
  return TIME.test(metadata?.mtime ?? '') ? { ...metadata, mtime: new Date().toISOString() } : undefined;
}

/** Without the set-id and sticky bits. A value of another form is some other program's, and is passed over. */
export function attributesOf({ mode = '', mtime = '' }: Metadata = {}): Attributes {
  const [, whole, fraction = ''] = TIME.exec(mtime) ?? [];
  const seconds = Date.parse(`${whole}Z`) / 1000 + Number(fraction);
  return {
    mode: MODE.test(mode) ? Number.parseInt(mode, 8) & 0o777 : undefined,
    modified: whole === undefined || Number.isNaN(seconds) ? undefined : seconds,
  };
}
