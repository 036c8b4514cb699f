// Extends a saved index. The new file is renamed over the old one, under a lock that is held from before the loading.

import { createHash } from 'node:crypto';
import { accessSync, constants, lstatSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { checkLimit, GRAMMAR_LIMIT } from '../base/limits.js';
import type { TextIndex } from '../index.js';
import { flushFolder } from '../node/durable-file.js';
import { takeLock } from '../node/lock.js';
import { errorCode } from '../node/system-errors.js';
import { expectSavedIndex, loadFrom } from './build.js';
import { noteCaveat } from './caveats.js';
import { blame, Failure } from './failure.js';
import { isSavedIndex } from './formats.js';
import { type Input, withInput } from './io/input.js';
import { expectText, targetOf } from './io/links.js';
import { note } from './io/messages.js';
import { refuseInput } from './io/output.js';
import { writeVia } from './io/output-file.js';
import { allowedMode, statOf } from './io/permissions.js';
import type { Pieces } from './io/pieces.js';
import { tracked, withProgress } from './io/progress.js';
import { abortable } from './io/signals.js';
import { readToStore, withText } from './io/steady.js';
import type { AppendFlags } from './options.js';
import { piecesOf } from './slice/text.js';

/** A text, or the text of another saved index. */
interface Addition {
  input: Input;
  index: TextIndex | undefined;
}

async function checkIndex(saved: Input, { input, index }: Addition): Promise<void> {
  const { backend, length } = await expectSavedIndex(saved);
  if (backend !== 'grammar') {
    const advice = 'pipe lzslice extract into lzslice index to make one';
    throw new Failure(`${saved.name}: is a ${backend} index, and only a grammar index can be extended; ${advice}`);
  }
  checkLimit(length + (index?.length ?? input.size ?? 0), GRAMMAR_LIMIT);
}

function extend(old: TextIndex, { input, index }: Addition, signal: AbortSignal): Promise<TextIndex> {
  if (index?.backend === 'grammar') return old.append(index, { signal });
  return withProgress((report) => {
    const pieces = index ? piecesOf(index) : readToStore(input);
    return old.append(tracked(pieces, 'appending', report), { signal });
  }, index?.length ?? input.size);
}

async function* untilAborted(pieces: Pieces, signal: AbortSignal): AsyncGenerator<Uint8Array> {
  for await (const piece of pieces) {
    signal.throwIfAborted();
    yield piece;
  }
}

async function rewrite(
  name: string,
  path: string,
  addition: Addition,
  scratch: string,
  signal: AbortSignal,
): Promise<void> {
  const originals = [addition.input];
  const { mode, gid } = await withInput(name, async (saved) => {
    await checkIndex(saved, addition);
    const extended = await extend(await loadFrom(saved), addition, signal);
    await writeVia(
      join(scratch, 'index'),
      { name, path, force: true, originals },
      untilAborted(extended.saveStream(), signal),
    );
    return saved.stats;
  });
  await flushFolder(dirname(path));
  if (Number(mode) & 0o777 & ~allowedMode(originals, gid)) {
    await note(name, `is now closed to those who may not read ${addition.input.name}`);
  }
}

/** Where the index's name leaves no room for more, a hash stands for it. Some file systems ignore case. */
function lockPathOf(path: string): string {
  const named = (name: string): string => join(dirname(path), `.${name}.lzslice-lock`);
  try {
    lstatSync(named(basename(path)));
  } catch (error) {
    if (errorCode(error) === 'ENAMETOOLONG')
      return named(createHash('sha256').update(basename(path).toLowerCase()).digest('hex'));
  }
  return named(basename(path));
}

async function appendTo(name: string, addition: Addition, { wait }: AppendFlags): Promise<void> {
  const { path, isOpenFile } = targetOf(name);
  if (!statOf(name)) throw new Failure(`${name}: no such file or directory; lzslice index makes a new index`);
  await withInput(name, async (saved) => {
    if (isOpenFile || !saved.stats.isFile()) throw new Failure(`${name}: is not a file that can be replaced`);
    refuseInput(name, saved.stats, [addition.input]);
    await checkIndex(saved, addition);
  });
  accessSync(expectText(path), constants.W_OK);
  await abortable(async (signal) => {
    const lock = await takeLock(lockPathOf(path), 'the index', { wait, signal });
    try {
      await rewrite(name, path, addition, lock.folder, signal);
    } catch (error) {
      lock.check();
      throw error;
    } finally {
      lock.release();
    }
  });
}

export function append(name: string, file: string, flags: AppendFlags): Promise<void> {
  return withText(file, flags, async (input) => {
    const index = (await isSavedIndex(input, flags.as, noteCaveat)) ? await loadFrom(input) : undefined;
    await appendTo(name, { input, index }, flags).catch((error: unknown) => {
      throw blame(name, error);
    });
  });
}
