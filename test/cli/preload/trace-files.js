// Preloaded into the executable, so that it logs each rename, and each flush of a folder, to standard output.

import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

const { fsync, renameSync } = fs;
fs.renameSync = (from, to) => {
  renameSync(from, to);
  console.log('rename');
};
fs.fsync = (fd, done) =>
  fsync(fd, (error) => {
    if (fs.fstatSync(fd).isDirectory()) console.log(`flush ${fs.fstatSync(fd).ino}`);
    done(error);
  });
syncBuiltinESMExports();
