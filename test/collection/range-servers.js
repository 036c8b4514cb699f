// Servers of a collection's files that treat `Range` in every way that hosts do, right or wrong.

import { once } from 'node:events';
import { createServer } from 'node:http';
import { gzipSync } from 'node:zlib';

const GZIP = { 'content-encoding': 'gzip' };

function part(file, start, end, headers) {
  if (start >= file.length) return [416, {}, ''];
  const body = file.subarray(start, end);
  return [206, { 'content-range': `bytes ${start}-${start + body.length - 1}/${file.length}`, ...headers }, body];
}

/** Each gives the status, the headers and the body for a range. The first two serve ranges that a reader can use. */
export const HOSTS = {
  'serves ranges': part,
  'compresses each range': (file, start, end) => {
    const [status, headers, body] = part(file, start, end, GZIP);
    return [status, headers, gzipSync(body)];
  },
  'ignores Range': (file) => [200, {}, file],
  'ignores Range and compresses': (file) => [200, GZIP, gzipSync(file)],
  'serves ranges of the compressed file': (file, start, end) => part(gzipSync(file), start, end, GZIP),
  'cuts long ranges short': (file, start, end) => part(file, start, Math.min(end, start + 4096)),
  'refuses ranges': () => [501, {}, ''],
};

/** `sent` lists its answers. `headers` go with each, and `preflight` with the answer to OPTIONS, which it otherwise refuses. */
export async function serveRanges(files, host, { headers = {}, preflight } = {}) {
  const sent = [];
  const server = createServer((request, response) => {
    const file = files.get(request.url.split('/').at(-1));
    const [, first, last] = /^bytes=(\d+)-(\d+)$/.exec(request.headers.range) ?? [];
    let answer = file ? [200, {}, file] : [404, {}, ''];
    if (file && first) answer = host(file, Number(first), Number(last) + 1);
    if (request.method === 'OPTIONS') answer = preflight ? [204, preflight, ''] : [405, {}, ''];
    sent.push({ method: request.method, status: answer[0], size: answer[2].length });
    response.writeHead(answer[0], { ...headers, ...answer[1], 'content-length': answer[2].length }).end(answer[2]);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}/c/`,
    sent,
    bytes: () => sent.reduce((sum, { size }) => sum + size, 0),
    close: () => server.close().closeAllConnections(),
  };
}
