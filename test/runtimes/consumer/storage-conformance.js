// What every storage must do. It imports nothing, so that it runs as it is in Node, a page, a worker and workerd.
//
// A subject describes one kind of storage:
//   openCollection   that of `lzslice/collection`
//   writes           'lock', 'conditional', or 'never' for a storage that is read-only
//   hasRanges        false if it has no `readRange`
//   newPlace(files)  resolves to a function that gives a new Storage, always of the same new and empty place.
//                    Only a read-only place is given `files`, a Map from names to bytes, which it must then serve.
//   memoryStorage    that of `lzslice/collection`, for a read-only subject

const encode = (text) => new TextEncoder().encode(text);
const decode = (bytes) => new TextDecoder().decode(bytes);
const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Bytes that do not compress. */
function noise(length, seed = 1) {
  let state = seed;
  return Uint8Array.from({ length }, () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state >>> 24;
  });
}

function check(isTrue, what) {
  if (!isTrue) throw new Error(`expected ${what}`);
}

function same(found, expected, what) {
  const [a, b] = [found, expected].map((value) => JSON.stringify(value));
  check(a === b, `${what} to be ${b?.slice(0, 200)}, found ${a?.slice(0, 200)}`);
}

const hasBytes = (found, expected) =>
  found?.length === expected.length && expected.every((byte, i) => found[i] === byte);

const sameBytes = (found, expected, what) =>
  check(hasBytes(found, expected), `${what} to be the ${expected.length} bytes written, found ${found?.length}`);

const failureOf = (promise) =>
  promise.then(
    () => 'no failure',
    (error) => error?.code ?? error,
  );

/** Runs `work` with a `write`, a `remove` and a `list`, whichever way the storage offers them. */
async function writing({ lock, conditional }, work) {
  if (!lock) {
    return work({
      write: (name, bytes) => conditional.write(name, bytes, {}),
      remove: (name) => conditional.remove([name], {}),
      list: () => conditional.list({}),
    });
  }
  const writer = await lock({ wait: 10_000 });
  try {
    return await work(writer);
  } finally {
    await writer.release();
  }
}

/** A storage may keep files of its own, whose names start with a dot. */
const namesIn = async (writer) => (await writer.list()).filter((name) => !name.startsWith('.')).sort();

/** Methods keep their storage as `this`. */
const bound = (storage) => ({ lock: storage.lock?.bind(storage), conditional: storage.conditional });

async function placeWith(subject, files) {
  if (subject.writes === 'never') return subject.newPlace(files);
  const open = await subject.newPlace();
  await writing(bound(open()), async (writer) => {
    for (const [name, bytes] of files) await writer.write(name, bytes);
  });
  return open;
}

const SMALL_SEGMENTS = { segmentBytes: 4096, threads: 1 };

const READING = {
  async 'it offers just the way of writing that it should'(subject) {
    const { lock, conditional } = (await placeWith(subject, new Map()))();
    same([Boolean(lock), Boolean(conditional)], [subject.writes === 'lock', subject.writes === 'conditional'], 'that');
  },

  async 'files of any size are read as they were written, and a missing one is undefined'(subject) {
    const files = new Map([0, 1, 70_000, 1_200_000].map((length) => [`${length}.segment`, noise(length)]));
    const storage = (await placeWith(subject, files))();
    for (const [name, bytes] of files) sameBytes(await storage.read(name, {}), bytes, name);
    same(await storage.read('missing.page', {}), undefined, 'a missing file');
  },
};

const RANGES = {
  async 'a range within a file is just those bytes'(subject) {
    const bytes = noise(200_000);
    const storage = (await placeWith(subject, new Map([['a.segment', bytes]])))();
    for (const [start, end] of [
      [0, 1],
      [0, 16_384],
      [777, 100_001],
      [199_999, 200_000],
      [0, 200_000],
    ]) {
      sameBytes(
        await storage.readRange('a.segment', { start, end }, {}),
        bytes.subarray(start, end),
        `${start}:${end}`,
      );
    }
    same(await storage.readRange('missing.segment', { start: 0, end: 9 }, {}), undefined, 'a range of a missing file');
  },

  async 'a range past the end is what the file has of it, or the whole file'(subject) {
    const bytes = noise(1000);
    const storage = (await placeWith(subject, new Map([['a.segment', bytes]])))();
    for (const start of [0, 990, 1000, 1500]) {
      const found = await storage.readRange('a.segment', { start, end: 2000 }, {});
      check(hasBytes(found, bytes.subarray(start)) || hasBytes(found, bytes), `the rest or the whole from ${start}`);
    }
  },
};

