// Preloaded into the executable with `?CHANGE`, which is made to the file `text` between the first two reads of it.

import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

const rewrite = () => fs.writeFileSync('text', 'new', { flag: 'r+' });
const grow = () => fs.appendFileSync('text', 'more');
const backdate = () => fs.utimesSync('text', 1000, 1000);
const CHANGES = {
  rewrite: [rewrite],
  grow: [grow],
  'rewrite-and-grow': [rewrite, grow],
  backdate: [rewrite, backdate],
  rotate: [() => fs.renameSync('text', 'text.1')],
};

backdate();
const { ino } = fs.statSync('text');
const { read } = fs;
let reads = 0;
fs.read = (fd, ...rest) => {
  if (fs.fstatSync(fd).ino === ino && ++reads === 2) for (const step of CHANGES[import.meta.url.split('?')[1]]) step();
  read(fd, ...rest);
};
// Such as the one that tells `promisify` the names of the results.
for (const key of Object.getOwnPropertySymbols(read)) fs.read[key] = read[key];
syncBuiltinESMExports();
