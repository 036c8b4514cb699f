// The storage behind a URL, when the server fails, stalls or refuses.

import { getEventListeners, once } from 'node:events';
import { createServer } from 'node:http';
import { inspect } from 'node:util';
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { httpStorage, openCollection } from '../../src/collection.ts';
import { folder } from '../cli/run.js';
import { failure } from '../support/assertions.js';
import { prose } from '../support/texts.js';
import { contentsOf, documentsOf, inMemory, SMALL_SEGMENTS, segmentsIn, text } from './support.js';

/** Only mocks are asked for it. */
const FOLDER = 'http://127.0.0.1/c/';

describe('with a mock of fetch and of the clock', () => {
  beforeEach(() => void vi.useFakeTimers({ now: new Date('2030-01-01T00:00:00Z') }));
  afterEach(() => {
    vi.useRealTimers();
    vi.restoreAllMocks();
  });

  const sound = () => new Response('whole');
  const refusal = (status, headers) => () => new Response('an error page', { status, headers });
  const reset = () => Promise.reject(new TypeError('fetch failed', { cause: new Error('read ECONNRESET') }));
  const silence = () => new Promise(() => {});
  const streamed = (source) => () => new Response(new ReadableStream(source, { highWaterMark: 0 }));
  const half = (controller) => controller.enqueue(Buffer.from('half'));
  const cut = streamed({ start: half, pull: (controller) => controller.error(new Error('terminated')) });
  const stalled = streamed({ start: half });
  const after = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

  /**
   * Reads one file from a server that gives these answers in turn, and then the last one again. The mock ignores its
   * signal. Times are in milliseconds from the call.
   */
  async function read(answers, { url = FOLDER, signal, ...options } = {}) {
    const began = Date.now();
    const [times, signals] = [[], []];
    function fetch(...request) {
      times.push(Date.now() - began);
      signals.push(request[1].signal);
      return answers[Math.min(times.length, answers.length) - 1](...request);
    }
    const outcome = httpStorage(url, { fetch, ...options })
      .read('file', { signal })
      .then(
        (bytes) => ({ body: bytes && text(bytes) }),
        (error) => ({ error }),
      )
      .then((result) => ({ ...result, times, signals, ended: Date.now() - began, timers: vi.getTimerCount() }));
    await vi.runAllTimersAsync();
    const result = await outcome;
    expect(result.timers).toBe(0);
    return result;
  }

  /** Makes the pauses 100, 200, 400 and 800 ms. */
  const shortestPauses = () => vi.spyOn(Math, 'random').mockReturnValue(0);

  test.each([
    ...[408, 429, 500, 502, 503, 504].map((status) => [`the status ${status}`, refusal(status), status]),
    ['a reset', reset, undefined, 'read ECONNRESET'],
    ['a cut body', cut, undefined, 'terminated'],
    ['no answer', silence, undefined, 'the server sent nothing for 10000 ms'],
    ['a stalled body', stalled, undefined, 'the server sent nothing for 10000 ms'],
    ['a rejection that is no Error', () => Promise.reject('offline'), undefined, 'offline'],
  ])('%s is tried again four times, and is then UNAVAILABLE', async (_, fault, status, reason = undefined) => {
    expect((await read([fault, fault, fault, fault, sound])).body).toBe('whole');
    const { error, times } = await read([fault]);
    expect(times).toHaveLength(5);
    expect(error).toEqual(failure('UNAVAILABLE'));
    expect(error.status).toBe(status);
    expect(error.message).toBe(`cannot fetch ${FOLDER}file: ${reason ?? `the server answered with status ${status}`}`);
  });

  test.each([202, 400, 401, 403, 451])('the status %i is UNAVAILABLE at once', async (status) => {
    const { error, times, ended } = await read([refusal(status, { 'retry-after': '1' }), sound]);
    expect([error.code, error.status, times, ended]).toEqual(['UNAVAILABLE', status, [0], 0]);
  });

  test.each([404, 410])('the status %i says that there is no such file, also after a failure', async (status) => {
    expect(await read([refusal(status), sound])).toMatchObject({ body: undefined, times: [0] });
    expect(await read([reset, refusal(status), sound])).toHaveProperty('body', undefined);
  });

  test('a status counts even if its body has broken, and an empty body is an empty file', async () => {
    const broken = new ReadableStream({ start: (controller) => controller.error(new Error('terminated')) });
    expect((await read([() => new Response(broken, { status: 403 })])).error.status).toBe(403);
    expect((await read([() => new Response(null)])).body).toBe('');
  });

  test.each([
    [0, [0, 100, 300, 700, 1500]],
    [0.5, [0, 150, 450, 1050, 2250]],
    [1, [0, 200, 600, 1400, 3000]],
  ])('the pauses double, and follow the random number %d', async (random, expected) => {
    vi.spyOn(Math, 'random').mockReturnValue(random);
    const { times, ended } = await read([reset]);
    expect([times, ended]).toEqual([expected, expected.at(-1)]);
  });

  test.each([
    [{ 'retry-after': '7' }, 7000],
    [{ 'retry-after': '30' }, 30_000],
    [{ 'retry-after': 'Tue, 01 Jan 2030 00:00:12 GMT' }, 12_000],
    [{ 'retry-after': 'Tue, 01 Jan 2030 05:00:03 GMT', date: 'Tue, 01 Jan 2030 05:00:00 GMT' }, 3000],
    [{ 'retry-after': 'Mon, 31 Dec 2029 00:00:00 GMT' }, 100],
    [{ 'retry-after': '0' }, 100],
    [{ 'retry-after': 'soon' }, 100],
  ])('after %j the next request waits %i ms', async (headers, wait) => {
    shortestPauses();
    expect(await read([refusal(429, headers), sound])).toMatchObject({ body: 'whole', times: [0, wait] });
  });

  test.each(['Tue Jan  1 00:00:12 2030', 'Tuesday, 01-Jan-30 00:00:12 GMT'])(
    'the date %s is in UTC, whatever the time zone',
    async (date) => {
      shortestPauses();
      onTestFinished(() => vi.unstubAllEnvs());
      for (const zone of ['America/New_York', 'Asia/Tokyo']) {
        vi.stubEnv('TZ', zone);
        const headers = { 'retry-after': date, date: 'Tue, 01 Jan 2030 00:00:00 GMT' };
        expect(await read([refusal(503, headers), sound])).toMatchObject({ body: 'whole', times: [0, 12_000] });
      }
    },
  );

  test.each(['31', '9'.repeat(400), 'Tue, 01 Jan 2030 00:00:31 GMT'])(
    'a Retry-After of over 30 seconds is not waited for (%#)',
    async (value) => {
      const { error, times, ended } = await read([refusal(503, { 'retry-after': value }), sound]);
      expect([error.code, error.status, times, ended]).toEqual(['UNAVAILABLE', 503, [0], 0]);
    },
  );

  test.each([
    [undefined, 10_100],
    [250, 350],
  ])('with the timeout %s, a stalled request is ended and sent again after %i ms', async (timeout, again) => {
    shortestPauses();
    const cancel = vi.fn();
    for (const fault of [silence, streamed({ start: half, cancel })]) {
      const { body, times, signals } = await read([fault, sound], { timeout });
      expect([body, times, signals.map(({ aborted }) => aborted)]).toEqual(['whole', [0, again], [true, false]]);
    }
    expect(cancel).toHaveBeenCalledOnce();
  });

  test('a slow answer that keeps coming does not time out, and with Infinity none does', async () => {
    const letters = [...'slow'];
    const drip = streamed({
      async pull(controller) {
        await after(9999);
        if (letters.length > 0) controller.enqueue(Buffer.from(letters.shift()));
        else controller.close();
      },
    });
    expect(await read([() => after(9999).then(drip)])).toMatchObject({ body: 'slow', times: [0], ended: 6 * 9999 });
    const late = () => after(3_600_000).then(sound);
    expect(await read([late], { timeout: Number.POSITIVE_INFINITY })).toMatchObject({ body: 'whole', times: [0] });
  });

  test.each([
    ['the headers', silence, true],
    ['the body', stalled, true],
    ['a pause', reset, false],
    ['Retry-After', refusal(503, { 'retry-after': '20' }), false],
  ])('the signal ends the wait for %s at once, with its own reason', async (_, fault, underWay) => {
    const controller = new AbortController();
    setTimeout(() => controller.abort('enough'), 50);
    const { error, times, ended, signals } = await read([fault], { signal: controller.signal });
    expect([error, times, ended, signals[0].aborted]).toEqual(['enough', [0], 50, underWay]);
  });

  test('an aborted signal sends nothing, and another keeps no listener', async () => {
    expect(await read([sound], { signal: AbortSignal.abort('enough') })).toMatchObject({ error: 'enough', times: [] });
    const { signal } = new AbortController();
    expect((await read([reset, stalled, sound], { signal })).body).toBe('whole');
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  });

  test('no password or query is in an error or its causes, even if fetch quotes them', async () => {
    const url = `${FOLDER.replace('//', '//me:hunter2@')}?signature=hush&b=(hush)'hush`;
    function quoting(asked) {
      const cause = Object.assign(new Error(`redirected to ${url} in vain`), { code: 'ELOST', input: asked });
      throw Object.assign(new TypeError(`cannot load ${asked}`, { cause }), { path: asked });
    }
    for (const fault of [quoting, refusal(403), silence]) {
      const { error } = await read([fault], { url });
      expect(error).toEqual(failure('UNAVAILABLE'));
      expect(inspect(error, { depth: null, showHidden: true })).not.toMatch(/hunter2|hush/);
    }
    expect((await read([quoting], { url })).error).toMatchObject({
      message: `cannot fetch ${FOLDER}file: redirected to ${FOLDER} in vain`,
      cause: { name: 'TypeError', message: `cannot load ${FOLDER}file`, cause: { code: 'ELOST' } },
    });
  });
});

