// What a user does with `lzslice/fasta`, written once for every platform.

import input from './genomes-input.js';

const textOf = (stream) => new Response(stream).text();

/** Takes the entries `lzslice/fasta` and `lzslice/collection`. */
export async function runOnGenomes(
  { addFasta, locate, restoreFasta, streamRegions },
  { memoryStorage, openCollection },
) {
  const reports = {};
  for (const [form, bytes] of Object.entries(input.files)) {
    const collection = await openCollection(memoryStorage(), { create: true });
    const add = (end) =>
      addFasta(collection, [{ name: 'f', source: new Blob([Uint8Array.from(bytes.slice(0, end))]) }]);
    const truncated = await add(-3).catch(({ code }) => code);
    await add();
    const places = [];
    for await (const place of locate(collection, input.motif, { mismatches: 1 })) places.push(place);
    const [restored, region] = await Promise.all(
      [restoreFasta(collection, 'f'), streamRegions(collection, 'b:11-20')].map(textOf),
    );
    reports[form] = { truncated, restored, region, places };
  }
  return reports;
}
