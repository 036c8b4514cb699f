import { evaluate } from './opfs-tools.js';

globalThis.onmessage = async ({ data: { source, args }, ports: [port] }) =>
  port.postMessage(await evaluate(source, args));
