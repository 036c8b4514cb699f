// Turns a grammar into the pages of a paged segment, and back. assembly/backends/grammar/paged has the kernels.

import { PagerField, SpliceField } from 'bridge:kernels';
import { GROUP_LEAVES, PAGE_LEAVES } from 'bridge:segment-reader';
import type { Work } from '../task/work.js';
import { type BytesHandle, bytesOf, copyOf, workspaces } from '../wasm/kernels.js';
import type { Job } from '../wasm/residence.js';
import { sealFullChunks } from './seal.js';
import { making, Version } from './version.js';
import { readGrammar } from './workspace.js';

/** A page that zstd leaves above this part of its size has nothing to lose by being cut up, and is then quicker to fetch. */
const INCOMPRESSIBLE = 3 / 4;

/** A page of so many leaves. */
export interface LeafBytes {
  bytes: Uint8Array;
  count: number;
}

/** The pages of a text, compressed. */
export interface Pages {
  leafBytes: number;
  /** The leaves of the text, where copies in a row count as one. Loading takes time in proportion. */
  items: number;
  leaves: LeafBytes[];
  spans: { bytes: Uint8Array; length: number; lineEnds: number }[];
}

/** The pages of a text, decompressed and checked as they are asked for. */
export interface PlainPages {
  leafBytes: number;
  leaves: Iterable<LeafBytes>;
  spans: Iterable<Uint8Array>;
  /** Is told the items so far, and throws if they are too many. */
  checkItems(items: number): void;
}

/** Gives nothing if the text, which is not empty, has more than `maxItems`. */
export function writePages(version: Version, maxItems: number): Work<Pages | undefined> {
  return readGrammar(version, false, function* (machine, index) {
    const pager = machine.exports.pagerOpen(index);
    const field = (number: number): number => machine.word(pager, number);
    const page = (): Uint8Array => copyOf(machine, field(PagerField.page) as BytesHandle);
    const spans: Pages['spans'] = [];
    let items = 0;
    for (let start = 0; start < version.length; start = field(PagerField.position)) {
      machine.exports.pagerWriteSpans(pager);
      spans.push({ bytes: page(), length: field(PagerField.position) - start, lineEnds: field(PagerField.lineEnds) });
      items += field(PagerField.items);
      if (items > maxItems) return undefined;
      yield 0;
    }
    const leaves: LeafBytes[] = [];
    function* writeLeaves(start: number, end: number, step: number): Work<void> {
      for (let first = start; first < end; first += step) {
        const count = Math.min(step, end - first);
        const plainBytes = machine.exports.pagerWriteLeaves(pager, first, count);
        const bytes = page();
        yield 0;
        if (count <= GROUP_LEAVES || bytes.length <= INCOMPRESSIBLE * plainBytes) leaves.push({ bytes, count });
        else yield* writeLeaves(first, first + count, GROUP_LEAVES);
      }
    }
    yield* writeLeaves(0, field(PagerField.leafCount), PAGE_LEAVES);
    return { leafBytes: field(PagerField.leafBytes), items, leaves, spans };
  });
}

function* addPages(version: Version, pages: PlainPages): Work<void> {
  const { store } = version;
  yield* store.layOut(pages.leafBytes);
  for (const { bytes, count } of pages.leaves) {
    const add: Job<void> = (machine, index) => machine.exports.grammarAddPage(index, bytesOf(machine, bytes), count);
    yield* store.write(add, bytes.length);
    yield* sealFullChunks(store);
    yield 0;
  }
  let items = 0;
  for (const page of pages.spans) {
    const add: Job<number> = (machine, index) => {
      const kernels = machine.exports;
      const splice = kernels.spliceOpen(index);
      if (version.length > 0) kernels.spliceLeaves(splice, version.root);
      const added = kernels.spliceSpans(index, splice, bytesOf(machine, page));
      kernels.spliceFinish(splice, false);
      version.root = machine.word(splice, SpliceField.root);
      version.length = machine.word(splice, SpliceField.length);
      return added;
    };
    items += yield* store.write(add, page.length);
    pages.checkItems(items);
    yield 0;
  }
}

/** A new version of the text, whose parse is the one that a build gives. */
export function* readPages(pages: PlainPages): Work<Version> {
  const version = workspaces.use(Version.empty);
  function* work(): Work<void> {
    yield* version.store.keepingIds(addPages(version, pages));
    yield* version.store.layOut(0);
  }
  return yield* making(version, work());
}
