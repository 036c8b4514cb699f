// Runs one command, and turns its outcome into an exit status and at most one line.

import { CommanderError } from 'commander';
import { errorCode } from '../node/system-errors.js';
import { causeOf, EXIT, Failure } from './failure.js';
import { tell, writeError } from './io/messages.js';
import { exactArguments } from './io/names.js';
import { Output } from './io/output.js';
import { newProgram } from './program.js';

/** Commander would print help without looking whether it arrived, so the text is collected and written here. */
async function parseAndRun(): Promise<void> {
  let help = '';
  try {
    const words = exactArguments();
    const program = await newProgram((text) => {
      help += text;
    }, words[0]);
    await program.parseAsync(words, { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return new Output({}).write([Buffer.from(help)]);
    if (error.code !== 'commander.help') {
      throw new Failure(error.message.replace(/^error: /, '').replace('\n(Did you', ' (did you'), EXIT.usage);
    }
    process.exitCode = EXIT.usage;
    await writeError(help).catch(() => {});
  }
}

async function report(error: unknown): Promise<void> {
  if (errorCode(error) === 'EPIPE') return;
  process.exitCode = error instanceof Failure ? error.status : EXIT.failure;
  await tell(causeOf(error));
}

export async function run(): Promise<void> {
  let settled = false;
  process.once('beforeExit', () => settled || report(new Error('stopped before its work was done')));
  // A failed write also reaches its own callback. Without a listener it would end the process with a stack.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  await parseAndRun().catch(report);
  settled = true;
}
