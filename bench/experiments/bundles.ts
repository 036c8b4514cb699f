// What a page loads for each use of the library. test/runtimes has the bundler, and holds the sizes to their limits.

import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { exact, type Figure } from '../report/figures.js';
import { atMost, type Target } from '../report/scorecard.js';
import { inTurn, type Setup } from '../setup.js';

interface Bundle {
  name: string;
  limit: number;
  /** Gzipped. */
  bytes: number;
  previousBytes?: number | undefined;
}

/** test/runtimes/support/bundles.js. */
interface Bundler {
  BUNDLE_LIMITS: Record<string, number>;
  chunksFor(name: string, folder: string): Promise<unknown[]>;
  gzippedBytes(chunks: unknown[]): number;
}

const ROOT = new URL('../../../', import.meta.url);
const NEEDS = 'npm ci --prefix test/runtimes';

export async function run({ peers: { previous } }: Setup): Promise<Bundle[]> {
  if (!existsSync(new URL('test/runtimes/node_modules/esbuild', ROOT))) return [];
  const bundler: Bundler = await import(new URL('test/runtimes/support/bundles.js', ROOT).href);
  const sizeOf = async (name: string, folder: string): Promise<number> =>
    bundler.gzippedBytes(await bundler.chunksFor(name, folder));
  return inTurn(Object.entries(bundler.BUNDLE_LIMITS), async ([name, limit]) => ({
    name,
    limit,
    bytes: await sizeOf(name, fileURLToPath(ROOT)),
    previousBytes: previous === undefined ? undefined : await sizeOf(name, previous),
  }));
}

export function targets(bundles: Bundle[]): Target[] {
  if (bundles.length === 0) {
    return [atMost(1, 'bundles, bytes over their limits', [{ corpus: 'a page', value: undefined }], { needs: NEEDS })];
  }
  return bundles.map(({ name, limit, bytes }) =>
    atMost(limit, `the bundle of ${name}, bytes gzipped`, [{ corpus: 'a page', value: bytes }], { firm: true }),
  );
}

export function figures(bundles: Bundle[]): Record<string, Figure> {
  return {
    bundles: bundles.map(({ name, limit, bytes, previousBytes }) => ({
      import: name,
      'bytes gzipped': exact(bytes),
      'tested limit': exact(limit),
      'lzslice 0.2.0': exact(previousBytes),
    })),
  };
}
