// Importing one function ships one function. Each bundle is also run, with no other chunk in reach.

import { mkdir, writeFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { memoryStorage } from '../../src/collection.ts';
import { compress } from '../../src/index.ts';
import { inLines, segmentRows } from '../collection/paged-support.js';
import { inMemory, text } from '../collection/support.js';
import { prose } from '../support/texts.js';
import { BUNDLE_LIMITS, chunksFor, gzippedBytes } from './support/bundles.js';
import { useProject } from './support/project.js';

const project = useProject();

const TEXT = 'abaabaabc\n'.repeat(50);
const FRAMES = ['lzslice', 'zstd'].map((format) => [...compress(TEXT, { format })]);

/** A whole segment, a paged one, and a tail. */
async function sampleFiles() {
  const { collection, files } = await inMemory({ whole: TEXT.repeat(400) }, { segmentBytes: 1024 });
  await collection.merge([memoryStorage((await inMemory({ paged: inLines(prose(2_000_000)) }, {})).files)], {
    segmentBytes: 1024,
  });
  await collection.append('tail', TEXT);
  expect((await segmentRows(files)).map((row) => row.directoryBytes > 0)).toEqual([false, true]);
  return files;
}

/** Each is sent as source. It gets the function that was imported, TEXT and FRAMES. */
const USES = {
  decompress: [
    (decompress, _, frames) => frames.map((frame) => new TextDecoder().decode(decompress(Uint8Array.from(frame)))),
    [TEXT, TEXT],
  ],
  factorize: [(factorize, text) => new TextDecoder().decode(factorize(text, { scheme: 'lzmw' }).decode()), TEXT],
  compress: [(compress, text) => ['lzslice', 'zstd'].map((format) => [...compress(text, { format })]), FRAMES],
  openCollection: [
    async (openCollection) => {
      const { readFile } = process.getBuiltinModule('node:fs/promises');
      const collection = await openCollection({ read: (name) => readFile(`openCollection/${name}`) });
      const found = [];
      for (const { name } of await collection.list()) {
        const document = await collection.document(name);
        const { start, end } = await document.line((await document.countLines()) - 1);
        const whole = await new Response(document.stream()).text();
        found.push([name, whole.length, new TextDecoder().decode(await document.extract(start, end))]);
      }
      return found;
    },
    [
      [
        'paged',
        2_000_000,
        text(inLines(prose(2_000_000)))
          .split('\n')
          .at(-2),
      ],
      ['tail', 500, 'abaabaabc'],
      ['whole', 200_000, 'abaabaabc'],
    ],
  ],
  buildIndex: [
    async (buildIndex, text) => {
      const built = await buildIndex(text);
      const index = await built.replace(0, 1, 'c').slice(0, 20).append(built);
      const lengthOf = async (stream) => (await new Response(stream).arrayBuffer()).byteLength;
      return [
        [index.extract().length, await lengthOf(index.stream()), index.factorize().decode().length],
        [index.countFactors(0, 4), index.profile({ window: 100 }).length],
        [index.compress()[0], index.compress(0, 99, { format: 'zstd' })[0]],
        [index.countMatches('c'), index.findMatches('c')[1], index.countLines(), index.line(2).start],
        index.save().length - (await lengthOf(index.saveStream())),
      ];
    },
    [[520, 520, 520], [4, 5], [0x89, 0x28], [53, 8, 53, 10], 0],
  ],
};

test.for(Object.entries(BUNDLE_LIMITS))('%s loads at most %i bytes gzipped', async ([name, limit], { annotate }) => {
  const chunks = await chunksFor(name, project.folder);
  await mkdir(project.path(name));
  for (const chunk of chunks) await writeFile(project.path(name, chunk.name), chunk.contents);
  if (name === 'openCollection')
    for (const [file, bytes] of await sampleFiles()) await writeFile(project.path(name, file), bytes);
  const [use, expected] = USES[name];
  const call = `(${use})(${name}, ...${JSON.stringify([TEXT, FRAMES])})`;
  const script = `import { ${name} } from './${name}/page.js'; console.log(JSON.stringify(await ${call}));`;
  expect(JSON.parse(await project.run('node', '--input-type=module', '--eval', script))).toEqual(expected);
  const size = gzippedBytes(chunks);
  await annotate(`${size} bytes in ${chunks.length} chunks`);
  expect(size).toBeLessThanOrEqual(limit);
});
