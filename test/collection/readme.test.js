import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { openCollection } from '../../src/collection.ts';
import { temporaryFolder } from './support.js';

test.skipIf(process.platform === 'win32')(
  "the README's first example adds more files than may be open at once",
  async () => {
    const cwd = temporaryFolder();
    cpSync('examples/revisions', join(cwd, 'examples/revisions'), { recursive: true });
    for (let i = 0; i < 2000; i++) writeFileSync(join(cwd, `examples/revisions/w${i}.md`), `${i}`);
    const [, example] = /```js\n(.*?)```/s.exec(readFileSync('README.md', 'utf8'));
    const input = example.replace('lzslice/collection', pathToFileURL('build/esm/collection.js'));
    const command = ['-c', 'ulimit -n 128; exec "$0" --input-type=module', process.execPath];
    expect(spawnSync('sh', command, { cwd, input, encoding: 'utf8' })).toMatchObject({ status: 0, stderr: '' });
    expect(await (await openCollection(join(cwd, 'history'))).list({ prefix: 'w' })).toHaveLength(2000);
  },
);
