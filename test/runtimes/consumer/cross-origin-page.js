// Reads from each collection that the page's query names, and posts the outcomes to the server.

import { httpStorage, openCollection } from './node_modules/lzslice/build/esm/collection-portable.js';

async function read({ url, headers }) {
  const document = await (await openCollection(httpStorage(url, { headers }))).document('text');
  const { start, end } = await document.line(20_000);
  const parts = [await document.extract(3_000_000, 3_000_100), await document.extract(start, end)];
  return parts.map((bytes) => new TextDecoder().decode(bytes));
}

const hosts = JSON.parse(new URL(location.href).searchParams.get('hosts'));
const outcomes = await Promise.all(hosts.map((host) => read(host).catch((error) => error.code ?? `${error}`)));
await fetch('/report', { method: 'POST', body: JSON.stringify(outcomes) });
