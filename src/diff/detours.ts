// In a repetitive text, a mark may match another copy than the one that stands in its place. Such a match is a detour: the
// diff would delete bytes to reach it and insert as many to come back. Leaving out a true match does no harm, since it
// is then sought again in a shorter gap.

import type { Gap, Match } from './gap.js';

/** A match is worth a detour of this part of its length, there and back together. */
const WORTH = 1 / 2;

/** The most matches in a row that are left out. */
const MOST_SKIPPED = 64;

/** The best choice of matches that ends with one of them. */
interface Route {
  match: Match;
  score: number;
  previous: Route | undefined;
}

/** Those of a gap's ascending matches that are worth the way to them. */
export function withoutDetours({ before, after }: Gap, matches: Match[]): Match[] {
  const routes: Route[] = [{ match: { a: before.start, b: after.start, length: 0 }, score: 0, previous: undefined }];
  for (const match of [...matches, { a: before.end, b: after.end, length: 0 }]) {
    const best: Route = { match, score: -Infinity, previous: undefined };
    for (let i = Math.max(0, routes.length - 1 - MOST_SKIPPED); i < routes.length; i++) {
      const route = routes[i] as Route;
      const score = route.score + WORTH * match.length - Math.abs(match.a - match.b - (route.match.a - route.match.b));
      if (score < best.score) continue;
      best.score = score;
      best.previous = route;
    }
    routes.push(best);
  }
  const kept: Match[] = [];
  for (let route = routes.at(-1)?.previous; route?.previous; route = route.previous) kept.push(route.match);
  return kept.reverse();
}