const READ_ONLY = {
  async 'a collection is read and verified, and a change gets UNSUPPORTED'(subject) {
    const files = new Map();
    const writer = await subject.openCollection(subject.memoryStorage(files), { create: true });
    await writer.add([{ name: 'large', source: noise(20_000) }], SMALL_SEGMENTS);
    await writer.append('small', 'text');
    const collection = await subject.openCollection((await subject.newPlace(files))());
    sameBytes(await collection.extract('large'), noise(20_000), 'a document');
    same((await collection.verify()).documents, 2, 'the number of documents');
    same(await failureOf(collection.append('small', 'more')), 'UNSUPPORTED', 'a change');
  },
};

const WRITING = {
  async 'files are listed, replaced and removed, and removing a missing one is no error'(subject) {
    const open = await subject.newPlace();
    await writing(bound(open()), async (writer) => {
      same(await namesIn(writer), [], 'a new place');
      for (const name of ['b.page', 'a.tail', 'c.segment']) await writer.write(name, noise(5000));
      await writer.write('b.page', encode('shorter'));
      await writer.remove('c.segment');
      await writer.remove('missing.page');
      same(await namesIn(writer), ['a.tail', 'b.page'], 'the names');
    });
    same(decode(await open().read('b.page', {})), 'shorter', 'a replaced file');
    same(await open().read('c.segment', {}), undefined, 'a removed file');
  },

  async 'a view of a larger buffer is written without its surroundings'(subject) {
    const open = await placeWith(subject, new Map([['a.page', encode('[inner]').subarray(1, -1)]]));
    same(decode(await open().read('a.page', {})), 'inner', 'the file');
  },

  async 'two places share nothing'(subject) {
    await placeWith(subject, new Map([['a.page', noise(9)]]));
    const other = (await subject.newPlace())();
    same(await other.read('a.page', {}), undefined, "another place's file");
    same(await writing(bound(other), namesIn), [], 'the names');
  },

  async 'a collection is made, changed, reopened and reclaimed, and leaves no other files'(subject) {
    const open = await subject.newPlace();
    same(await failureOf(subject.openCollection(open())), 'NOT_FOUND', 'opening an empty place');
    const writer = await subject.openCollection(open(), { create: true });
    const documents = [1, 2].map((seed) => ({ name: `d${seed}`, source: noise(12_000, seed) }));
    await writer.add(documents, SMALL_SEGMENTS);
    for (let i = 0; i < 4; i++) await writer.append('log', noise(7000, i));
    await writer.remove('d1');
    const { storedBytes, removedLength } = await writer.reclaim();
    await writer.close();
    const reader = await subject.openCollection(open());
    const lengths = (await reader.list()).map(({ name, length }) => `${name} ${length}`);
    same([lengths, removedLength], [['d2 12000', 'log 28000'], 0], 'the documents');
    sameBytes(await reader.extract('d2'), noise(12_000, 2), 'a document');
    sameBytes(await reader.extract('log', 21_000), noise(7000, 3), 'the last append');
    await reader.verify();
    await reader.close();
    let total = 0;
    for (const name of await writing(bound(open()), namesIn)) total += (await open().read(name, {})).length;
    same(total, storedBytes, "the files' bytes");
  },

  async 'writers that create and append at once each get every append in once, in their order'(subject) {
    const open = await subject.newPlace();
    const linesOf = (writer) => Array.from({ length: 8 }, (_, i) => `${writer} ${i}`);
    await Promise.all(
      [...'abc'].map(async (writer) => {
        const collection = await subject.openCollection(open(), { create: true });
        for (const line of linesOf(writer)) await collection.append('log', `${line}\n`);
        await collection.add([{ name: writer, source: new Blob([noise(9000)]).stream() }], SMALL_SEGMENTS);
        await collection.close();
      }),
    );
    const reader = await subject.openCollection(open());
    const lines = decode(await reader.extract('log')).split('\n');
    for (const writer of 'abc') {
      const own = lines.filter((line) => line.startsWith(writer));
      same(own, linesOf(writer), `the lines of ${writer}`);
      sameBytes(await reader.extract(writer), noise(9000), `the document of ${writer}`);
    }
    await reader.verify();
    await reader.close();
  },

  async 'a collection is not made among other files'(subject) {
    const open = await placeWith(subject, new Map([['notes.txt', encode('mine')]]));
    same(await failureOf(subject.openCollection(open(), { create: true })), 'INVALID_INPUT', 'creating');
    same(await writing(bound(open()), namesIn), ['notes.txt'], 'the names');
  },
};

