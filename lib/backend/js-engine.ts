import { finish, type Steps } from '../core/steps.js';
import type { Engine, Supervisor } from './engine.js';
import { kernelResult } from './kernel.js';
import { measuredRates } from './rates.js';

async function resume(steps: Steps<unknown>, supervisor: Supervisor): Promise<number> {
  try {
    for (;;) {
      const pause = supervisor.breathe();
      if (pause) await pause;
      const step = steps.next();
      if (step.done) return kernelResult(step.value);
    }
  } finally {
    // After an abort, this lets the kernel give back what it holds.
    steps.return(undefined);
  }
}

/** Runs kernels on the calling thread, in slices that leave the event loop its turns. */
export const jsEngine: Engine = {
  name: 'js',
  leavesThreadFree: false,
  info: () => ({
    name: 'js',
    blas: null,
    instructionSet: null,
    threads: 1,
    quickGramBits: [],
    hasFloatSweep: false,
    rates: measuredRates.js,
  }),
  run(kernel, input, supervisor) {
    const loading = kernel.loadLibrary?.();
    if (loading) return loading.then(() => resume(kernel.inJavaScript(input), supervisor));
    const steps = kernel.inJavaScript(input);
    const first = steps.next();
    return first.done ? kernelResult(first.value) : resume(steps, supervisor);
  },
  runSync: (kernel, input) => kernelResult(finish(kernel.inJavaScript(input))),
};
