// A writer killed at every one of its calls to the file system, and one on a disk that is really full.

import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { expectRecovery, killAppends, killAtEach, OLD, oldCollection, run, WRITER } from '../collection/processes.js';
import { temporaryFolder } from '../collection/support.js';

test.each([
  ['an addition', 'add', OLD],
  ['the first addition', 'add', {}],
  ['a reclaiming', 'reclaim', OLD],
])('%s may be killed at any point', async (_, change, before) => {
  expect(await killAtEach('.', change, before)).toBeGreaterThan(20);
});

test('an upgrade, appends and packing may be killed at any write, flush, rename or deletion', async () => {
  expect(await killAppends('write|fsync|rename|unlink')).toBeGreaterThan(80);
});

/** A mount that only this command sees. */
const IN_NAMESPACE = ['unshare', '--map-root-user', '--mount'];

test.runIf(spawnSync(IN_NAMESPACE[0], [...IN_NAMESPACE.slice(1), 'true']).status === 0)(
  'a full disk leaves the old collection',
  async () => {
    const [old, disk, after] = [await oldCollection(), temporaryFolder(), temporaryFolder()];
    const script =
      'mount -t tmpfs -o size=64k tmpfs "$2" && cp -r "$1/." "$2" && "$4" "$5" "$2" large && cp -r "$2/." "$3"';
    const { output } = await run([...IN_NAMESPACE, 'sh', '-c', script, 'sh', old, disk, after, ...WRITER]);
    expect(output).toBe('ENOSPC');
    await expectRecovery(after, [OLD]);
  },
);
