// Runs the built executable in a scratch folder, as a user would.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const EXECUTABLE = join(ROOT, 'build/cli/cli.js');

/** Node arguments that load a module of preload/ before the command. */
export const preload = (name) => ['--import', new URL(`preload/${name}`, import.meta.url).href];

/** The command then takes its output pipes for a terminal. Node cannot open a real one. */
export const AS_TERMINAL = preload('as-terminal.js');

/** Nothing else is inherited. Extra certificates, for one, would add a fifth to the time of each run. */
export const ENVIRONMENT = { PATH: process.env.PATH, TERM: 'xterm' };

export async function outcome(child) {
  const [out, err] = [[], []];
  child.stdout.on('data', (piece) => out.push(piece));
  child.stderr.on('data', (piece) => err.push(piece));
  const [status, signal] = await once(child, 'close');
  const bytes = Buffer.concat(out);
  return { status, signal, bytes, stdout: bytes.toString(), stderr: Buffer.concat(err).toString() };
}

/** A folder with these files, for one test. A command is a list of arguments, or a string of them. */
export function folder(files = {}, variables = {}) {
  const root = mkdtempSync(join(tmpdir(), 'lzslice-'));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  const options = { cwd: root, env: { ...ENVIRONMENT, ...variables } };
  const path = (name) => join(root, name);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
  }

  function start(command, nodeArguments = []) {
    const words = typeof command === 'string' ? command.split(' ') : command;
    const child = spawn(process.execPath, [...nodeArguments, EXECUTABLE, ...words], options);
    // The command may end without reading all of its input.
    child.stdin.on('error', () => {});
    onTestFinished(() => child.kill('SIGKILL'));
    return child;
  }

  function run(command, input, nodeArguments) {
    const child = start(command, nodeArguments);
    child.stdin.end(input);
    return outcome(child);
  }

  async function ok(...args) {
    const result = await run(...args);
    expect({ status: result.status, stderr: result.stderr }).toEqual(SUCCESS);
    return result;
  }

  /** Runs a script in which `lzslice` is the command, under the usual umask. */
  function shell(script) {
    const prelude = 'umask 022; node=$0; cli=$1; lzslice() { "$node" "$cli" "$@"; };';
    const child = spawn('sh', ['-c', prelude + script, process.execPath, EXECUTABLE], options);
    child.stdin.end();
    return outcome(child);
  }

  const read = (name) => readFileSync(path(name));
  const list = (name = '.') => readdirSync(path(name)).sort();
  const mode = (name) => statSync(path(name)).mode & 0o777;
  return { root, path, start, run, ok, shell, read, list, mode };
}

export const SUCCESS = { status: 0, stderr: '' };

export const IS_LINUX = process.platform === 'linux';

export function expectFailure({ status, stdout, stderr }, expectedStatus, cause) {
  expect(stderr).toMatch(/^lzslice: [^\n]+\n$/);
  expect(stderr).toMatch(cause);
  expect({ status, stdout }).toEqual({ status: expectedStatus, stdout: '' });
}
