import { on } from 'node:events';
import { Worker } from 'node:worker_threads';
import { freeAddressSpace } from './address-space.js';
import type { LinearSolver } from './platform.js';

// V8 ends the whole process if it cannot reserve a new thread's heap and code.
const threadAddressBytes = 2 ** 30;

// A bare name in evaluated code would be looked up from the working directory, not from here.
// It listens before HiGHS has loaded, since Deno drops a message that finds no listener.
const threadProgram = `
  const { parentPort, workerData } = require('node:worker_threads');
  const loading = require('node:module').createRequire(workerData)('highs')();
  parentPort.on('message', async (program) => {
    const highs = await loading;
    highs.withModel(program, (model) => {
      model.options.set({ output_flag: false, presolve: 'off' });
      model.run();
      const optimal = model.getModelStatus() === highs.constants.modelStatus.optimal;
      parentPort.postMessage(optimal ? model.getSolution().colValue : null);
    });
  });`;

/** HiGHS on a thread of its own, which can be stopped at any time. */
export function startHighs(signal: AbortSignal | undefined): LinearSolver {
  signal?.throwIfAborted();
  if (freeAddressSpace() < threadAddressBytes) throw new RangeError('out of memory for a thread');
  const worker = new Worker(threadProgram, {
    eval: true,
    execArgv: [],
    workerData: import.meta.url,
  });
  // A failure to load may come before anything waits for an answer, so it is queued with them.
  const answers = on(worker, 'message', { signal });
  worker.once('exit', () => void answers.return?.());
  return {
    async solve(program) {
      worker.postMessage(program);
      const answer = await answers.next();
      if (answer.done) throw new Error('its thread ended without an answer');
      return (answer.value as [Float64Array | null])[0];
    },
    async close() {
      await worker.terminate();
      await answers.return?.();
    },
  };
}
