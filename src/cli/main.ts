#!/usr/bin/env node
// The `lzslice` executable: runs one command, and turns its outcome into an exit status and at most one line.

import { CommanderError } from 'commander';
import { causeOf, EXIT, errorCode, Failure } from './failure.js';
import { newProgram } from './program.js';
import { escapeString } from './render/escape.js';

function complain(message: string, status: number): number {
  process.stderr.write(`lzslice: ${escapeString(message)}\n`);
  return status;
}

function statusOf(error: unknown): number {
  if (errorCode(error) === 'EPIPE') return EXIT.success;
  if (error instanceof Failure) return complain(error.message, error.status);
  if (!(error instanceof CommanderError)) return complain(causeOf(error), EXIT.failure);
  if (error.exitCode === 0) return EXIT.success;
  if (error.code === 'commander.help') return EXIT.usage;
  return complain(error.message.replace(/^error: /, '').replace('\n(Did you', ' (did you'), EXIT.usage);
}

// A failed write also reaches its own callback. Without a listener it would end the process with a stack.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

try {
  await newProgram().parseAsync();
} catch (error) {
  process.exitCode = statusOf(error);
}
