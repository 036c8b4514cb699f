// Runs a scanner over the pages of one segment. It hands over each page when the scanner first needs it.

import { type Handle, NO_LEAF, PageWalkField } from 'bridge:grep';
import { GROUP_LEAVES } from 'bridge:segment-reader';
import { countLeading } from '../../collection/bisect.js';
import type { Pages } from '../../collection/read/parts.js';
import type { Scanner } from '../scanner.js';

/** While pages are needed in their order, each request takes this many times as many, up to a limit. */
const [GROWTH, MOST_AHEAD] = [4, 128];

/** A page that could not be had, and the position in the segment up to which it is needed. */
export interface PageLoss {
  page: number;
  end: number;
}

const at = (numbers: number[], index: number): number => numbers[index] as number;

export class PageWalk {
  /** The page that it last asked for or walked in, which is to blame for a failure. */
  needed: PageLoss = { page: -1, end: 0 };
  /** By page: why it cannot be read. The caller decides when a failure is final. */
  readonly lost = new Map<number, unknown>();
  readonly #scanner: Scanner;
  readonly #walk: Handle<'PageWalk'>;
  /** The page of spans that the scanner has. */
  #spans = -1;
  /** The last request for pages of leaves, and the last for pages of spans. */
  readonly #requests = [0, 1].map(() => ({ start: -1, end: -1 }));

  /** It replaces the scanner's last grammar or pages. */
  constructor(scanner: Scanner, { directory }: Pages) {
    this.#scanner = scanner;
    this.#walk = scanner.machine.exports.pagesOpen(scanner.scan, directory.leafCount, directory.leafBytes);
  }

  /** Goes through a range as far as the slice allows. Returns false if it stops at a page that is known to be lost. */
  async run(pages: Pages, start: number, end: number): Promise<boolean> {
    const { positions, lineEnds, leafPages, firstLeaves, pageOfGroup } = pages.directory;
    const [scanner, walk] = [this.#scanner, this.#walk];
    const { machine } = scanner;
    const shift = start - scanner.position;
    for (let position = start; position < end && !scanner.isDue; position = scanner.position + shift) {
      const i = countLeading(positions, (sum) => sum <= position) - 1;
      const [base, next] = [at(positions, i), at(positions, i + 1)];
      this.needed = { page: leafPages + i, end: next };
      if (this.lost.has(leafPages + i)) return false;
      if (this.#spans !== i) {
        await this.#handOver(pages, leafPages + i);
        machine.exports.pagesSetSpans(walk, next - base, at(lineEnds, i + 1) - at(lineEnds, i));
        this.#spans = i;
      }
      const leaf = machine.exports.pagesWalk(walk, position - base, Math.min(end, next) - base);
      if (leaf === NO_LEAF) continue;
      const page = at(pageOfGroup, Math.floor(leaf / GROUP_LEAVES));
      this.needed = { page, end: base + machine.word(walk, PageWalkField.spanEnd) };
      if (this.lost.has(page)) return false;
      await this.#handOver(pages, page);
      machine.exports.pagesAddLeaves(walk, at(firstLeaves, page), at(firstLeaves, page + 1) - at(firstLeaves, page));
    }
    return true;
  }

  async #handOver(pages: Pages, page: number): Promise<void> {
    const { leafPages, checksums } = pages.directory;
    const last = this.#requests[Number(page >= leafPages)] as { start: number; end: number };
    if (page >= last.end) {
      const count = page === last.end ? Math.min(GROWTH * (last.end - last.start), MOST_AHEAD) : 1;
      Object.assign(last, {
        start: page,
        end: Math.min(page + count, page < leafPages ? leafPages : checksums.length),
      });
      if (count > 1) await pages.fetch(last);
    }
    const stored = await pages.get(page);
    const { machine } = this.#scanner;
    machine.bytes(machine.exports.pagesReserve(this.#walk, stored.length), stored.length).set(stored);
  }
}
