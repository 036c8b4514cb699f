import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { openCollection } from '../../src/collection.ts';
import { temporaryFolder } from './support.js';

test.skipIf(process.platform === 'win32')('a generator adds more files than may be open at once', async () => {
  const cwd = temporaryFolder();
  for (let i = 0; i < 2000; i++) writeFileSync(join(cwd, `${i}`), `${i}`);
  const input = `
    import { createReadStream } from 'node:fs';
    import { openCollection } from '${pathToFileURL('build/esm/collection.js')}';
    function* files() {
      for (let i = 0; i < 2000; i++) yield { name: 'file ' + i, source: createReadStream(String(i)) };
    }
    await using collection = await openCollection('history', { create: true });
    await collection.add(files());`;
  const command = ['-c', 'ulimit -n 128; exec "$0" --input-type=module', process.execPath];
  expect(spawnSync('sh', command, { cwd, input, encoding: 'utf8' })).toMatchObject({ status: 0, stderr: '' });
  expect(await (await openCollection(join(cwd, 'history'))).list()).toHaveLength(2000);
});
