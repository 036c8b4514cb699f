// The package's version.

import { createRequire } from 'node:module';

export const VERSION_FLAGS = ['-V', '--version'];

export function version(): string {
  // The path is from the bundle, in build/cli.
  return createRequire(import.meta.url)('../../package.json').version;
}
