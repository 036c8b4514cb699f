// Runs the tools and servers that the tests need.

import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../../..', import.meta.url));

export const temporaryFolder = () => mkdtemp(join(tmpdir(), 'lzslice-'));

export const removeFolder = (folder) => rm(folder, { recursive: true, force: true, maxRetries: 5 });

/** The root comes first, since attw brings an older tsc of its own. */
const TOOL_FOLDERS = ['node_modules/.bin', 'test/runtimes/node_modules/.bin'].map((folder) => resolve(ROOT, folder));

/** A user's environment with the tools on PATH, and without what vitest, `npm run` or a git hook adds to it. */
function environment(extra) {
  const added = /^(NODE_ENV|NODE_PATH|VITEST.*|GIT_(DIR|WORK_TREE|INDEX_FILE)|npm_config_(local_)?prefix)$/;
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !added.test(name))),
    PATH: [...TOOL_FOLDERS, process.env.PATH].join(delimiter),
    NO_COLOR: '1',
    DENO_NO_UPDATE_CHECK: '1',
    DO_NOT_TRACK: '1',
    NEXT_TELEMETRY_DISABLED: '1',
    NEXT_IGNORE_INCORRECT_LOCKFILE: '1',
    npm_config_update_notifier: 'false',
    ...extra,
  };
}

/** Resolves to the command's output. If it fails, the error holds all that it printed. */
export function run(cwd, command, args, env) {
  return new Promise((succeed, fail) => {
    const options = { cwd, env: environment(env), maxBuffer: 2 ** 26, timeout: 850_000 };
    execFile(command, args, options, (error, stdout) => {
      if (error) fail(new Error(`${error.message}\n${stdout}`, { cause: error }));
      else succeed(stdout);
    });
  });
}

/** Starts a process that runs until `stop`. `output` is all that it has printed so far. */
export function start(cwd, command, args, env) {
  const child = spawn(command, args, { cwd, env: environment(env), stdio: ['ignore', 'pipe', 'pipe'] });
  let output = '';
  const print = (text) => {
    output += text;
    child.emit('output');
  };
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', print);
  child.on('error', (error) => print(error.message));
  const ended = new Promise((succeed) => child.on('close', (code, signal) => succeed(signal ?? code)));
  return {
    pid: child.pid,
    /** Resolves to the exit code, or the signal's name. */
    ended,
    get output() {
      return output;
    },
    async waitFor(pattern) {
      while (!pattern.test(output)) {
        const over = await Promise.race([once(child, 'output').then(() => false), ended.then(() => true)]);
        if (over && !pattern.test(output)) throw new Error(`${command} ended before printing ${pattern}:\n${output}`);
      }
      return output.match(pattern);
    },
    stop(signal = 'SIGKILL') {
      child.kill(signal);
      return ended;
    },
  };
}

/** Different loopback ports that were free a moment ago, for a server that cannot choose its own. */
export async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/** Serves a Wrangler configuration on a free loopback port. workerd bundles the worker with esbuild, as Wrangler does. */
export async function startWorkerd(cwd, config, ...flags) {
  if ((await readFile(resolve(cwd, config), 'utf8')).includes('r2_buckets')) flags.push('--experimental');
  const server = start(cwd, 'workerd', [
    'serve',
    config,
    '--socket-addr',
    'http=127.0.0.1:0',
    '--control-fd',
    '1',
    ...flags,
  ]);
  const [, port] = await server.waitFor(/"port":(\d+)/);
  const url = `http://127.0.0.1:${port}`;
  async function getJson(path) {
    const response = await fetch(url + path);
    if (response.status !== 200) throw new Error(`${path} got the status ${response.status}:\n${server.output}`);
    return response.json();
  }
  return Object.assign(server, { url, getJson });
}

/** workerd enforces no limit by itself. `peak` is that of its whole process on Linux, less its executable's pages. */
export async function memoryOf(workerd) {
  const status = await readFile(`/proc/${workerd.pid}/status`, 'utf8');
  if (!/^Name:\s+workerd$/m.test(status)) throw new Error(`expected the process of workerd, found ${status}`);
  const bytesOf = (field) => 1024 * Number(status.match(`${field}:\\s+(\\d+) kB`)[1]);
  return { peak: bytesOf('VmHWM') - bytesOf('RssFile'), executable: bytesOf('RssFile') };
}
