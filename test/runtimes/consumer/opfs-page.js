// Lets a test run a function in this page or in its worker, with the tools of opfs-tools.js.

import { evaluate } from './opfs-tools.js';

let worker;

function inWorker(source, args) {
  worker ??= new Worker('./opfs-worker.js', { type: 'module' });
  return new Promise((resolve, reject) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = ({ data }) => resolve(data);
    worker.onerror = ({ message }) => reject(new Error(message ?? 'the worker did not load'));
    worker.postMessage({ source, args }, [port2]);
  });
}

globalThis.runIn = { page: evaluate, worker: inWorker };
