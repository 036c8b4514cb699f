// A time limit for one case. A timer cannot stop a loop in Wasm, so another thread keeps the time, and ends the process.

import { Worker } from 'node:worker_threads';

const WATCHDOG = `
let timer;
require('node:worker_threads').parentPort.on('message', (job) => {
  clearTimeout(timer);
  if (!job) return;
  timer = setTimeout(() => {
    const input = typeof job.input === 'string' ? job.input : Buffer.from(job.input).toString('base64');
    try {
      require('node:fs').writeSync(2, 'A case has hung for ' + job.milliseconds + ' ms, on ' + input + '\\n');
    } finally {
      process.kill(process.pid, 'SIGKILL');
    }
  }, job.milliseconds);
});`;

let watchdog;

/** For `using`. If the scope has not ended in time, `input` is printed and the process is killed. */
export function deadline(input, milliseconds = 30_000) {
  watchdog ??= new Worker(WATCHDOG, { eval: true, execArgv: [] });
  watchdog.unref();
  watchdog.postMessage({ input: typeof input === 'string' ? input : new Uint8Array(input), milliseconds });
  return { [Symbol.dispose]: () => watchdog.postMessage(undefined) };
}
