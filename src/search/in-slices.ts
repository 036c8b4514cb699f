// Matches in a grammar, as work in slices. The version must stay alive until the work ends. Other versions may
// be made and searched between the slices.
//
// Each slice is the ordinary search with an allowance of work. Most searches end within their first. One that does not
// gets a notebook, a table of what it has counted, so that each further slice takes up where the last one stopped.

import { allocating } from '../base/errors.js';
import type { Version } from '../grammar/version.js';
import type { Work } from '../task/work.js';
import type { Table } from '../wasm/block.js';
import type { Kernels } from '../wasm/kernels.js';
import { fill, SLICE_SYMBOLS } from './line-table.js';
import { type Answer, isFutile, runMethod } from './matches.js';
import { type Method, mayClimb, methodOnGrammar, noteLackOfRoom } from './methods.js';
import { checkMatchCount, type Search } from './options.js';
import { links } from './tables.js';

/** In children of rules passed: a few milliseconds. */
const ALLOWANCE = 32_768;

/** The most positions that a slice lists. */
const PAGE = 262_144;

/** So far, which gives each its own name. */
let notebooks = 0;

/** The slices of one call, which all seek the same pattern. */
class Slices {
  readonly #version: Version;
  #notebook: Table | undefined;

  constructor(version: Version) {
    this.#version = version;
  }

  /** As `runMethod`. */
  *next(search: Search, room: number): Work<Answer> {
    const version = this.#version;
    if (isFutile(search)) return { count: 0, positions: new Uint32Array(0) };
    const method = this.#notebook ? this.#resumedWalk(this.#notebook) : yield* this.#firstMethod(search);
    const answer = runMethod(version, method, search, room);
    if (answer.isPartial && !this.#notebook) {
      const name = `notebook ${notebooks++}`;
      const make: Table['make'] = ({ exports: kernels }, index, tables) =>
        kernels.updateNotebook(index, tables.get(name));
      this.#notebook = { name, make, followsEdits: true };
    }
    yield 0;
    return answer;
  }

  *count(search: Search): Work<number> {
    for (;;) {
      const { count, isPartial } = yield* this.next(search, 0);
      if (!isPartial) return count;
    }
  }

  close(): void {
    if (this.#notebook) this.#version.store.residence.drop(this.#notebook.name);
  }

  *#firstMethod(search: Search): Work<Method<Kernels>> {
    const version = this.#version;
    try {
      if (mayClimb(version, search)) yield* fill(version, links(SLICE_SYMBOLS));
    } catch (error) {
      noteLackOfRoom(version, error);
    }
    return methodOnGrammar(version, search, ALLOWANCE);
  }

  /** Without the memory for its notebook, the walk cannot pause. */
  #resumedWalk(notebook: Table): Method<Kernels> {
    try {
      this.#version.derive(notebook);
      return (kernels, index, tables, request) =>
        kernels.walkGrammar(index, tables.get(notebook.name), ALLOWANCE, ...request);
    } catch (error) {
      noteLackOfRoom(this.#version, error);
      return (kernels, index, _, request) => kernels.walkGrammar(index, 0, 0, ...request);
    }
  }
}

export function* countInSlices(version: Version, search: Search): Work<number> {
  const slices = new Slices(version);
  try {
    return yield* slices.count(search);
  } finally {
    slices.close();
  }
}

/** A long answer is counted, and then listed a page at a time. */
export function* findInSlices(version: Version, search: Search): Work<Uint32Array<ArrayBuffer>> {
  const slices = new Slices(version);
  try {
    const first = yield* slices.next(search, PAGE);
    if (first.positions && !first.isPartial) return first.positions;
    const total = first.isPartial ? yield* slices.count(search) : first.count;
    checkMatchCount(total);
    const positions = allocating(4 * total, () => new Uint32Array(total));
    for (let filled = 0; filled < total;) {
      const start = filled > 0 ? (positions[filled - 1] as number) + 1 : search.start;
      const page = yield* slices.next({ ...search, start, limit: Math.min(PAGE, total - filled) }, PAGE);
      // Only in a forged grammar can the climb list fewer matches than were counted.
      if (page.count === 0 && !page.isPartial) return positions.slice(0, filled);
      positions.set(page.positions as Uint32Array, filled);
      filled += page.count;
    }
    return positions;
  } finally {
    slices.close();
  }
}
