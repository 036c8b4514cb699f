// Takes a paged segment apart and puts one together by docs/internals/collection-format.md, with none of the product's
// code for that.

import { crc32 } from 'node:zlib';
import { compress, decompress } from '../../src/index.ts';
import { withChecksum } from '../support/checksum.js';

const OPENING = [0x89, 0x4c, 0x5a, 0x53, 0x0d, 0x0a, 0x1a, 2];

export function numbersOf(bytes) {
  const numbers = [];
  for (let i = 0, value = 0, scale = 1; i < bytes.length; i++) {
    value += (bytes[i] % 128) * scale;
    scale *= 128;
    if (bytes[i] >= 128) continue;
    numbers.push(value);
    [value, scale] = [0, 1];
  }
  return numbers;
}

const bytesOfNumber = (number) =>
  number < 128 ? [number] : [128 + (number % 128), ...bytesOfNumber(Math.floor(number / 128))];

export const bytesOfNumbers = (numbers) => Uint8Array.from(numbers.flatMap(bytesOfNumber));

/** Each page has its `offset` and `size` in the file, its `content`, and what the directory says of it. */
export function pagesOf(file, directoryBytes) {
  const numbers = numbersOf(decompress(file.subarray(OPENING.length, directoryBytes - 4)));
  const [leafBytes, leafPages, spanPages] = numbers.splice(0, 3);
  const [counts, sizes, lengths, lineEnds] = [leafPages, leafPages + spanPages, spanPages, spanPages].map((count) =>
    numbers.splice(0, count),
  );
  let end = directoryBytes;
  const pages = sizes.map((size) => {
    end += size;
    return { offset: end - size, size, content: decompress(file.subarray(end - size, end)) };
  });
  return {
    leafBytes,
    leaves: pages.slice(0, leafPages).map((page, i) => ({ ...page, count: counts[i] })),
    spans: pages.slice(leafPages).map((page, i) => ({ ...page, length: lengths[i], lineEnds: lineEnds[i] })),
  };
}

/** Calls `visit(bytes, page of spans, page of leaves)` for each leaf of the text in turn. */
export function forEachLeaf({ leaves: leafPages, spans }, visit) {
  const leaves = leafPages.flatMap((page) => {
    let end = page.count;
    return Array.from(page.content.subarray(0, page.count), (length) => {
      end += length + 1;
      return { bytes: page.content.subarray(end - length - 1, end), page };
    });
  });
  for (const page of spans) {
    const numbers = numbersOf(page.content);
    let further;
    for (let i = 0; i < numbers.length; i += 3) {
      const kind = numbers[i] === 0 ? 0 : 1 + ((numbers[i] - 1) % 3);
      let leaf = kind === 0 ? further : (numbers[i] - kind) / 3;
      for (let left = numbers[i + 1]; left > 0; leaf += kind === 3 ? 0 : 1) {
        visit(leaves[leaf].bytes, page, leaves[leaf].page);
        left -= leaves[leaf].bytes.length;
      }
      if (kind < 2) further = leaf;
    }
  }
}

export function textOfPages(pages) {
  const parts = [];
  forEachLeaf(pages, (bytes) => parts.push(bytes));
  return Buffer.concat(parts);
}

/** Every checksum is right. A page may have `stored` bytes in place of its content. `edit` may change the directory's numbers. */
export function fileOfPages({ leafBytes, leaves, spans }, edit = (numbers) => numbers) {
  const stored = [...leaves, ...spans].map((page) => page.stored ?? compress(page.content, { format: 'zstd' }));
  const numbers = [
    ...[leafBytes, leaves.length, spans.length, ...leaves.map(({ count }) => count)],
    ...stored.map(({ length }) => length),
    ...['length', 'lineEnds'].flatMap((field) => spans.map((page) => page[field])),
  ];
  const checksums = new Uint8Array(Uint32Array.from(stored, (page) => crc32(page)).buffer);
  const fields = compress(Buffer.concat([bytesOfNumbers(edit(numbers)), checksums]), { format: 'zstd' });
  const closed = (...parts) => withChecksum(new Uint8Array(Buffer.concat([...parts, new Uint8Array(4)])));
  const directory = closed(Uint8Array.from(OPENING), fields);
  return { file: closed(directory, ...stored), directoryBytes: directory.length };
}
