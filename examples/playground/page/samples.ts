// The sample texts, generated when they are picked and the same every time.

const KiB = 1024;

/** A function that picks seeded items of a list. */
function picker(): <Item>(items: ArrayLike<Item>) => Item {
  let state = 1;
  return <Item>(items: ArrayLike<Item>) => {
    state = (state * 48_271) % 2_147_483_647;
    return items[state % items.length] as Item;
  };
}

function repeat(length: number, next: (i: number) => string): string {
  let text = '';
  for (let i = 0; text.length < length; i++) text += next(i);
  return text;
}

function log(length: number): string {
  const pick = picker();
  const paths = ['/', '/search?q=factor', '/search?q=range', '/docs/index.html', '/docs/schemes.html', '/api/slices'];
  return repeat(length, (i) => {
    const time = new Date(Date.UTC(2025, 0, 1, 9, 0, 7 * i)).toISOString().slice(0, 19);
    const request = `${pick(['GET', 'GET', 'GET', 'POST'])} ${pick(paths)}`;
    const outcome = `status=${pick([200, 200, 200, 304, 404])} cache=${pick(['hit', 'hit', 'miss'])}`;
    return `${time} ${pick(['north', 'south', 'west'])}-${pick('123')} ${request} ${outcome} ${pick('1234')}${pick('05')}ms\n`;
  });
}

function genomes(length: number, genomeLength: number): string {
  const pick = picker();
  const genome = Array.from({ length: genomeLength }, () => pick('ACGT'));
  const positions = [...genome.keys()];
  return repeat(length, (i) => {
    genome[pick(positions)] = pick('ACGT');
    return `>individual ${i + 1}\n${genome.join('')}\n`;
  });
}

function fibonacci(length: number): string {
  let [shorter, longer] = ['a', 'ab'];
  while (longer.length < length) [shorter, longer] = [longer, longer + shorter];
  return longer.slice(0, length);
}

function greetings(length: number): string {
  const pick = picker();
  const words = ['Grüß dich', 'こんにちは', 'Καλημέρα', 'Добрый день', '你好', 'Ça va ?', '안녕하세요', 'Hello ☀'];
  return repeat(length, () => `<li><b>${pick(words)}</b> &amp; <i>${pick(words)}</i></li>\n`);
}

function noise(length: number): string {
  const pick = picker();
  return repeat(length, () => pick('ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/'));
}

/** Records of 32 bytes: a counter, a reading and zero padding. */
function records(length: number): ArrayBuffer {
  const view = new DataView(new ArrayBuffer(length));
  for (let i = 0; i < length / 32; i++) {
    view.setUint32(32 * i, i);
    view.setFloat64(32 * i + 4, Math.max(0, Math.sin(i / 500)));
  }
  return view.buffer;
}

const mixture = (): string =>
  log(56 * KiB) +
  noise(20 * KiB) +
  genomes(40 * KiB, 90) +
  greetings(28 * KiB) +
  fibonacci(24 * KiB) +
  genomes(32 * KiB, 8 * KiB) +
  log(24 * KiB);

export const SAMPLES: { title: string; name: string; make: () => BlobPart }[] = [
  { title: 'A bit of everything', name: 'mixture.txt', make: mixture },
  { title: 'Server log', name: 'server.log', make: () => log(1024 * KiB) },
  { title: 'Related genomes', name: 'genomes.fasta', make: () => genomes(2048 * KiB, 1000) },
  { title: 'Fibonacci word', name: 'fibonacci.txt', make: () => fibonacci(4096 * KiB) },
  { title: 'Multilingual markup', name: 'greetings.html', make: () => greetings(128 * KiB) },
  { title: 'Binary records', name: 'records.bin', make: () => records(256 * KiB) },
];
