// Prints a saved index of text.bin, in base64, for each backend named on the command line.

import { createReadStream } from 'node:fs';
import { buildIndex } from 'lzslice';

const saved = {};
for (const backend of process.argv.slice(2)) {
  const index = await buildIndex(createReadStream('text.bin'), { backend });
  saved[backend] = Buffer.from(index.save()).toString('base64');
}
console.log(JSON.stringify(saved));
