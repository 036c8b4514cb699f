// Prints the CPU time that the worker takes to start and to answer, for the index.bin beside it. It needs Linux, and
// workerd on PATH. The times are those of workerd's main thread, so they include the runtime's own work.

import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { on, once } from 'node:events';
import { readFileSync } from 'node:fs';
import { get } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { loadIndex } from 'lzslice';

const REQUESTS = 41;

const index = await loadIndex(readFileSync(new URL('index.bin', import.meta.url)));
const flags = ['--socket-addr', 'http=127.0.0.1:0', '--control-fd', '1'];
const folder = fileURLToPath(new URL('.', import.meta.url));
const server = spawn('workerd', ['serve', '--experimental', folder, ...flags], {
  stdio: ['ignore', 'pipe', 'inherit'],
});

const milliseconds = () => Number.parseInt(readFileSync(`/proc/${server.pid}/schedstat`, 'utf8'), 10) / 1e6;

async function listening() {
  for await (const [output] of on(server.stdout, 'data', { close: ['close'] })) {
    const port = /"port":(\d+)/.exec(String(output))?.[1];
    if (port) return port;
  }
  throw new Error('workerd ended before it listened');
}

/**
 * Asks for a range, as a client that holds the range of the same length before it.
 * @param {string} port
 * @param {string} coding
 * @param {number} start
 * @param {number} length
 */
async function request(port, coding, start, length) {
  const hash = createHash('sha256').update(index.extract(start - length, start));
  const headers = {
    'accept-encoding': coding,
    'available-dictionary': `:${hash.digest('base64')}:`,
    'dictionary-id': `"${start - length}-${start}"`,
  };
  const path = `/text?start=${start}&end=${start + length}`;
  const before = milliseconds();
  const [response] = await once(get({ host: '127.0.0.1', port, path, headers }), 'response');
  const body = await buffer(response);
  if (response.headers['content-encoding'] !== coding) throw new Error(`expected ${coding} for ${path}, found ${body}`);
  // The kernel adds up a thread's time when it goes to sleep.
  await new Promise((wake) => setTimeout(wake, 5));
  return { time: milliseconds() - before, bytes: body.length };
}

/** @param {number[]} values */
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1] ?? 0;

try {
  const port = await listening();
  console.log(`start-up: ${milliseconds().toFixed(0)} ms`);
  for (const length of [64 * 1024, 1024 * 1024].filter((bytes) => 2 * bytes <= index.length)) {
    const step = Math.floor((index.length - 2 * length) / REQUESTS);
    for (const coding of ['zstd', 'dcz', 'gzip']) {
      const answers = [];
      for (let i = 0; i < REQUESTS; i++) answers.push(await request(port, coding, length + i * step, length));
      const times = answers.map(({ time }) => time);
      const summary = `median ${median(times).toFixed(1)} ms, slowest ${Math.max(...times).toFixed(1)} ms`;
      console.log(`${length / 1024} KiB as ${coding}: ${summary}, ${median(answers.map(({ bytes }) => bytes))} bytes`);
    }
  }
} finally {
  server.kill('SIGKILL');
}
