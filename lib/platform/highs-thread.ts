import { on } from 'node:events';
import { Worker } from 'node:worker_threads';
import { hasRoomForThread } from './address-space.js';
import { installation, unbundleRemedy } from './installation.js';
import { type LinearSolver, Unavailable } from './platform.js';

/** HiGHS on a thread of its own, which can be stopped at any time. */
export function startHighs(signal: AbortSignal | undefined): LinearSolver {
  signal?.throwIfAborted();
  if (!hasRoomForThread()) throw new RangeError('out of memory for a thread');
  const file = installation()?.highsProgram;
  if (!file) throw new Unavailable('the package was bundled without it', unbundleRemedy);
  const worker = new Worker(file, { execArgv: [] });
  // A failure to load may come before anything waits for an answer, so it is queued with them.
  const answers = on(worker, 'message', { signal });
  worker.once('exit', () => void answers.return?.());
  async function nextAnswer(): Promise<unknown> {
    const answer = await answers.next();
    if (answer.done) throw new Error('its thread ended without an answer');
    return (answer.value as unknown[])[0];
  }
  let ready: Promise<unknown> | undefined;
  return {
    async solve(program) {
      // Deno drops a message that finds no listener.
      await (ready ??= nextAnswer());
      worker.postMessage(program);
      return (await nextAnswer()) as Float64Array | null;
    },
    async close() {
      await worker.terminate();
      await answers.return?.();
    },
  };
}
