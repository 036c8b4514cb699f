// Compiles assembly/ into build/wasm/. Each module is written as a .wasm file and as JavaScript that embeds it.

import { mkdir, readFile, writeFile } from 'node:fs/promises';
import asc from 'assemblyscript/asc';

await mkdir('build/wasm', { recursive: true });
for (const entry of ['kernels', 'decoder']) {
  for (const target of ['release', 'debug']) {
    const stem = `build/wasm/${entry}${target === 'debug' ? '-debug' : ''}`;
    const { error } = await asc.main(
      [`assembly/${entry}.ts`, '--target', target, '--outFile', `${stem}.wasm`],
      process,
    );
    if (error) throw error;
    await writeFile(`${stem}.js`, `export default '${await readFile(`${stem}.wasm`, 'hex')}';\n`);
  }
}
