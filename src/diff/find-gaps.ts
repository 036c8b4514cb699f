// Narrows two texts down to the gaps between their long matches, without regard to lines.
//
// A gap is trimmed by the equal bytes at its ends. A small edit at its start is stepped over, by a look at the bytes just
// after it. What is left is aligned from the top down: by marks of a coarse grain, and then by finer ones in the gaps
// that those leave. The grain falls with each level, so no byte is marked more than O(lg n) times.

import { bytesOf } from '../wasm/bytes.js';
import { diffModule } from '../wasm/diff.js';
import { between, type Gap, gapOf, isLopsided, longerOf, type Match, shorterOf } from './gap.js';
import { grainFor, isInGrammar, matchMarks } from './marks.js';
import type { Pair } from './pair.js';

/** When to leave a gap to the alignment of its tokens. Sizes are those of its longer side. */
export interface Scale {
  /** A gap of this size is not narrowed further: in a shared grammar, and elsewhere. */
  shortInGrammar: number;
  short: number;
  /** One of this size is not cut at matches that cover only a little of it, since they may be the wrong ones. */
  window: number;
  leastGrain: number;
}

/** How far past an edit to look for the place where the texts agree again. */
const REACHES = [128, 1024, 8192];
const PROBE_BYTES = 32;

/** A match that is so many times the reach is worth more than a wrong guess of its place could cost. */
const TRUSTED = 16;

/** A gap is first cut into about so many grains. Each level has so many times as many, up to a limit. */
const [FIRST_GRAINS, GROWTH, MOST_GRAINS] = [32, 8, 2 ** 18];

/** A long match soon after the start of a gap. */
async function matchNearby(pair: Pair, gap: Gap): Promise<Match | undefined> {
  const { before, after } = gap;
  for (const reach of REACHES) {
    if (shorterOf(gap) < (TRUSTED + 2) * reach) break;
    const a = before.start + reach;
    const probe = await pair.read(pair.a, { start: a, end: a + PROBE_BYTES });
    const window = await pair.read(pair.b, { start: after.start, end: after.start + 2 * reach + PROBE_BYTES });
    const offset = diffModule.workspaces.use((machine) =>
      machine.exports.findNearest(bytesOf(machine, probe), bytesOf(machine, window)),
    );
    if (offset < 0) continue;
    const b = after.start + offset;
    const length = await pair.head(gapOf(a, before.end, b, after.end));
    if (length >= TRUSTED * reach) return { a, b, length };
  }
  return undefined;
}

export async function findGaps(pair: Pair, whole: Gap, scale: Scale): Promise<Gap[]> {
  const gaps: Gap[] = [];
  const isLeft = (gap: Gap): boolean =>
    isLopsided(gap) || longerOf(gap) <= (isInGrammar(pair, gap) ? scale.shortInGrammar : scale.short);

  /** Returns what is left after the small edits at the start of a gap. */
  async function stepOverEdits(gap: Gap): Promise<Gap> {
    for (;;) {
      const match = isLeft(gap) ? undefined : await matchNearby(pair, gap);
      if (!match) return gap;
      const { before, after } = gap;
      await narrow(gapOf(before.start, match.a, after.start, match.b), Infinity);
      gap = gapOf(match.a + match.length, before.end, match.b + match.length, after.end);
    }
  }

  async function narrow(untrimmed: Gap, mostGrain: number): Promise<void> {
    const gap = await stepOverEdits(await pair.trim(untrimmed));
    const longer = longerOf(gap);
    const leastGrain = isLeft(gap) ? Infinity : Math.max(scale.leastGrain, longer / MOST_GRAINS);
    let grain = grainFor(pair, gap, Math.min(mostGrain, longer / FIRST_GRAINS));
    let matches: Match[] = [];
    let isCovered = false;
    for (; grain >= leastGrain && !isCovered; grain = Math.floor(grain / GROWTH)) {
      matches = await matchMarks(pair, gap, grain);
      isCovered = 2 * matches.reduce((sum, { length }) => sum + length, 0) >= shorterOf(gap);
    }
    if (isCovered || (matches.length > 0 && longer > scale.window)) {
      for (const part of between(gap, matches)) await narrow(part, grain);
    } else if (longer > 0) gaps.push(gap);
  }

  await narrow(whole, Infinity);
  return gaps;
}
