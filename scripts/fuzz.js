// `npm run fuzz -- MINUTES`: runs the fuzzers and the seeded model tests on one seed after another, with the debug
// kernels, until the time is up or a seed fails. FUZZ_SEED is the first seed.

import { spawnSync } from 'node:child_process';

const minutes = Number(process.argv[2] ?? 10);
if (!(minutes > 0)) throw new Error(`expected a number of minutes, found ${process.argv[2]}`);
const end = Date.now() + 60_000 * minutes;
for (let seed = Number(process.env.FUZZ_SEED ?? 2); Date.now() < end; seed++) {
  console.log(`FUZZ_SEED=${seed}`);
  const words = ['node_modules/vitest/vitest.mjs', 'run', '--project', 'fuzz', '--reporter', 'dot'];
  const { status } = spawnSync(process.execPath, words, {
    env: { ...process.env, FUZZ_SEED: `${seed}` },
    stdio: 'inherit',
  });
  if (status !== 0) process.exit(1);
}
