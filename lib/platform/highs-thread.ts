import { on } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { LinearSolver } from './platform.js';

// A bare name in evaluated code would be looked up from the working directory, not from here.
const threadProgram = `
  const { parentPort, workerData } = require('node:worker_threads');
  require('node:module').createRequire(workerData)('highs')().then((highs) =>
    parentPort.on('message', (program) =>
      highs.withModel(program, (model) => {
        model.options.set({ output_flag: false, presolve: 'off' });
        model.run();
        const optimal = model.getModelStatus() === highs.constants.modelStatus.optimal;
        parentPort.postMessage(optimal ? model.getSolution().colValue : null);
      }),
    ),
  );`;

/** HiGHS on a thread of its own, which can be stopped at any time. */
export function startHighs(signal: AbortSignal | undefined): LinearSolver {
  signal?.throwIfAborted();
  const worker = new Worker(threadProgram, {
    eval: true,
    execArgv: [],
    workerData: import.meta.url,
  });
  // A failure to load may come before anything waits for an answer, so it is queued with them.
  const answers = on(worker, 'message', { signal });
  return {
    async solve(program) {
      worker.postMessage(program);
      return ((await answers.next()).value as [Float64Array | null])[0];
    },
    async close() {
      await worker.terminate();
      await answers.return?.();
    },
  };
}
