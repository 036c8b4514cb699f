// Preloaded into the executable with `?before` or `?after`, so that it is killed at that side of giving a file its name.

import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

const { renameSync } = fs;
fs.renameSync = (from, to) => {
  // The lock is taken by a rename too.
  if (fs.statSync(from).isDirectory()) return renameSync(from, to);
  if (import.meta.url.endsWith('?after')) renameSync(from, to);
  process.kill(process.pid, 'SIGKILL');
};
syncBuiltinESMExports();