describe('the arguments', () => {
  test.each([0, -1, 1.5, 2 ** 31, Number.NaN, '10', null])('the timeout %s is refused', (timeout) => {
    expect(() => httpStorage(FOLDER, { timeout })).toThrow(failure('INVALID_OPTION', /^timeout must be/));
  });

  test('a fetch that is no function is refused', () => {
    expect(() => httpStorage(FOLDER, { fetch: {} })).toThrow(failure('INVALID_OPTION', /^fetch must be/));
  });

  test.each(['http://me:hush@[/c', 'http://me:hu/hush@', 'http://[/c?key=hush'])(
    'the error for %s, which is no URL, leaves out its secret',
    async (url) => {
      const error = await openCollection(url).catch((reason) => reason);
      expect(error).toEqual(failure('INVALID_INPUT', /expected the URL/));
      expect(inspect(error, { depth: null })).not.toMatch(/hush/);
    },
  );
});

const TEXTS = Object.fromEntries([1, 2, 3, 4, 5, 6].map((seed) => [`d${seed}`, text(prose(12_000, seed))]));

const whole = (response, body) => response.writeHead(body ? 200 : 404).end(body);

/** Sends the headers and half of the body, and then calls `then`. */
function halfOf(response, body, then) {
  response.writeHead(200, { 'content-length': body.length }).write(body.subarray(0, body.length >> 1), then);
}

