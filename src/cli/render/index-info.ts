// What a saved index holds, and where its bytes go.

import { blockOf, type TextIndex } from '../../api/text-index.js';
import { SAVED_INDEX } from '../../format/envelope.js';
import { type SavedHeader, savedSize } from '../../format/saved-header.js';
import { sizesOf } from '../../grammar/sizes.js';
import { fieldLines } from './fields.js';
import { formatExactSize, formatNumber } from './numbers.js';

/** Bytes by name. */
type Parts = Record<string, number>;

export interface IndexInfo extends Pick<SavedHeader, 'backend' | 'length' | 'keepsText' | 'version'> {
  savedBytes: number;
  byteLength: number;
  /** Of a grammar. */
  leaves?: number;
  rules?: number;
  savedParts: Parts;
  memoryParts: Parts;
}

const LABELS: Record<string, string> = { leafTable: 'table of leaves', text: 'kept text' };

/** The parts then add up to `total`. */
function completed(parts: Parts, total: number): Parts {
  return { ...parts, headers: Object.values(parts).reduce((rest, bytes) => rest - bytes, total) };
}

export function indexInfo(header: SavedHeader, index: TextIndex): IndexInfo {
  const { backend, length, keepsText, version, structureBytes } = header;
  const [savedBytes, { byteLength }] = [savedSize(header), index];
  const grammar = backend === 'grammar' ? sizesOf(blockOf(index)) : undefined;
  const flat = { structure: structureBytes };
  const text = keepsText ? length : 0;
  return {
    backend,
    length,
    keepsText,
    savedBytes,
    byteLength,
    version,
    leaves: grammar?.leafCount,
    rules: grammar?.ruleCount,
    savedParts: completed({ ...(grammar?.saved ?? flat), text }, savedBytes),
    memoryParts: completed({ ...(grammar?.memory ?? flat), text }, byteLength),
  };
}

function totalLines(label: string, total: number, parts: Parts): [string, string][] {
  const shown = Object.entries(parts).filter(([, bytes]) => bytes > 0);
  const share = (bytes: number): string => `${((100 * bytes) / total).toFixed(1)}%`.padStart(6);
  return [
    [label, formatExactSize(total)],
    ...shown.map(([name, bytes]): [string, string] => [
      `  ${LABELS[name] ?? name}`,
      `${share(bytes)}  ${formatExactSize(bytes)}`,
    ]),
  ];
}

export function indexInfoLines(info: IndexInfo): string[] {
  const { backend, version, leaves, rules } = info;
  const isOld = backend === 'grammar' && version < SAVED_INDEX.version;
  const fields: [string, string][] = [
    ['backend', backend],
    ['text', formatExactSize(info.length)],
    ['text kept', info.keepsText ? 'yes' : 'no'],
    [
      'format',
      `${version}${isOld ? '; appending to it, even nothing, rewrites it in the smaller current format' : ''}`,
    ],
  ];
  if (leaves !== undefined && rules !== undefined)
    fields.push(['leaves', formatNumber(leaves)], ['rules', formatNumber(rules)]);
  return fieldLines([
    ...fields,
    ...totalLines('saved', info.savedBytes, info.savedParts),
    ...totalLines('in memory', info.byteLength, info.memoryParts),
  ]);
}