const LOCK = {
  async 'a second writer gets LOCKED, at once or after its wait, and readers go on'(subject) {
    const open = await placeWith(subject, new Map([['a.page', encode('a')]]));
    await writing(bound(open()), async () => {
      for (const wait of [0, 50]) same(await failureOf(open().lock({ wait })), 'LOCKED', `a wait of ${wait}`);
      same(decode(await open().read('a.page', {})), 'a', 'a file');
    });
    await (await open().lock({ wait: 1000 })).release();
  },

  async 'a waiting writer comes in after the release, and sees what was written'(subject) {
    const open = await subject.newPlace();
    const first = await open().lock({ wait: 0 });
    let isReleased = false;
    const second = open()
      .lock({ wait: Number.POSITIVE_INFINITY })
      .then((writer) => ({ writer, waited: isReleased }));
    await sleep(50);
    await first.write('manifest', encode('first'));
    isReleased = true;
    await first.release();
    const { writer, waited } = await second;
    const seen = await open().read('manifest', {});
    await writer.release();
    same([waited, decode(seen)], [true, 'first'], 'whether it waited, and what it read');
  },

  async 'an abort ends a wait with its reason, and leaves the lock free'(subject) {
    const open = await subject.newPlace();
    await writing(bound(open()), async () => {
      const controller = new AbortController();
      const waiting = failureOf(open().lock({ wait: 60_000, signal: controller.signal }));
      await sleep(20);
      controller.abort('stop');
      same(await waiting, 'stop', 'the failure');
    });
    await (await open().lock({ wait: 1000 })).release();
  },
};

const CONDITIONAL = {
  async 'a file is replaced only by its latest tag, and made only if there is none'(subject) {
    const storage = (await subject.newPlace())();
    const replace = (name, text, tag) => storage.conditional.replace(name, encode(text), tag, {});
    const read = async () => {
      const { bytes, tag } = await storage.conditional.read('manifest', {});
      return [decode(bytes), tag];
    };
    same(await storage.conditional.read('manifest', {}), undefined, 'a missing file');
    const first = await replace('manifest', 'one', undefined);
    same(await replace('manifest', 'again', undefined), undefined, 'making it again');
    same(await read(), ['one', first], 'the file and its tag');
    const second = await replace('manifest', 'two', first);
    check(typeof second === 'string' && second !== first, 'a new tag');
    same(await replace('manifest', 'late', first), undefined, 'a write with an old tag');
    same(await replace('missing', 'late', second), undefined, 'a write with a tag to a missing file');
    same(await read(), ['two', second], 'the file and its tag');
    same(await namesIn({ list: () => storage.conditional.list({}) }), ['manifest'], 'the names');
  },

  async 'each race has one winner, whose bytes stay'(subject) {
    const open = await subject.newPlace();
    let tag;
    for (let round = 0; round < 10; round++) {
      const texts = [...'abcd'].map((writer) => `${writer} ${round}`);
      const tags = await Promise.all(
        texts.map((text) => open().conditional.replace('manifest', encode(text), tag, {})),
      );
      const winners = texts.filter((_, i) => tags[i] !== undefined);
      same(winners, [decode(await open().read('manifest', {}))], 'the winners');
      tag = tags.find(Boolean);
    }
  },

  async 'several files are removed at once'(subject) {
    const names = Array.from({ length: 12 }, (_, i) => `${10 + i}.page`);
    const { conditional } = (await placeWith(subject, new Map(names.map((name) => [name, noise(9)]))))();
    await conditional.remove([...names.slice(1), 'missing.page'], {});
    same(await conditional.list({}), [names[0]], 'the names');
  },
};

const BY_WRITING = { never: READ_ONLY, lock: { ...WRITING, ...LOCK }, conditional: { ...WRITING, ...CONDITIONAL } };

/** The cases that apply, as pairs of a name and a function that takes the subject and rejects if it fails. */
export function casesFor({ writes, hasRanges = true }) {
  return Object.entries({ ...READING, ...(hasRanges && RANGES), ...BY_WRITING[writes] });
}

/** Runs them all, for a runtime without a test runner. It gives `'passed'` or the failure's message, by name. */
export async function runConformance(subject) {
  const outcomes = {};
  for (const [name, run] of casesFor(subject)) {
    outcomes[name] = await run(subject).then(
      () => 'passed',
      (error) => String(error?.stack ?? error),
    );
  }
  return outcomes;
}
