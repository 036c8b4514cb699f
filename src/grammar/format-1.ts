// Opens a grammar of format 1 by parsing its text anew, from the literal bytes and long copies that its rules spell. The
// cost follows the size of the file, and the result has the bounds of any other grammar, whatever shape the file had.

import { OldGrammarField } from 'bridge:kernels';
import { SLICE, type Steps, series, sweep } from '../task/steps.js';
import type { Work } from '../task/work.js';
import { type BytesHandle, type Handle, type Machine, viewOf } from '../wasm/kernels.js';
import { finish } from './seal.js';
import { making, Version } from './version.js';
import { Writer, whole } from './writer.js';

/** A copy takes about as long as this many literal bytes. */
const COPY_COST = 4096;

function* spell(machine: Machine, old: Handle<'OldGrammar'>, version: Version, length: number): Steps {
  const writer = new Writer(version, whole(version), machine);
  machine.exports.oldGrammarReadRoot(old, length);
  for (let position = 0, work = 0; position < length;) {
    machine.exports.oldGrammarSpell(old);
    const literal = viewOf(machine, machine.word(old, OldGrammarField.literal) as BytesHandle);
    const start = machine.word(old, OldGrammarField.copySource);
    const end = position + literal.length + machine.word(old, OldGrammarField.copyLength);
    position += literal.length;
    work += literal.length;
    yield* position === end ? writer.write(literal) : writer.end(literal);
    // A copy that overlaps its source doubles what it has.
    for (; position < end; work += COPY_COST) {
      yield* writer.end({ version, start, end: start + Math.min(end - position, position - start) });
      position = version.length;
    }
    if (work < SLICE) continue;
    work = 0;
    yield position / length;
  }
  yield* writer.end();
}

/** `saved` lies in the workspace, and `length` is that of its text. */
export function* upgrade(machine: Machine, saved: BytesHandle, length: number): Work<Version> {
  const old = machine.exports.oldGrammarOpen(saved);
  const readRules = (from: number, to: number): void => machine.exports.oldGrammarReadRules(old, from, to);
  const version = Version.empty(machine);
  const steps = series(
    () => sweep(machine.word(old, OldGrammarField.ruleCount), readRules),
    () => spell(machine, old, version, length),
    () => finish(version, machine, false),
  );
  return yield* making(version, steps);
}
