// The indexes that queries run on: a holder's own, or a new one of just a range.
//
// A paged segment is loaded whole once the copies of its ranges have cost about as much as that does. So queries never
// take much over twice the time of the better choice, and a few short ones fetch only their pages.

import { buildIndex } from '../../api/build-index.js';
import { blockOf, type TextIndex } from '../../api/text-index.js';
import { checkLimit, GRAMMAR_LIMIT } from '../../base/limits.js';
import type { Range } from '../../base/types.js';
import { asVersion, type Version } from '../../grammar/version.js';
import { DamagedFile } from '../format/files.js';
import type { SegmentRow } from '../format/rows.js';
import { Tail } from '../format/tail.js';
import type { Loaded } from './cache.js';
import { type Files, type Holder, idOf, type Opened, textIdOf } from './files.js';
import { loadSegment } from './load-segment.js';
import { type DocumentReader, LONGEST_READ } from './reader.js';
import { GrammarText } from './text/grammar.js';
import type { PagedText } from './text/paged.js';
import type { SegmentText } from './text/text.js';

type Signal = AbortSignal | undefined;

// Costs are in the time that building takes for a byte of ordinary text.

const COPY_COST = 16_384;
const loadCost = ({ file, length }: SegmentRow): number => file.size + length / 32;

const build = (text: AsyncIterable<Uint8Array>, signal: Signal): Promise<TextIndex> =>
  buildIndex(text, { backend: 'grammar', keepText: false, signal });

export const textOfIndex = (index: TextIndex): GrammarText =>
  new GrammarText(asVersion(blockOf(index), 'a segment'), index.length);

/** Runs `use` on a new index, and disposes of that. */
export async function onCopy<T>(copy: Promise<TextIndex>, use: (index: TextIndex) => T | Promise<T>): Promise<T> {
  const index = await copy;
  try {
    return await use(index);
  } finally {
    index.dispose();
  }
}

/** A new index of a document's range. With `before`, the index holds that range of that document first. */
export function copyOf(
  document: DocumentReader,
  range: Range,
  before?: Range & { document: DocumentReader },
): Promise<TextIndex> {
  const length = (before ? before.end - before.start : 0) + range.end - range.start;
  checkLimit(length, { ...GRAMMAR_LIMIT, scope: 'for the range of one query' });
  async function* both(): AsyncGenerator<Uint8Array> {
    if (before) yield* before.document.chunks(before);
    yield* document.chunks(range);
  }
  return build(both(), document.signal);
}

/** The bytes of ranges of a holder, one after another. */
export async function* piecesOf(
  files: Files,
  holder: Holder,
  ranges: Range[],
  signal: Signal,
): AsyncGenerator<Uint8Array> {
  for (const { start, end } of ranges) {
    for (let from = start; from < end; from += LONGEST_READ) {
      yield files.withText(holder, signal, (text) =>
        text.extract({ start: from, end: Math.min(end, from + LONGEST_READ) }, signal),
      );
    }
  }
}

/** A new index of ranges of a holder, one after another. */
export function copyOfRanges(files: Files, holder: Holder, ranges: Range[], signal: Signal): Promise<TextIndex> {
  return build(piecesOf(files, holder, ranges, signal), signal);
}

/** An index of the caller's own, to edit and to dispose of. */
export async function loadHolder(files: Files, holder: Holder, signal: Signal): Promise<TextIndex> {
  if (holder instanceof Tail) return buildIndex(holder.text, { signal });
  const { file } = holder;
  const isOpen = files.holders.has(textIdOf(holder)) && !files.holders.has(file.name);
  const bytes = isOpen
    ? files.checked(file, await files.withText(holder, signal, (text) => (text as SegmentText).file(signal)))
    : await files.bytes(file, signal);
  return files.decoding(file.name, () => loadSegment(bytes, holder, signal));
}

function withIndex<T>(
  files: Files,
  holder: Holder,
  signal: Signal,
  use: (index: TextIndex) => T | Promise<T>,
): Promise<T> {
  async function load(unwanted: AbortSignal): Promise<Loaded<Opened>> {
    const index = await loadHolder(files, holder, unwanted);
    if (!(holder instanceof Tail)) files.holders.drop(textIdOf(holder));
    return { value: { text: textOfIndex(index), index }, bytes: index.byteLength, dispose: () => index.dispose() };
  }
  return files.holders.use(idOf(holder), load, ({ index }) => use(index as TextIndex), signal);
}

/** The paged segments that could not be loaded whole. Their sound pages still serve. */
const spoiled = /* @__PURE__ */ new WeakMap<Files, Set<string>>();

async function isWorthLoading(files: Files, segment: SegmentRow, bytes: number, signal: Signal): Promise<boolean> {
  if (spoiled.get(files)?.has(segment.file.name)) return false;
  if (bytes >= loadCost(segment)) return true;
  return files.withText(segment, signal, (text) => {
    if (!('spent' in text)) return true;
    const paged = text as PagedText;
    paged.spent += COPY_COST + bytes;
    return paged.spent >= loadCost(segment) && paged.directory.leafBytes <= files.holderBytes;
  });
}

const isAtHand = (files: Files, segment: SegmentRow): boolean =>
  segment.directoryBytes === 0 || files.holders.has(idOf(segment));

/** A segment's grammar, if that is worth loading for work that otherwise costs `bytes`. The caller frees it. */
export async function versionOf(
  { view: { files }, signal }: DocumentReader,
  holder: Holder,
  bytes: number,
): Promise<Version | undefined> {
  if (holder instanceof Tail) return undefined;
  if (!isAtHand(files, holder) && !(await isWorthLoading(files, holder, bytes, signal))) return undefined;
  return withIndex(files, holder, signal, (index) => asVersion(blockOf(index), 'a segment').again());
}

/**
 * Calls `use` with an index that has a range of a holder, and with the position in the holder where that index starts.
 * It must neither keep the index nor edit it. `bytes` is how much of the holder the caller may come to ask about.
 */
export function withRange<T>(
  { view: { files }, signal }: DocumentReader,
  holder: Holder,
  range: Range,
  use: (index: TextIndex, origin: number) => T | Promise<T>,
  bytes = range.end - range.start,
): Promise<T> {
  const onWhole = (): Promise<T> => withIndex(files, holder, signal, (index) => use(index, 0));
  if (holder instanceof Tail || isAtHand(files, holder)) return onWhole();
  return isWorthLoading(files, holder, bytes, signal).then(async (isWorth) => {
    try {
      if (isWorth) return await onWhole();
    } catch (error) {
      if (!(error instanceof DamagedFile) || error.file !== holder.file.name) throw error;
      spoiled.set(files, (spoiled.get(files) ?? new Set()).add(error.file));
    }
    return onCopy(copyOfRanges(files, holder, [range], signal), (index) => use(index, range.start));
  });
}