/**
 * Serves `files` on loopback, through `answer(response, body, name)`, which a test may replace. `asked` has the names
 * that were asked for, and `open` counts the requests that are neither answered nor given up.
 */
async function serve(files) {
  const host = { answer: whole, asked: [], open: 0 };
  const server = createServer(({ url }, response) => {
    const name = /^\/c\/([^?]*)/.exec(url)[1];
    host.asked.push(name);
    host.open++;
    response.on('close', () => host.open--);
    host.answer(response, files.get(name), name);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return Object.assign(host, { url: `http://127.0.0.1:${server.address().port}/c` });
}

const eventually = (value) => expect.poll(value, { timeout: 30_000 });

const FAULTS = {
  'a 503': (response) => response.writeHead(503).end('busy'),
  'a 429': (response) => response.writeHead(429, { 'retry-after': '0' }).end(),
  'a reset': (response) => response.socket.resetAndDestroy(),
  'a cut body': (response, body) => halfOf(response, body, () => response.destroy()),
  'a cut body in chunks': (response, body) => response.write(body.subarray(0, 10), () => response.destroy()),
};

const STALLS = {
  'before its headers': () => {},
  'in its body': (response, body) => halfOf(response, body),
};

describe('with a server', () => {
  test.each(Object.keys(FAULTS))('%s for each file fails no read', async (fault) => {
    const texts = { d1: TEXTS.d1 };
    const host = await serve((await inMemory(texts)).files);
    const count = (name) => host.asked.filter((other) => other === name).length;
    host.answer = (response, body, name) => (count(name) === 1 ? FAULTS[fault] : whole)(response, body);
    expect(await contentsOf(await openCollection(host.url))).toEqual(texts);
    expect(new Set(host.asked.map(count))).toEqual(new Set([2]));
  });

  test.each(Object.keys(STALLS))('a response that stalls %s is hung up on, and asked for again', async (stall) => {
    const host = await serve(new Map([['file', Buffer.from('whole')]]));
    host.answer = (...request) => (host.asked.length === 1 ? STALLS[stall] : whole)(...request);
    expect(text(await httpStorage(host.url, { timeout: 1000 }).read('file', {}))).toBe('whole');
    await eventually(() => host.open).toBe(0);
  });
});

/** A served collection of TEXTS, in which the start of each document lies in a segment of its own. */
async function served(options) {
  const { collection: writer, files, open } = await inMemory(TEXTS);
  const host = await serve(files);
  const reader = await openCollection(httpStorage(host.url, options));
  host.asked.length = 0;
  return { writer, files, open, host, reader };
}

const startOf = async (collection, name, signal) => text(await collection.extract(name, 0, 10, { signal }));

describe.each(Object.keys(STALLS))('a segment that stalls %s', (stall) => {
  test('is given up with its last caller, so that a retry sends a new request', async () => {
    const { host, reader } = await served({ timeout: Number.POSITIVE_INFINITY });
    host.answer = STALLS[stall];
    const patient = new AbortController();
    const waiting = startOf(reader, 'd1', patient.signal).catch((reason) => reason);
    await eventually(() => host.open).toBe(1);
    await expect(startOf(reader, 'd1', AbortSignal.timeout(50))).rejects.toMatchObject({ name: 'TimeoutError' });
    expect([host.asked.length, host.open]).toEqual([1, 1]);
    patient.abort('enough');
    expect(await waiting).toBe('enough');
    host.answer = whole;
    expect(await startOf(reader, 'd1')).toBe(TEXTS.d1.slice(0, 10));
    expect(host.asked).toEqual([host.asked[0], host.asked[0]]);
    await eventually(() => host.open).toBe(0);
  });

  test.each([
    ['their callers give up', Number.POSITIVE_INFINITY],
    ['they time out', 1000],
  ])('and three more block no read once %s', async (_, timeout) => {
    const { host, reader } = await served({ timeout });
    host.answer = STALLS[stall];
    const callers = new AbortController();
    const stalled = Promise.allSettled(['d1', 'd2', 'd3', 'd4'].map((name) => startOf(reader, name, callers.signal)));
    await eventually(() => new Set(host.asked).size).toBe(4);
    host.answer = whole;
    const fifth = startOf(reader, 'd5');
    const givesUp = timeout === Number.POSITIVE_INFINITY;
    if (givesUp) callers.abort();
    expect(await fifth).toBe(TEXTS.d5.slice(0, 10));
    expect((await stalled).map(({ status }) => status)).toEqual(Array(4).fill(givesUp ? 'rejected' : 'fulfilled'));
    await eventually(() => host.open).toBe(0);
  });

  test('is hung up on when the collection is closed', async () => {
    const { host, reader } = await served({ timeout: Number.POSITIVE_INFINITY });
    host.answer = STALLS[stall];
    const reading = startOf(reader, 'd1').catch((error) => error);
    await eventually(() => host.open).toBe(1);
    await reader.close();
    expect(await reading).toEqual(failure('DISPOSED'));
    await eventually(() => host.open).toBe(0);
  });
});

describe('a host that keeps failing', () => {
  test('gives UNAVAILABLE with the status, and the next read starts afresh', async () => {
    const { host, reader } = await served();
    host.answer = (response, body, name) => (name === 'manifest' ? whole : FAULTS['a 503'])(response, body);
    const error = await startOf(reader, 'd1').catch((reason) => reason);
    expect([error, error.status]).toEqual([failure('UNAVAILABLE', /segment: .* with status 503$/), 503]);
    expect(segmentsIn(host.asked)).toHaveLength(5);
    host.answer = whole;
    expect(await contentsOf(reader)).toEqual(TEXTS);
  });

  test('is not taken for damage by verify', async () => {
    const { host, reader } = await served();
    host.answer = (response, body, name) =>
      name === 'manifest' ? whole(response, body) : response.writeHead(503, { 'retry-after': '60' }).end();
    await expect(reader.verify()).rejects.toMatchObject({ code: 'UNAVAILABLE', status: 503 });
  });
});

describe('an older manifest', () => {
  /** A reader that has seen the document `later`, and the manifests from before and after its addition. */
  async function afterAddition() {
    const { writer, files, host, reader } = await served();
    const backup = new Map(files);
    await writer.add(documentsOf({ later: 'added later' }), SMALL_SEGMENTS);
    await writer.close();
    await reader.refresh();
    host.asked.length = 0;
    return { host, reader, backup, manifests: [backup.get('manifest'), files.get('manifest')] };
  }

  test('from a cache does not take a reader back', async () => {
    const { host, reader, manifests } = await afterAddition();
    host.answer = (response, body, name) => whole(response, name === 'manifest' ? manifests[0] : body);
    await expect(reader.extract('unknown')).rejects.toThrow(failure('NOT_FOUND'));
    expect(host.asked).toEqual(['manifest']);
    expect(await contentsOf(reader)).toEqual({ ...TEXTS, later: 'added later' });
  });

  test('from one of two mirrors costs an unknown name one request', async () => {
    const { host, reader, manifests } = await afterAddition();
    let turn = 0;
    host.answer = (response, body, name) => whole(response, name === 'manifest' ? manifests[turn++ % 2] : body);
    for (const requests of [1, 2, 3, 4]) {
      await expect(reader.extract('unknown')).rejects.toThrow(failure('NOT_FOUND'));
      expect(turn).toBe(requests);
    }
    expect(text(await reader.extract('later'))).toBe('added later');
  });

  test('of a backup that was put back is taken by refresh', async () => {
    const { host, reader, backup } = await afterAddition();
    host.answer = (response, _, name) => whole(response, backup.get(name));
    await reader.refresh();
    expect(await contentsOf(reader)).toEqual(TEXTS);
  });
});

describe.each([403, 404])('on a host that answers %i for a missing file', (status) => {
  /** Loses the segments that hold the starts of d2 and d4. */
  async function withLosses() {
    const { host, reader, files, open } = await served();
    for (const name of ['d2', 'd4']) await startOf(reader, name);
    const lost = segmentsIn(host.asked);
    expect(lost).toHaveLength(2);
    for (const name of lost) files.delete(name);
    host.answer = (response, body) => response.writeHead(body ? 200 : status).end(body);
    return { host, reader, lost, open };
  }

  test('verify reports each of them, with the same documents as on the spot', async () => {
    const { reader, lost, open } = await withLosses();
    const [remote, local] = await Promise.all([reader, await open()].map((it) => it.verify().catch((error) => error)));
    const lossesOf = ({ problems }) => problems.map(({ file, documents }) => ({ file, documents }));
    expect(remote).toEqual(failure('CORRUPT_DATA'));
    expect(remote.problems.map(({ file }) => file)).toEqual(lost);
    expect(lossesOf(remote)).toEqual(lossesOf(local));
  });

  test('grep reports each of them, goes on, and exits with 2', async () => {
    const { host, lost } = await withLosses();
    const patterns = ['d1', 'd6'].flatMap((name) => ['-e', /\w[\w ]{19}/.exec(TEXTS[name])[0]]);
    const { status: exit, stdout, stderr } = await folder().run(['grep', '-l', ...patterns, host.url]);
    expect([exit, stdout]).toEqual([2, 'd1\nd6\n']);
    for (const name of lost) expect(stderr).toContain(name);
  });
});
