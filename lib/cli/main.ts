#!/usr/bin/env node
// The process around the command: signals, closed pipes and the exit code.
import { constants } from 'node:os';
import { CommanderError } from 'commander';
import { FisherSketchError } from '../core/errors.js';
import { printable } from '../core/printable.js';
import { explainSystemError } from '../files/file-errors.js';
import { UsageError } from './flags.js';
import { runProgram } from './program.js';

const stopping = new AbortController();

// The first signal lets the command clean up. A second one ends it at once.
for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
  process.once(name, () => {
    process.exitCode = 128 + constants.signals[name];
    stopping.abort();
  });
}

// A failed write is reported to the writer.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

function exitCodeFor(thrown: unknown): number {
  if (thrown instanceof CommanderError) return thrown.exitCode === 0 ? 0 : 2;
  if (thrown instanceof Error && 'code' in thrown && thrown.code === 'EPIPE') return 0;
  const error = explainSystemError(thrown, 'write', 'the output');
  // Anything else is a fault of ours, and its stack trace helps to find it.
  if (!(error instanceof FisherSketchError) && !(error instanceof UsageError)) throw error;
  const message = error.message.replace('configure({ memoryLimit })', '--memory-limit');
  const code = error instanceof FisherSketchError ? ` [${error.code}]` : '';
  process.stderr.write(`fisher-sketch: ${printable(message)}${code}\n`);
  return error instanceof UsageError ? 2 : 1;
}

runProgram(process.argv.slice(2), stopping.signal).catch((error: unknown) => {
  // A decomposition that cannot be interrupted may still be running.
  if (stopping.signal.aborted) process.exit();
  process.exitCode = exitCodeFor(error);
});
