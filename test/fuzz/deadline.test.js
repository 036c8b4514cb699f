import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';

function run(code) {
  const prelude = `import { deadline } from '${new URL('deadline.js', import.meta.url)}';`;
  return spawnSync(process.execPath, ['--input-type=module', '-e', prelude + code], { encoding: 'utf8' });
}

test('a case that never ends is named, and its process is killed', () => {
  const { signal, stderr } = run('using _ = deadline(Uint8Array.of(1, 2, 3), 100); for (;;);');
  expect([signal, stderr]).toEqual(['SIGKILL', 'A case has hung for 100 ms, on AQID\n']);
});

test('a case that has ended is forgotten', () => {
  expect(run("{ using _ = deadline('a', 300); } setTimeout(() => {}, 800);").status).toBe(0);
});
